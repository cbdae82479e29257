import { isBuiltin } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { folderOf, isProjectFile, isTypeScript } from '../files.js';
import { aliasTargets, findByName, typesPackageOf } from './aliases.js';
import { findSuffixed, firstOf, realFile } from './find-file.js';
import { findInPackages, packageFolder, type Style } from './find-package.js';
import { manifestIn } from './manifest.js';
import { memo } from '../memo.js';
import { activeProject } from '../root.js';
import type { Settings } from '../tsconfig/settings.js';
import { isExceptional, settingsOfFile } from '../tsconfig/tsconfig.js';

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

function byPath(specifier: string, from: string, typesFirst: boolean, settings: Settings): string | undefined {
  const target = pathOf(specifier, from);
  const find = (candidate: string): string | undefined =>
    findSuffixed(candidate, typesFirst && isProjectFile(candidate), settings.moduleSuffixes);
  const asUrl = (): string | undefined =>
    /[?#%]/.test(specifier) && !specifier.startsWith('file:')
      ? find(pathOf(decoded(specifier.replace(/[?#].*/s, '')), from))
      : undefined;
  return find(target) ?? asUrl() ?? firstOf(inRootDirs(target, settings), find);
}

// Only successes are cached, because a test may create a file and then import it.
const foundFrom = memo((): Record<Style, Map<string, string>> => ({ import: new Map(), require: new Map() }));

/** What the specifiers of a file have resolved to. Files that resolve alike share one table. */
const foundFor = memo((importer) =>
  foundFrom(`${isTypeScript(importer)} ${isExceptional(importer) ? importer : folderOf(importer)}`),
);

/** The real path, or the `node:` name, of what a specifier means in the file `importer`. */
export function resolve(given: string, importer: string, style: Style): string | undefined {
  const specifier = firstOf(activeProject().plugins, (plugin) => plugin.resolve?.(given, importer)) ?? given;
  const found = foundFor(importer)[style];
  let file = found.get(specifier);
  if (file !== undefined) return file;
  const from = folderOf(importer);
  const typesFirst = isTypeScript(importer);
  if (isBuiltin(specifier)) file = findInPackages(specifier, from, style, []);
  else if (isPathLike(specifier)) file = byPath(specifier, from, typesFirst, settingsOfFile(importer));
  else
    file = findByName(
      specifier.replace(/\?(?:raw|inline|url)$/, ''),
      from,
      style,
      typesFirst,
      settingsOfFile(importer),
    );
  if (file !== undefined) found.set(specifier, file);
  return file;
}

/** Whether a specifier that does not resolve means declarations: a `.d.ts` file, or a package of types. */
export function hasOnlyTypes(specifier: string, importer: string): boolean {
  const from = path.dirname(importer);
  const targets = isPathLike(specifier)
    ? [pathOf(specifier, from)]
    : Object.values(aliasTargets(specifier, settingsOfFile(importer))).flat();
  const packages = isPathLike(specifier) ? [] : [specifier, typesPackageOf(specifier)];
  const folders = packages.flatMap((name) => packageFolder(name, from) ?? []);
  if (folders.map((folder) => manifestIn(folder)).some((each) => each?.types && !each.main && !each.exports))
    return true;
  if (packages.some((name) => /\.d\.[cm]?ts$/.test(findInPackages(name, from, 'import', ['types']) ?? ''))) return true;
  const named = folders.flatMap((folder) => {
    const types = manifestIn(folder)?.types;
    return typeof types === 'string' ? path.join(folder, types) : [];
  });
  const declarations = [...targets, ...folders, ...named].map((target) => target.replace(/\.(?:js|d\.ts)$/, ''));
  return declarations.some((stem) => realFile(`${stem}.d.ts`) ?? realFile(path.join(stem, 'index.d.ts')));
}
