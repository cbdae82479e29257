import { isBuiltin } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { folderOf, isProjectFile, isTypeScript } from '../files.js';
import { findFile, firstOf, realFile } from './find-file.js';
import { findInPackages, packageFolder, type Style } from './find-package.js';
import { manifestIn } from './manifest.js';
import { diskMap } from '../memo.js';
import type { Settings } from '../tsconfig/settings.js';
import { settingsFor } from '../tsconfig/tsconfig.js';

const RELATIVE = /^\.\.?(?:[/\\]|$)/;
const FOLDER = /(?:^|[/\\])\.{0,2}$/;

/** Whether a specifier is a path or a file URL, and not a package name or an alias. */
export function isPathLike(specifier: string): boolean {
  return RELATIVE.test(specifier) || path.isAbsolute(specifier) || specifier.startsWith('file:');
}

/** The absolute path of a path-like specifier. */
export function pathOf(specifier: string, from: string): string {
  if (specifier.startsWith('file:')) return fileURLToPath(specifier);
  return path.resolve(from, specifier) + (FOLDER.test(specifier) ? path.sep : '');
}

function aliasTargets(specifier: string, { paths, baseUrl }: Settings): string[] {
  let best = { prefix: -1, targets: [] as string[] };
  for (const [pattern, targets] of paths) {
    if (pattern === specifier) return targets;
    const [prefix, suffix] = pattern.split('*') as [string, string?];
    if (suffix === undefined || prefix.length <= best.prefix || specifier.length < pattern.length - 1) continue;
    if (!specifier.startsWith(prefix) || !specifier.endsWith(suffix)) continue;
    const middle = specifier.slice(prefix.length, specifier.length - suffix.length);
    best = { prefix: prefix.length, targets: targets.map((target) => path.normalize(target.split('*').join(middle))) };
  }
  return baseUrl === undefined ? best.targets : [...best.targets, path.join(baseUrl, specifier)];
}

function inRootDirs(target: string, { rootDirs }: Settings): string[] {
  const own = rootDirs.find((folder) => target.startsWith(folder + path.sep));
  return own === undefined ? [] : rootDirs.map((folder) => folder + target.slice(own.length));
}

function decoded(specifier: string): string {
  try {
    return decodeURIComponent(specifier);
  } catch {
    return specifier;
  }
}

function byPath(specifier: string, from: string, typesFirst: boolean): string | undefined {
  const target = pathOf(specifier, from);
  const find = (candidate: string): string | undefined => findFile(candidate, typesFirst && isProjectFile(candidate));
  const asUrl = (): string | undefined =>
    /[?#%]/.test(specifier) && !specifier.startsWith('file:')
      ? find(pathOf(decoded(specifier.replace(/[?#].*/s, '')), from))
      : undefined;
  return find(target) ?? asUrl() ?? firstOf(inRootDirs(target, settingsFor(from)), find);
}

function byName(specifier: string, from: string, style: Style, typesFirst: boolean): string | undefined {
  const settings = settingsFor(from);
  const find = (target: string): string | undefined =>
    /\.d\.[cm]?ts$/.test(target) ? undefined : findFile(target, typesFirst);
  const aliased = isBuiltin(specifier) ? undefined : firstOf(aliasTargets(specifier, settings), find);
  return aliased ?? findInPackages(specifier, from, style, settings.conditions);
}

// Only successes are cached, because a test may create a file and then import it.
const found = diskMap<string>();

/** The real path, or the `node:` name, of what a specifier means in the file `importer`. */
export function resolve(specifier: string, importer: string, style: Style): string | undefined {
  const from = folderOf(importer);
  const typesFirst = isTypeScript(importer);
  const key = `${style} ${typesFirst} ${from}\0${specifier}`;
  let file = found.get(key);
  if (file !== undefined) return file;
  file = isPathLike(specifier) ? byPath(specifier, from, typesFirst) : byName(specifier, from, style, typesFirst);
  if (file !== undefined) found.set(key, file);
  return file;
}

/** Whether a specifier that does not resolve means declarations: a `.d.ts` file, or a package of types. */
export function hasOnlyTypes(specifier: string, importer: string): boolean {
  const from = path.dirname(importer);
  const targets = isPathLike(specifier) ? [pathOf(specifier, from)] : aliasTargets(specifier, settingsFor(from));
  const packages = isPathLike(specifier) ? [] : [specifier, `@types/${specifier.replace(/^@(.*?)\//, '$1__')}`];
  const folders = packages.flatMap((name) => packageFolder(name, from) ?? []);
  if (folders.map((folder) => manifestIn(folder)).some((each) => each?.types && !each.main && !each.exports))
    return true;
  const declarations = [...targets, ...folders].map((target) => target.replace(/\.js$/, ''));
  return declarations.some((stem) => realFile(`${stem}.d.ts`) ?? realFile(path.join(stem, 'index.d.ts')));
}
