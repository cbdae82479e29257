import path from 'node:path';
import { folderOf, isFolder, isTypeScript, lstatSync, modulePath, statOf } from '../files.js';
import { manifestIn } from './manifest.js';
import { memo } from '../memo.js';

const COMPILED_FROM: Record<string, string[]> = {
  '.js': ['.ts', '.tsx'],
  '.jsx': ['.tsx', '.ts'],
  '.mjs': ['.mts'],
  '.cjs': ['.cts'],
};
const TYPESCRIPT = ['.ts', '.tsx'];
const TYPESCRIPT_FIRST = [...TYPESCRIPT, '.js', '.jsx', '.json', '.node'];
const JAVASCRIPT_FIRST = ['.js', '.json', '.node', '.ts', '.tsx', '.jsx'];

const realFolder = memo((folder) => modulePath(folder));

/** The real path of a file, if there is one by exactly this name. */
export function realFile(file: string): string | undefined {
  const stats = statOf(file, lstatSync);
  if (stats?.isSymbolicLink()) return statOf(file)?.isFile() ? modulePath(file) : undefined;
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

/** tsc takes `config/index.ts` before `config.js` or `config.json`, unless there is a `config.d.ts`. */
function typedIndex(folder: string): string | undefined {
  const index = firstOf(TYPESCRIPT, (ending) => realFile(path.join(folder, `index${ending}`)));
  return index && !realFile(`${folder}.d.ts`) ? index : undefined;
}

/**
 * The file that a path resolves to: with `.ts` for `.js`, with an extension added, or as a folder. If a TypeScript
 * and a JavaScript file both match, `typesFirst` chooses.
 */
export function findFile(target: string, typesFirst: boolean): string | undefined {
  const file = target.endsWith(path.sep) ? undefined : asFile(target, typesFirst);
  if (file === undefined) return isFolder(target) ? asFolder(path.resolve(target), typesFirst) : undefined;
  return typesFirst && !isTypeScript(file) && isFolder(target) ? (typedIndex(target) ?? file) : file;
}

/** The same with tsconfig's `moduleSuffixes`: for `['.ios', '']`, `button.ios.ts` comes before `button.ts`. */
export function findSuffixed(
  target: string,
  typesFirst: boolean,
  suffixes: readonly string[] = [],
): string | undefined {
  if (suffixes.length === 0) return findFile(target, typesFirst);
  const [, stem, ending = ''] = /^(.*?)(\.(?:[cm]?[jt]s|[jt]sx|json))?$/s.exec(target)!;
  const inFile = (name: string, end = ''): string | undefined =>
    firstOf(suffixes, (suffix) => asFile(name + suffix + end, typesFirst));
  const file = target.endsWith(path.sep) ? undefined : inFile(stem!, ending);
  const index = file && isTypeScript(file) ? undefined : inFile(path.join(target, 'index'));
  const prefersIndex = typesFirst && index && isTypeScript(index) && !realFile(`${target}.d.ts`);
  return prefersIndex ? index : (file ?? index ?? findFile(target, typesFirst));
}
