import path from 'node:path';
import { failureFromError } from '../assert/failure.js';
import { misuse, record } from '../assert/record.js';
import { currentScope, type Scope } from '../assert/scope.js';
import { track } from '../assert/settle.js';
import { briefly } from '../compare/format.js';
import { asName, descriptionIn } from '../data/case-names.js';
import { classSuite } from '../define/class-suite.js';
import { computedDescription, computesDescription } from '../define/description.js';
import { isTestClass, type TestClass } from '../define/test-class.js';
import { projectRoot } from '../load/root.js';
import type { RunEvent } from '../model/event.js';
import { Promise } from '../model/originals.js';
import type { Entry, Outcome, SubtestEntry } from '../model/result.js';
import { planWhole } from '../plan/planner.js';
import { attemptUnder } from './attempt.js';
import { DEFAULT_TIMEOUT, type RunHost } from './settings.js';
import { Run } from './run.js';
import { SuiteRun } from './suite-run.js';

function asSubtest({ name, status, reason }: Outcome & { name: string }, entries: Entry[]): SubtestEntry {
  const directive = status === 'skipped' ? { skip: reason } : reason === undefined ? {} : { todo: reason };
  return { kind: 'subtest', name, passed: status === 'passed' || status === 'skipped', entries, ...directive };
}

/** Gathers the events of a suite into `into`, as nested subtests. */
function gatherInto(into: Entry[]): (event: RunEvent) => void {
  const levels = [into];
  return (event) => {
    if (event.type === 'suite:start') levels.push([]);
    else if (event.type === 'test:end') {
      const { result } = event;
      levels
        .at(-1)!
        .push(...(result.top && result.status === 'passed' ? result.entries : [asSubtest(result, result.entries)]));
    } else if (event.type === 'suite:end') {
      const { entries, entriesBefore } = event.result;
      const inside = [...entries.slice(0, entriesBefore), ...levels.pop()!, ...entries.slice(entriesBefore)];
      levels.at(-1)!.push(asSubtest(event.result, inside));
    }
  };
}

async function describedName(Class: typeof TestClass, args: object | undefined): Promise<string> {
  const isOneObject = args !== undefined || Class.instances === undefined;
  return descriptionIn(args) || (isOneObject ? asName(await computedDescription(Class, args ?? {})) : '');
}

async function runAsSubtest(
  Class: typeof TestClass,
  description: string | undefined,
  args: object | undefined,
  outer: Scope,
): Promise<boolean> {
  const run = outer.host instanceof Run ? outer.host : undefined;
  const gathered: Entry[] = [];
  const host: RunHost = {
    settings: {
      timeout: DEFAULT_TIMEOUT,
      timed: true,
      allowNoAssertions: false,
      ...run?.settings,
      retries: 0,
      bail: false,
    },
    emit: gatherInto(gathered),
    closers: new Set(),
    get stopped() {
      return outer.ended ? 'its test has ended' : run?.stopped;
    },
  };
  let name = description ?? (descriptionIn(args) || Class.name);
  try {
    if (description === undefined && computesDescription(Class)) name = (await describedName(Class, args)) || name;
    const file = outer.owner ? path.resolve(projectRoot(), outer.owner.file) : (process.argv[1] ?? projectRoot());
    const { suites } = await planWhole(
      [{ file, suite: classSuite(Class, Class.name, file, args) }],
      attemptUnder(outer, host),
    );
    for (const suite of suites) await new SuiteRun(suite, outer, host).run();
  } catch (error) {
    gathered.push({
      kind: 'subtest',
      name,
      passed: false,
      entries: [{ kind: 'error', failure: failureFromError(error) }],
    });
  }
  const entry = { ...(gathered[0] as SubtestEntry), name };
  outer.record(entry);
  return entry.passed;
}

/**
 * Runs a test class as a subtest, from a test or from a plain script, and resolves to whether it passed.
 * @param description The subtest's name. The default is the object's `description`, or else the class's name.
 * @param args Values for its `@Has` fields. With them it runs once, and not for each of its `instances`.
 */
export function runClass<T extends TestClass>(
  Class: new () => T,
  description?: string,
  args?: Partial<T>,
): Promise<boolean>;
/** Runs a test class once, with these values for its `@Has` fields, as a subtest. */
export function runClass<T extends TestClass>(
  Class: new () => T,
  args: Partial<T> & { description?: string },
): Promise<boolean>;
export function runClass(Class: new () => TestClass, ...rest: unknown[]): Promise<boolean> {
  const isUnnamed = rest.length === 1 && typeof rest[0] === 'object';
  const [description, args] = (isUnnamed ? [undefined, ...rest] : rest) as [string?, object?];
  const outer = currentScope();
  if (isTestClass(Class) && typeof description !== 'object')
    return track(outer, runAsSubtest(Class, description, args, outer));
  const fault = `runClass needs a class that extends TestClass and then a description, not ${briefly(Class)} and ${briefly(description)}`;
  return Promise.resolve(record(misuse(fault, `runClass(Class, 'description', { field: value })`), description));
}
