import type { Entry, NodeInfo, SuiteInfo, TestInfo } from './result.js';
import type { Suite, Test } from './suite.js';

export interface PlannedTest {
  info: TestInfo;
  test: Test;
}

export interface PlannedSuite {
  info: SuiteInfo;
  suite: Suite;
  /** The reason to skip it, if that is known before it starts. */
  skip: string | undefined;
  /** What went wrong before it could start. It keeps the suite from running. */
  faults: readonly Entry[];
  /** In the order in which they run. */
  children: (PlannedSuite | PlannedTest)[];
}

/** What a run is going to do. */
export interface Plan {
  suites: PlannedSuite[];
  deselected: number;
  /** The targets that match nothing here, but may in the files that were left out. */
  unmatched?: string[];
  /** The id of every test and suite that was found, selected or not. It is filled only for a selection by id. */
  foundIds?: ReadonlySet<string>;
}

/** How some of the user's code ended: with a value, or with failures. */
export type Attempted<T> = { value: T; faults?: undefined } | { faults: Entry[] };

/** Calls the user's code outside any test, with the run's time limit. Failures are attributed to `owner`. */
export type Attempt = <T>(
  owner: SuiteInfo,
  phase: string,
  body: () => T | Promise<T>,
) => Attempted<T> | Promise<Attempted<T>>;

/** What a comparator for `order` is given: two classes or blocks, or two tests of one of them. */
export type Orderable = Pick<NodeInfo, 'name' | 'fullName' | 'file'>;

/** `declared` runs classes by name and their methods as written; `sorted` runs both by name. */
export type Order = 'declared' | 'sorted' | 'random' | ((a: Orderable, b: Orderable) => number);

export function plannedTests(node: PlannedSuite | PlannedTest): PlannedTest[] {
  const tests: PlannedTest[] = [];
  const visit = (each: typeof node): void => void ('test' in each ? tests.push(each) : each.children.forEach(visit));
  visit(node);
  return tests;
}

/** The test file that an id belongs to. */
export function fileOfId(id: string): string {
  return id.split('::', 1)[0]!;
}
