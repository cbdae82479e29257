/** A position in a source file. In a result, `file` is relative to the project's root, with forward slashes. */
export interface Place {
  file: string;
  /** Counted from 1. */
  line?: number;
  /** Counted from 1. */
  column?: number;
}

/** One call in a stack trace. */
export interface Frame extends Place {
  name?: string;
}

/** One line of a diff. A `gap` stands for lines that were folded or cut, and its text says how many. */
export interface DiffLine {
  side: 'same' | 'got' | 'expected' | 'gap';
  text: string;
  /** The offsets in `text`, start and end, of the part that differs. */
  span?: [number, number];
}

/** Why something failed. Values are stored as text, so that a failure can be sent to another process. */
export interface Failure {
  /** What went wrong. It may have several lines; the first one is a summary. */
  message: string;
  /** Where it went wrong. */
  place?: Place;
  /** The source lines around `place`; `start` is the number of the first. */
  source?: { start: number; lines: string[] };
  /** The path to the first difference, such as `user.roles[1]`. */
  path?: string;
  got?: string;
  expected?: string;
  diff?: DiffLine[];
  /** Extra lines, such as a suggested fix. */
  notes?: string[];
  /** The user's own frames, innermost first. */
  stack?: Frame[];
  /** An error's `cause`, or the members of an `AggregateError`. */
  causes?: Failure[];
}

/** The result of one assertion. */
export interface AssertionEntry {
  kind: 'assertion';
  passed: boolean;
  /** The author's description or, for a failure that has none, the assertion's source text. */
  name?: string;
  /** The reason, when it was skipped. */
  skip?: string;
  /** The reason, when its failure does not count. */
  todo?: string;
  failure?: Failure;
  /** The hook that it ran in, such as `test_setup`; absent in a test's body. */
  phase?: string;
}

/** A named group of entries, which counts as one assertion. */
export interface SubtestEntry {
  kind: 'subtest';
  passed: boolean;
  name: string;
  skip?: string;
  todo?: string;
  entries: Entry[];
  phase?: string;
}

/** A failure that is not an assertion: an exception, a timeout, a wrong plan, an error in a class definition. */
export interface ErrorEntry {
  kind: 'error';
  failure: Failure;
  phase?: string;
}

/** Text from `diag` (always shown), from `note` (shown with a failure, or under `--verbose`), or printed by a test. */
export interface TextEntry {
  kind: 'diag' | 'note' | 'stdout' | 'stderr';
  /** Printed text keeps its own line ends; the text of `diag` and `note` has none at its end. */
  text: string;
}

/** One thing that happened in a test or a suite. */
export type Entry = AssertionEntry | SubtestEntry | ErrorEntry | TextEntry;

/** How a test or a suite ended. `todo` is a test that was expected to fail, and did. */
export type Status = 'passed' | 'failed' | 'skipped' | 'todo';

/** What tests and suites have in common. */
export interface NodeInfo {
  /** Unique in a run, and the same in every run of the same code. */
  id: string;
  /** The bare name: `test_saves`. */
  name: string;
  /** The name that selects it on the command line: `TestsForStore[sqlite].test_saves`. */
  fullName: string;
  /** The test file that it belongs to. */
  file: string;
  /** Its line in that file, when it is written there. */
  line?: number;
}

/** A test, before it has a result. */
export interface TestInfo extends NodeInfo {
  /** The `fullName` of the suite that holds it. */
  suite: string;
  tags: readonly string[];
  /** The base class or role that it is written in, when that is not the class that runs it. */
  origin?: string;
  /** Set by `@TopTest`: its assertions belong to its class's level. */
  top?: boolean;
}

/** A class, one of its instances, a `describe` block, or a file that failed to load. */
export interface SuiteInfo extends NodeInfo {
  kind: 'class' | 'instance' | 'block' | 'file';
}

/** What the results of tests and suites have in common. */
export interface Outcome {
  status: Status;
  /** Why it was skipped, or why it is a todo. A `passed` test with a reason is a todo that passed. */
  reason?: string;
  /** In order. Passing assertions are left out unless a reporter asks for them. */
  entries: Entry[];
  /** How many assertions it made itself, whether or not they are in `entries`. */
  assertions: number;
  /** Milliseconds. */
  duration: number;
}

/** How a test ended. */
export interface TestResult extends TestInfo, Outcome {
  /** Where an inherited or role test is written; given when it fails. */
  writtenAt?: Place;
  /** It failed without running, because its suite could not start. The suite's result has the cause. */
  blocked?: boolean;
  /** It is a test of `--compat` that passed without an assertion. */
  assertedNothing?: boolean;
  /** The entries of each earlier try that failed. A `passed` test that has some is flaky. */
  retries?: Entry[][];
}

/** How a suite ended. Its `entries` are those of its own hooks. */
export interface SuiteResult extends SuiteInfo, Outcome {
  /** How many of `entries` came before its first test. */
  entriesBefore: number;
}

/** Whether an entry makes the test or suite that holds it fail. */
export function isFailing(entry: Entry): entry is AssertionEntry | SubtestEntry | ErrorEntry {
  if (entry.kind === 'error') return true;
  if ((entry.kind !== 'assertion' && entry.kind !== 'subtest') || entry.passed) return false;
  // A `todo` that a test left on Object.prototype must not hide every later failure.
  return entry.todo === undefined || !Object.hasOwn(entry, 'todo');
}

// Spelled out, since a spread is several times slower.
export function testResult(info: TestInfo, { entries, assertions, duration, status, reason }: Outcome): TestResult {
  const { id, name, fullName, file, line, suite, tags, origin, top } = info;
  return { entries, assertions, duration, id, name, fullName, file, line, suite, tags, origin, top, status, reason };
}
