import type { Timeline } from './event.js';
import { type Entry, isFailing, type SuiteResult, type TestResult } from './result.js';

/** A suite that has ended, with its tests and inner suites. */
export interface SuiteNode {
  result: SuiteResult;
  children: ResultNode[];
  timeline?: Timeline;
}

export type ResultNode = SuiteNode | TestResult;

export function isSuiteNode(node: ResultNode): node is SuiteNode {
  return 'children' in node;
}

export function resultOf(node: ResultNode): SuiteResult | TestResult {
  return isSuiteNode(node) ? node.result : node;
}

/** The tests at any depth. */
export function testsIn(nodes: ResultNode[]): TestResult[] {
  if (!nodes.some(isSuiteNode)) return nodes as TestResult[];
  return nodes.flatMap((node) => (isSuiteNode(node) ? testsIn(node.children) : node));
}

/** The suites at any depth, outer ones first. */
export function suitesIn(nodes: readonly ResultNode[]): SuiteResult[] {
  return nodes.filter(isSuiteNode).flatMap(({ result, children }) => [result, ...suitesIn(children)]);
}

/** Whether the suite's own hooks failed, as opposed to its tests. */
export function failedItself(suite: SuiteResult): boolean {
  return suite.entries.some(isFailing);
}

/** Removes the assertions that simply passed, which only some reporters ask for. */
export function withoutPasses(entries: readonly Entry[]): Entry[] {
  return entries
    .filter(
      (entry) => entry.kind !== 'assertion' || !entry.passed || entry.skip !== undefined || entry.todo !== undefined,
    )
    .map((entry) => (entry.kind === 'subtest' ? { ...entry, entries: withoutPasses(entry.entries) } : entry));
}

export function testWithoutPasses(test: TestResult): TestResult {
  const retries = test.retries?.map(withoutPasses);
  return { ...test, entries: withoutPasses(test.entries), ...(retries && { retries }) };
}

export function suiteWithoutPasses(suite: SuiteResult): SuiteResult {
  const entriesBefore = withoutPasses(suite.entries.slice(0, suite.entriesBefore)).length;
  return { ...suite, entries: withoutPasses(suite.entries), entriesBefore };
}
