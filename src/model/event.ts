import type { Entry, NodeInfo, Place, SuiteInfo, SuiteResult, TestInfo, TestResult } from './result.js';
import type { SnapshotEvent } from './snapshot.js';

/** Which part of a sharded run this is. */
export interface ShardInfo {
  /** Counted from 1. */
  index: number;
  total: number;
  /** A hash of the selected tests. It is the same in all shards of one run. */
  selection: string;
  /** The targets that match nothing in this shard. It is an error if one matches nothing in any shard. */
  unmatched?: string[];
  /** Whether the whole run may have no tests. */
  mayBeEmpty?: boolean;
}

/** What is known when the first test is about to run. */
export interface RunInfo {
  /** The project's root, as an absolute path. */
  root: string;
  /** How many tests were selected. */
  tests: number;
  /** How many tests of the loaded files were left out. */
  deselected: number;
  /** How many worker processes there are; 1 when the tests run in the main process. */
  jobs: number;
  /** The seed, when the order is random. */
  seed?: number;
  shard?: ShardInfo;
  /** The words of a command that reruns a test once `--` and the test's `fullName` are added. */
  rerun: string[];
  /** The files that were named as targets and that a search would not find, each with its path for `--files`. */
  namedFiles?: Record<string, string>;
}

/** The totals of a run. `passed`, `failed` and `skipped` count tests, and suites that failed or skipped by themselves. */
export interface Counts {
  classes: number;
  methods: number;
  assertions: number;
  passed: number;
  failed: number;
  /** Skipped tests, and todo tests that failed as expected. */
  skipped: number;
  /** Tests that passed on a retry. They are among `passed` too. */
  flaky: number;
}

/** The verdict of a run. */
export interface Summary {
  passed: boolean;
  counts: Counts;
  /** Selected tests that never started, because the run ended early. */
  notRun: number;
  /** How many tests of `--compat` passed without an assertion, if any did. */
  assertedNothing?: number;
  /** Milliseconds. */
  duration: number;
  /** Why the run ended early, when it did. */
  stopped?: string;
}

/** Which worker ran a top-level suite (from 1), and when it started, in milliseconds into the run. */
export interface Timeline {
  worker: number;
  start: number;
}

/**
 * One step of a run, as plain data. `run:start` is first and `run:end` last. Between them, `suite:start`, `test:end` and
 * `suite:end` nest properly and come in plan order, even if tests overlapped. The others come as they happen.
 */
export type RunEvent =
  | { type: 'run:start'; run: RunInfo }
  /** New totals for `RunInfo`, when a test file has loaded during the run. */
  | { type: 'run:plan'; tests: number; deselected: number }
  | { type: 'suite:start'; suite: SuiteInfo }
  /** For live progress. It may come before the events of tests that are earlier in the plan. */
  | { type: 'test:start'; test: TestInfo }
  | { type: 'test:end'; result: TestResult }
  | { type: 'suite:end'; result: SuiteResult; timeline?: Timeline }
  /** A further failure of a test, suite or file that has ended. With no `owner`, its source is unknown. */
  | { type: 'late'; owner?: NodeInfo; entry: Entry }
  /** Text printed outside any test: while a file loads, or after its test has ended. */
  | { type: 'output'; stream: 'stdout' | 'stderr'; text: string }
  | { type: 'warning'; message: string; place?: Place }
  /** The lines of the table that `--coverage` shows. */
  | { type: 'coverage'; table: string[] }
  | { type: 'run:end'; summary: Summary };

export type EventOf<Type extends RunEvent['type']> = Extract<RunEvent, { type: Type }>;

/** Takes the events of a run, one at a time. */
export type Emit = (event: RunEvent) => void;

/** What goes from the tests to the main process: the events that reporters get, and the snapshots to store. */
export type HarnessEvent = RunEvent | SnapshotEvent;

/** Turns events into a report. */
export interface Reporter {
  /** Set it to receive passing assertions too. They use more memory. */
  wantsPassing?: boolean;
  /** Receives each event. If it returns a promise, the run waits for that before it ends. */
  onEvent(event: RunEvent): unknown;
}

/** The argument of a reporter's factory function. */
export interface ReporterContext {
  /** Writes to standard output, or to the file named after `=`. */
  write(text: string): void;
  /** The width of the terminal that `write` goes to; `undefined` for a pipe or a file. */
  columns(): number | undefined;
  color: boolean;
  verbose: boolean;
  showTiming: boolean;
  statistics: boolean;
}

/** The default export of a custom reporter's module. */
export type ReporterFactory = (context: ReporterContext) => Reporter;
