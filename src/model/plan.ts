import type { Entry, NodeInfo, SuiteInfo, TestInfo } from './result.js';
import { EMPTY_SUITE, type Suite, type Test } from './suite.js';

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
  /** Makes it a stand-in for a file that loads at its turn. This puts the file's suites in the plan, and returns them. */
  load?: () => Promise<PlannedSuite[]>;
  /** Set on each suite of such a file. `endsFile` is set on the last. */
  isLate?: boolean;
  endsFile?: boolean;
}

/** A planned suite as plain data. */
export interface SuiteOutline extends Pick<PlannedSuite, 'info' | 'skip' | 'faults'> {
  children: (SuiteOutline | { info: TestInfo })[];
}

/** What a run is going to do. */
export interface Plan {
  suites: PlannedSuite[];
  /** How many tests are selected, and how many are not. Both grow as stand-ins load. */
  tests: number;
  deselected: number;
  /** The test files in which some test is not selected. */
  partialFiles: Set<string>;
  /** The targets that match nothing here, but may in the files that were left out. */
  unmatched?: string[];
  /** The id of every test and suite that was found, selected or not. It is filled only for a selection by id. */
  foundIds?: Set<string> | undefined;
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

export function toOutline({ info, skip, faults, children }: SuiteOutline): SuiteOutline {
  const inner = children.map((child) => ('children' in child ? toOutline(child) : { info: child.info }));
  return { info, skip, faults, children: inner };
}

const NO_SUITE: Suite = { ...EMPTY_SUITE, kind: 'file', name: '', locate: () => undefined };

/** The plan of a suite that has run, or whose code is in another process. It can be reported, but not run. */
export function withoutCode({ info, skip, faults, children }: SuiteOutline): PlannedSuite {
  const inner = children.map((child) => ('children' in child ? withoutCode(child) : { info: child.info, test: null! }));
  return { info, suite: NO_SUITE, skip, faults, children: inner };
}
