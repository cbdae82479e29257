import { fileURLToPath } from 'node:url';
import { briefly } from '../compare/format.js';
import { UserError } from '../model/errors.js';
import { didYouMean } from '../model/nearest.js';
import { BOOLEAN, FUNCTION, parseOptions, where, type OptionMessages, type Schema } from '../model/schema.js';
import type { DataCase, DataFilesOptions, FieldTypes, Warn } from './data-case.js';

export type { DataCase, DataFilesOptions } from './data-case.js';

/** The cases in some data files, for `static instances` or `@Each`. Nothing is read until the class is planned. */
export class DataFiles {
  readonly #paths: readonly string[];
  readonly #options: DataFilesOptions;

  constructor(paths: readonly string[], options: DataFilesOptions) {
    this.#paths = paths;
    this.#options = options;
  }

  /** Reads the cases for a class with these fields, or with none for a method. The harness calls this. */
  async load(fields: FieldTypes | undefined, warn?: Warn): Promise<DataCase[]> {
    const { loadCases } = await import('./load-cases.js');
    return loadCases(this.#paths, this.#options, fields, warn);
  }
}

function isEncoding(label: unknown): boolean {
  try {
    return typeof label === 'string' && Boolean(new TextDecoder(label));
  } catch {
    return false;
  }
}

const OPTIONS: Record<keyof DataFilesOptions, Schema> = {
  recurse: BOOLEAN,
  followSymlinks: BOOLEAN,
  match: where('a regular expression or a function', (value) => value instanceof RegExp || typeof value === 'function'),
  encoding: where(`the name of an encoding, such as 'shift_jis', 'gbk' or 'windows-1251'`, isEncoding),
  filter: FUNCTION,
  parser: FUNCTION,
};

const MESSAGES: OptionMessages = {
  notAnObject: () => `dataFiles takes several paths as one list, as in dataFiles(['t/a.csv', 't/b.csv']).`,
  unknownKey: (key, keys) => `dataFiles has no option ${key}.${didYouMean(key, keys)}`,
  wrongValue: (key, value, { wanted }) => `The option ${key} of dataFiles must be ${wanted}, but is ${briefly(value)}.`,
};

/**
 * Reads cases from files, for `static instances = dataFiles('t/data')` or `@Each(dataFiles('t/data'))`. It reads JSON,
 * JSON Lines, YAML, CSV, TSV and modules. For `instances`, it converts the cells of a table to each field's `isa`.
 * @param paths Files, folders or glob patterns, relative to the project's root.
 */
export function dataFiles(paths: string | URL | readonly (string | URL)[], options: DataFilesOptions = {}): DataFiles {
  const list = [paths].flat().map((path) => (path instanceof URL ? fileURLToPath(path) : path));
  if (list.length === 0 || list.some((path) => typeof path !== 'string' || path === '')) {
    throw new UserError(`dataFiles needs a path or a list of paths, but got ${briefly(paths)}.`);
  }
  const { problem } = parseOptions(options, OPTIONS, MESSAGES);
  if (problem) throw new UserError(problem);
  return new DataFiles(list, options);
}
