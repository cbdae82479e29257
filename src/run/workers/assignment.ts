import path from 'node:path';
import { failureAt } from '../../assert/failure.js';
import { projectRoot } from '../../load/root.js';
import { UserError } from '../../model/errors.js';
import type { PlannedSuite, PlannedTest, SuiteOutline } from '../../model/plan.js';
import type { Entry, NodeInfo, Place, TestInfo } from '../../model/result.js';
import { EMPTY_SUITE, type Test } from '../../model/suite.js';

const NO_HOOKS = { aroundAll: [], setup: [], aroundBody: [], teardown: [], runOnSkip: false };

export function placeOf({ file, line }: NodeInfo): Place {
  return { file: path.resolve(projectRoot(), file), line };
}

function notFound({ fullName }: NodeInfo): string {
  return (
    `${fullName} was planned, but is not there when a worker loads its file.\n` +
    'With --jobs, a file must declare the same tests each time it loads: keep times, random values and ids out of names.'
  );
}

function missingTest(info: TestInfo): PlannedTest {
  const body = (): never => {
    throw new UserError(notFound(info), placeOf(info));
  };
  const { name, tags } = info;
  const test: Test = { kind: 'test', name, tags, retries: 0, hooks: NO_HOOKS, body, locate: () => placeOf(info) };
  return { info, test };
}

/** A stand-in that fails the suite and all tests that were planned in it. */
export function missingSuite({ info, children }: SuiteOutline, faults?: readonly Entry[]): PlannedSuite {
  return {
    info,
    suite: { ...EMPTY_SUITE, kind: info.kind, name: info.name, locate: () => placeOf(info) },
    skip: undefined,
    faults: faults ?? [{ kind: 'error', failure: failureAt(notFound(info), placeOf(info)) }],
    children: children.map((child) => ('children' in child ? missingSuite(child, []) : missingTest(child.info))),
  };
}

/** Keeps only the assigned parts of a suite, in the assigned order. Assigned tests that are missing will fail. */
export function arrangedAs(assignment: SuiteOutline, whole: PlannedSuite): PlannedSuite {
  const byId = new Map(whole.children.map((child) => [child.info.id, child]));
  const children = assignment.children.map((wanted) => {
    const found = byId.get(wanted.info.id);
    if ('children' in wanted) return found && 'children' in found ? arrangedAs(wanted, found) : missingSuite(wanted);
    return found && 'test' in found ? found : missingTest(wanted.info);
  });
  // If the suite is skipped only here (it has no instances here, for example), its planned tests must not vanish.
  return whole.skip !== undefined && whole.suite.skip === undefined ? missingSuite(assignment) : { ...whole, children };
}
