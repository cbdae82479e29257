import type { NodeInfo } from './result.js';

/** The folder beside a test file that holds its snapshot file. */
export const SNAPSHOT_FOLDER = '__snapshots__';

/** One use of an entry in a snapshot file. */
export interface FileSnapshot {
  /** The snapshot file, as an absolute path. */
  file: string;
  key: string;
  /** The text to store, if it is new or is to be updated. */
  newText?: string | undefined;
}

/** Finds a call of `inlineSnapshotOk` again, even after others in its file have been given their text. */
export interface InlineCall {
  /** Its position among the file's calls, from 0. */
  index: number;
  /** How many calls the file has. */
  total: number;
  /** The source text of its first argument. */
  subject: string;
}

/** One run of a call of `inlineSnapshotOk` that may be rewritten. */
export interface InlineSnapshot {
  /** The source file, as an absolute path. */
  file: string;
  line: number;
  call: InlineCall;
  text: string;
  /** Whether the source lacks this text. */
  isNew: boolean;
}

export type SnapshotUse = FileSnapshot | InlineSnapshot;

/** The snapshots of one try of a test, or of a suite's hooks. The main process stores them, and no reporter sees this. */
export interface SnapshotEvent {
  type: 'snapshots';
  owner: NodeInfo | undefined;
  uses: SnapshotUse[];
  /** Says only that a part of the test did not run, so an unused snapshot in its file may still be needed. */
  isPartial?: true;
}
