import fs from 'node:fs';
import path from 'node:path';
import { glob, isFolder, modulePath, NODE_FLAGS, realpathSync } from '../load/files.js';
import { remember } from '../load/cache/remember.js';
import { activeProject, relativeToRoot } from '../load/root.js';
import { UsageError } from '../model/errors.js';
import { didYouMean } from '../model/nearest.js';
import { DEFAULT_FOLDERS, isTestFile } from '../model/test-files.js';
import { withFileGlobs } from './file-globs.js';

/** The path as the loader knows it if the file exists, and otherwise as given. */
export function realPath(file: string): string {
  return fs.existsSync(file) ? modulePath(file) : file;
}

/** ` Did you mean x?` for a path that does not exist, from the names in its folder. */
export function nearestPath(missing: string): string {
  let known = path.dirname(missing);
  while (!isFolder(known) && known !== path.dirname(known)) known = path.dirname(known);
  const [wrong = '', ...rest] = path.relative(known, missing).split(path.sep);
  const hint = didYouMean(wrong, fs.readdirSync(known));
  return hint.replace(/(?<=mean ).*(?=\?$)/s, (name) => relativeToRoot(path.join(known, name, ...rest)));
}

/** The folders to look in: those that were named, or else the usual ones that exist. */
export function testFolders(root: string, named: readonly string[]): string[] {
  if (named.length === 0) return DEFAULT_FOLDERS.map((name) => path.join(root, name)).filter(isFolder);
  return named.map((name) => {
    const folder = path.resolve(root, name);
    if (isFolder(folder)) return folder;
    const hint = fs.existsSync(folder) ? ' It is a file: give it as a target.' : nearestPath(folder);
    throw new UsageError(`There is no folder ${relativeToRoot(folder)} to look for tests in.${hint}`);
  });
}

function listEntries(folder: string): import('fast-glob').Entry[] {
  try {
    return glob('**', { cwd: folder, objectMode: true, onlyFiles: false });
  } catch (error) {
    throw new UsageError(`Cannot look for tests in ${relativeToRoot(folder)}: ${(error as Error).message}`);
  }
}

interface Found {
  files: Set<string>;
  folders: Set<string>;
}

// Links are followed here, each real folder once, because fast-glob does not detect a cycle of links.
function search(folder: string, shownAs: string, found: Found): void {
  const { files, folders } = found;
  const real = realpathSync(folder);
  if (folders.has(real)) return;
  folders.add(real);
  const links: [string, string][] = [];
  for (const { path: name, dirent } of listEntries(folder)) {
    const file = path.join(folder, name);
    const shown = `${shownAs}/${name}`;
    if (dirent.isDirectory()) folders.add(path.join(real, name));
    else if (dirent.isSymbolicLink() && isFolder(file)) links.push([realPath(file), shown]);
    else if (isTestFile(shown)) files.add(dirent.isSymbolicLink() ? realPath(file) : file);
  }
  for (const [target, shown] of links) search(target, shown, found);
}

/** The test files in a folder, as real absolute paths, sorted. */
export function testFilesIn(folder: string): string[] {
  const real = realPath(folder);
  const shownAs = relativeToRoot(folder);
  return remember(`test files in ${real} as ${shownAs} ${NODE_FLAGS}`, () => {
    const found: Found = { files: new Set(), folders: new Set() };
    search(real, shownAs, found);
    return { value: [...found.files].sort(), dependsOn: [...found.folders] };
  });
}

/** Every test file of a project: those in its test folders, and those that `--compat` and `--files` add. */
export function findTestFiles(root: string, dir: readonly string[] = [], globs: readonly string[] = []): string[] {
  const ofOtherRunner = activeProject().suiteSource?.files.keys() ?? [];
  return withFileGlobs([...testFolders(root, dir).flatMap(testFilesIn), ...ofOtherRunner], root, globs);
}
