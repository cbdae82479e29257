import fs from 'node:fs';
import path from 'node:path';
import { glob, isFolder, statOf } from '../load/files.js';
import { currentContext } from '../load/context.js';
import { UserError } from '../model/errors.js';
import { didYouMean } from '../model/nearest.js';
import { compareText } from '../model/text.js';
import type { DataFilesOptions } from './data-case.js';
import { EXTENSIONS, formatOf } from './formats.js';

/** A file to read, or a path that matched no file, with the reason. */
export interface FoundFile {
  file: string;
  problem?: unknown;
}

// Hidden files, the lock files and backups of office programs and editors, and declarations.
const NEVER_DATA = /^[.#]|^~\$|~$|^node_modules$|^__MACOSX$|\.d\.[cm]?ts$/;

// macOS spells accented names decomposed, which would sort them differently.
const byName = (a: string, b: string): number => compareText(a.normalize(), b.normalize());

function isWanted(file: string, { match, parser }: DataFilesOptions): boolean {
  if (typeof match === 'function') return match(file);
  // Unlike test(), search() keeps no state between calls for a global pattern.
  if (match)
    return (match.source.includes('\\/') ? currentContext().relative(file) : path.basename(file)).search(match) >= 0;
  return parser !== undefined || formatOf(file) !== undefined;
}

function* filesIn(folder: string, options: DataFilesOptions, entered = new Set<string>()): Generator<string> {
  const real = fs.realpathSync(folder);
  if (entered.has(real)) return;
  entered.add(real);
  for (const entry of fs.readdirSync(folder, { withFileTypes: true }).sort((a, b) => byName(a.name, b.name))) {
    if (NEVER_DATA.test(entry.name)) continue;
    const file = path.join(folder, entry.name);
    const isLinkedFolder = entry.isSymbolicLink() && isFolder(file);
    if (entry.isDirectory() || isLinkedFolder) {
      if (options.recurse && (options.followSymlinks || !isLinkedFolder)) yield* filesIn(file, options, entered);
    } else if (isWanted(file, options)) yield file;
  }
}

function whyEmpty(folder: string, options: DataFilesOptions): string {
  if (!options.recurse && !filesIn(folder, { ...options, recurse: true }).next().done) {
    return 'Its subfolders have some: add { recurse: true }.';
  }
  if (options.match) return 'None of its files passes the match option.';
  return options.parser ? 'It is empty.' : `A data file's name ends in ${EXTENSIONS}.`;
}

function inFolder(folder: string, options: DataFilesOptions): string[] {
  const files = [...filesIn(folder, options)];
  if (files.length > 0) return files;
  const message = `The folder ${currentContext().relative(folder)} has no data files. ${whyEmpty(folder, options)}`;
  throw new UserError(message, { file: folder });
}

function byPattern(pattern: string, options: DataFilesOptions): string[] {
  // No link is followed, so `onlyFiles` would hide linked files.
  const files = glob(pattern, { cwd: currentContext().root, onlyFiles: false })
    .sort(byName)
    .map((name) => currentContext().absolute(name))
    .filter((file) => !NEVER_DATA.test(path.basename(file)) && !isFolder(file) && isWanted(file, options));
  if (files.length > 0) return files;
  throw new UserError(`No data file matches ${pattern}. Patterns start at the project's root.`);
}

function missing(file: string): UserError {
  const parent = path.dirname(file);
  const neighbours = isFolder(parent) ? fs.readdirSync(parent) : [];
  const hint = didYouMean(path.basename(file), neighbours) || ` Paths start at the project's root.`;
  return new UserError(`There is no data file or folder ${currentContext().relative(file)}.${hint}`, { file });
}

function filesAt(given: string, options: DataFilesOptions): string[] {
  const file = currentContext().absolute(given);
  const stats = statOf(file);
  if (stats) return stats.isDirectory() ? inFolder(file, options) : [file];
  if (/[*?{[]/.test(given)) return byPattern(given, options);
  throw missing(file);
}

/** The files that the paths stand for, each once: the paths in the order given, a folder's files by name. */
export function findDataFiles(paths: readonly string[], options: DataFilesOptions): FoundFile[] {
  const found = new Map<string, FoundFile>();
  for (const given of paths) {
    try {
      for (const file of filesAt(given, options)) found.set(file, { file });
    } catch (problem) {
      const file = currentContext().absolute(given);
      found.set(file, { file, problem });
    }
  }
  return [...found.values()];
}
