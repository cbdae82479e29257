import path from 'node:path';
import { folderOf, lstatSync, realpathSync, statOf } from '../files.js';
import { manifestIn } from './manifest.js';
import { memo } from '../memo.js';

const COMPILED_FROM: Record<string, string[]> = {
  '.js': ['.ts', '.tsx'],
  '.jsx': ['.tsx', '.ts'],
  '.mjs': ['.mts'],
  '.cjs': ['.cts'],
};
const TYPESCRIPT_FIRST = ['.ts', '.tsx', '.js', '.jsx', '.json', '.node'];
const JAVASCRIPT_FIRST = ['.js', '.json', '.node', '.ts', '.tsx', '.jsx'];

const realFolder = memo((folder) => realpathSync(folder));

/** The real path of a file, if there is one by exactly this name. */
export function realFile(file: string): string | undefined {
  const stats = statOf(file, lstatSync);
  if (stats?.isSymbolicLink()) return statOf(file)?.isFile() ? realpathSync(file) : undefined;
  if (!stats?.isFile()) return undefined;
  const folder = folderOf(file);
  const real = realFolder(folder);
  return real === folder ? file : path.join(real, path.basename(file));
}

/** The first answer that `find` gives. */
export function firstOf<Item>(items: Iterable<Item>, find: (item: Item) => string | undefined): string | undefined {
  for (const item of items) {
    const found = find(item);
    if (found !== undefined) return found;
  }
  return undefined;
}

function withEnding(stem: string, typesFirst: boolean): string | undefined {
  return firstOf(typesFirst ? TYPESCRIPT_FIRST : JAVASCRIPT_FIRST, (ending) => realFile(stem + ending));
}

function asFile(target: string, typesFirst: boolean): string | undefined {
  const ending = path.extname(target);
  const sources = (COMPILED_FROM[ending] ?? []).map((source) => target.slice(0, -ending.length) + source);
  const names = typesFirst ? [...sources, target] : [target, ...sources];
  return firstOf(names, realFile) ?? withEnding(target, typesFirst);
}

function asFolder(folder: string, typesFirst: boolean): string | undefined {
  const main = manifestIn(folder)?.main;
  const start = typeof main === 'string' && main !== '' ? path.resolve(folder, main) : undefined;
  const named = start && (asFile(start, typesFirst) ?? withEnding(path.join(start, 'index'), typesFirst));
  return named ?? withEnding(path.join(folder, 'index'), typesFirst);
}

/**
 * The file that a path resolves to: with `.ts` for `.js`, with an extension added, or as a folder. If a TypeScript
 * and a JavaScript file both match, `typesFirst` chooses.
 */
export function findFile(target: string, typesFirst: boolean): string | undefined {
  const file = target.endsWith(path.sep) ? undefined : asFile(target, typesFirst);
  return file ?? (statOf(target)?.isDirectory() ? asFolder(path.resolve(target), typesFirst) : undefined);
}
