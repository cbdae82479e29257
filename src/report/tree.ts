import type { RunEvent } from '../model/event.js';
import type { SuiteResult, TestResult } from '../model/result.js';

type SuiteEnd = Extract<RunEvent, { type: 'suite:end' }>;

/** A suite that has ended, with what was in it. */
export interface Branch {
  result: SuiteResult;
  children: (Branch | TestResult)[];
  timeline?: SuiteEnd['timeline'];
}

export function isBranch(node: Branch | TestResult): node is Branch {
  return 'children' in node;
}

/** The tests of a suite and of the suites in it. */
export function testsOf({ children }: Branch): TestResult[] {
  if (!children.some(isBranch)) return children as TestResult[];
  return children.flatMap((child) => (isBranch(child) ? testsOf(child) : child));
}

/** A suite and the suites in it. */
export function suitesOf(branch: Branch): Branch[] {
  return [branch, ...branch.children.filter(isBranch).flatMap(suitesOf)];
}

/** Puts events together into suites, and hands on each top-level one as it ends. */
export function treeBuilder(onTopLevel: (node: Branch | TestResult) => void): (event: RunEvent) => void {
  const open: { start: Extract<RunEvent, { type: 'suite:start' }>; children: Branch['children'] }[] = [];
  const add = (node: Branch | TestResult) => (open.length > 0 ? open.at(-1)!.children.push(node) : onTopLevel(node));
  const closeEarly = () => {
    const { start, children } = open.pop()!;
    const outcome = { status: 'failed' as const, entries: [], entriesBefore: 0, assertions: 0, duration: 0 };
    add({ result: { ...start.suite, ...outcome }, children });
  };
  return (event) => {
    if (event.type === 'suite:start') open.push({ start: event, children: [] });
    else if (event.type === 'test:end') add(event.result);
    else if (event.type === 'suite:end') {
      add({ result: event.result, children: open.pop()?.children ?? [], timeline: event.timeline });
    } else if (event.type === 'run:end') while (open.length > 0) closeEarly();
  };
}
