import fs from 'node:fs';
import path from 'node:path';
import { DEFAULT_FOLDERS } from '../model/test-files.js';

export const CONFIG_FILES = ['ts', 'mts', 'js', 'mjs', 'json'].map((ending) => `testsfor.config.${ending}`);
const PROJECT_FILES = ['package.json', ...CONFIG_FILES];

let root: string | undefined;

/** The folder itself, then each one above it. */
export function* foldersUpward(start: string): Generator<string> {
  for (let folder = start, last = ''; folder !== last; last = folder, folder = path.dirname(folder)) yield folder;
}

function nearestHolding(start: string, names: readonly string[], ending = ''): string | undefined {
  for (const folder of foldersUpward(start)) {
    if (names.some((name) => fs.existsSync(path.join(folder, name + ending)))) return folder;
  }
  return undefined;
}

/** The project that a folder is in. */
export function findRoot(cwd: string): string {
  const start = path.resolve(cwd);
  return nearestHolding(start, PROJECT_FILES) ?? nearestHolding(start, DEFAULT_FOLDERS, path.sep) ?? start;
}

export function setProjectRoot(folder: string): void {
  root = folder;
}

/** The configured root, or else that of the working directory when first asked. */
export function projectRoot(): string {
  return (root ??= findRoot(process.cwd()));
}

/** A path as results show it: from the project's root, with forward slashes. */
export function relativeToRoot(file: string): string {
  const prefix = projectRoot() + path.sep;
  const isBelow = file.startsWith(prefix) && !file.includes(`${path.sep}.`, prefix.length - 1);
  const relative = isBelow
    ? file.slice(prefix.length)
    : path.relative(projectRoot(), path.resolve(projectRoot(), file));
  return path.sep === '/' ? relative : relative.replaceAll(path.sep, '/');
}
