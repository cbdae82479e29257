import type { EventOf, RunEvent } from './event.js';
import type { Entry, Place, SuiteInfo, TestInfo } from './result.js';

/** Raise it when an event or a field is removed or changes its meaning, but not for a new one. */
export const NDJSON_VERSION = 1;

/** Where a listed suite or test belongs. */
interface Position {
  /** The id of the suite that holds it. A top-level suite has none. */
  parent?: string | undefined;
  /** Where it is written, when that is not a line of its test file: in a base class, a role or a data file. */
  writtenAt?: Place | undefined;
}

export interface ListedSuite extends SuiteInfo, Position {
  /** The errors that keep it from running. */
  entries: readonly Entry[];
}

export interface ListedTest extends TestInfo, Position {
  /** The name of its case. The test's `name` is then `method [case]`. */
  case?: string | undefined;
}

/** One line of the `ndjson` reporter. Only `testsfor list` writes the `list:` events. */
export type NdjsonEvent =
  | Exclude<RunEvent, { type: 'run:start' }>
  | (EventOf<'run:start'> & { version: number })
  | { type: 'list:suite'; suite: ListedSuite }
  | { type: 'list:test'; test: ListedTest };
