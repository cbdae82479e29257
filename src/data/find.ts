import fs from 'node:fs';
import path from 'node:path';
import { realFs } from '../model/real-fs.js';
import { glob, isFolder, statOf } from '../load/files.js';
import { currentContext } from '../load/context.js';
import { UserError } from '../model/errors.js';
import { didYouMean } from '../model/nearest.js';
import { compareText } from '../model/text.js';
import type { DataFilesOptions, ReadContext } from './data-case.js';
import { EXTENSIONS, formatOf, isWorkbook } from './formats.js';

/** A file to read, or a path that matched no file, with the reason. */
export interface FoundFile {
  file: string;
  problem?: unknown;
}

// Hidden files, the lock files and backups of office programs and editors, and declarations.
const NEVER_DATA = /^[.#]|^~\$|~$|^node_modules$|^__MACOSX$|\.d\.[cm]?ts$/;

// macOS spells accented names decomposed, which would sort them differently.
const byName = (a: string, b: string): number => compareText(a.normalize(), b.normalize());

/** Notepad adds `.txt` to the name of a file that it saves. */
const hasAddedTxt = (file: string): boolean => /\.txt$/i.test(file) && formatOf(file.slice(0, -4)) !== undefined;

/** A file that cannot be read, but must not be passed over in silence. */
const mayHoldCases = (file: string): boolean => isWorkbook(file) || hasAddedTxt(file);

function isWanted(file: string, { match, parser }: DataFilesOptions): boolean {
  if (typeof match === 'function') return match(file);
  // Unlike test(), search() keeps no state between calls for a global pattern.
  if (match)
    return (match.source.includes('\\/') ? currentContext().relative(file) : path.basename(file)).search(match) >= 0;
  return parser !== undefined || formatOf(file) !== undefined || mayHoldCases(file);
}

function* filesIn(folder: string, options: DataFilesOptions, entered = new Set<string>()): Generator<string> {
  const real = fs.realpathSync(folder);
  if (entered.has(real)) return;
  entered.add(real);
  for (const entry of realFs.readdirSync(folder, { withFileTypes: true }).sort((a, b) => byName(a.name, b.name))) {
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
  const neighbours = isFolder(parent) ? realFs.readdirSync(parent) : [];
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

/** Leaves out, with a warning, a workbook that has been exported beside itself, and a name that ends in `.csv.txt`. */
function withoutOriginals(files: readonly string[], { options, warn }: ReadContext): readonly string[] {
  if (options.parser) return files;
  const stemOf = (file: string): string => file.slice(0, -path.extname(file).length);
  const stems = new Set(files.filter(formatOf).map(stemOf));
  return files.filter((file) => {
    const isExported = isWorkbook(file) && stems.has(stemOf(file));
    if (!isExported && !hasAddedTxt(file)) return true;
    const fix = isExported ? 'Export it again after each edit' : 'Remove .txt from its name';
    warn(`${path.basename(file)} is not read. ${fix}, or leave it out with the match option.`, { file });
    return false;
  });
}

/** The files that the paths stand for, each once: the paths in the order given, a folder's files by name. */
export function findDataFiles(paths: readonly string[], reading: ReadContext): FoundFile[] {
  const found = new Map<string, FoundFile>();
  for (const given of paths) {
    try {
      const files = filesAt(given, reading.options);
      const wanted = withoutOriginals(files, reading);
      // A path that gives no other file must still fail.
      for (const file of wanted.length > 0 ? wanted : files) found.set(file, { file });
    } catch (problem) {
      const file = currentContext().absolute(given);
      found.set(file, { file, problem });
    }
  }
  return [...found.values()];
}
