import type { TypeLike } from '../compare/types/type.js';
import type { Place } from '../model/result.js';

/** A class's `@Has` fields, each with its `isa` if it has one. */
export type FieldTypes = ReadonlyMap<string, TypeLike | undefined>;

/** One instance's arguments, or the reason why they could not be read. */
export interface DataCase {
  name: string;
  place: Place;
  /** A list is for `@Each`, which spreads it. */
  args?: Record<string, unknown> | unknown[];
  /** A thrown value, which fails this case alone. */
  problem?: unknown;
}

/** How `dataFiles` finds and reads its files. A `file` given to these functions is an absolute path. */
export interface DataFilesOptions {
  /** Also read the folders inside a folder. Off by default. */
  recurse?: boolean;
  /** With `recurse`, also enter folders that are symbolic links. Off by default. */
  followSymlinks?: boolean;
  /**
   * Which of a folder's files to read; by default, all of a known format. A pattern is tried on the file's name or, if
   * it holds `\/`, on its path from the project's root.
   */
  match?: RegExp | ((file: string) => boolean);
  /** The encoding of files with no byte-order mark, such as `'shift_jis'`, `'gbk'` or `'windows-1251'`. */
  encoding?: string;
  /** Rewrites each case; `index` counts from 0 in each file. Return the new case, or `null` to leave it out. */
  filter?(data: Record<string, unknown>, file: string, index: number): object | null | Promise<object | null>;
  /** Reads every file in place of the built-in parsers. It returns one case or a list of them. */
  parser?(text: string, file: string): unknown;
}

/** Reports something suspicious that fails no case. The place's `file` is absolute. */
export type Warn = (message: string, place: Place) => void;

/** The class's fields, and the options that it gave to `dataFiles`. */
export interface ReadContext {
  options: DataFilesOptions;
  fields: FieldTypes;
  /** Set for `@Each`, where a row is one argument and there are no fields to name. */
  takesAnyColumns: boolean;
  warn: Warn;
  /** Finds the field that a header or key names. */
  findField(header: string): string | undefined;
}
