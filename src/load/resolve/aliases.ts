import path from 'node:path';
import { isProjectFile, isTypeScript } from '../files.js';
import type { Settings } from '../tsconfig/settings.js';
import { findSuffixed, firstOf, realFile } from './find-file.js';
import { findInPackages, packageFolder, packageNameOf, type Style } from './find-package.js';
import { manifestIn } from './manifest.js';

const NODE_MODULES = `${path.sep}node_modules${path.sep}`;

/** Where a tsconfig sends a name: by an entry of `paths` that is meant for it, and by `"*"` or `baseUrl`. */
export function aliasTargets(specifier: string, { paths, baseUrl }: Settings): { named: string[]; general: string[] } {
  const general = baseUrl === undefined ? [] : [path.join(baseUrl, specifier)];
  let best = { prefix: -1, pattern: '', targets: [] as string[] };
  for (const [pattern, targets] of paths) {
    if (pattern === specifier) return { named: targets, general: [] };
    const [prefix, suffix] = pattern.split('*') as [string, string?];
    if (suffix === undefined || prefix.length <= best.prefix || specifier.length < pattern.length - 1) continue;
    if (!specifier.startsWith(prefix) || !specifier.endsWith(suffix)) continue;
    const middle = specifier.slice(prefix.length, specifier.length - suffix.length);
    const filled = targets.map((target) => path.normalize(target.split('*').join(middle)));
    best = { prefix: prefix.length, pattern, targets: filled };
  }
  return best.pattern === '*'
    ? { named: [], general: [...best.targets, ...general] }
    : { named: best.targets, general };
}

const declarationOf = (file: string): string | undefined => realFile(file.replace(/\.([cm]?)jsx?$/, '.d.$1ts'));
const isTyped = (file: string): boolean => isTypeScript(file) || (!file.endsWith('.json') && !!declarationOf(file));

/** The name of a package's entry in DefinitelyTyped. */
export const typesPackageOf = (name: string): string => `@types/${name.replace(/^@(.*?)\//, '$1__')}`;

function isTypedPackage(specifier: string, file: string, from: string): boolean {
  const name = packageNameOf(specifier);
  const folder = packageFolder(name, from);
  const manifest = folder === undefined ? undefined : manifestIn(folder);
  const declaresTypes = manifest?.types !== undefined || JSON.stringify(manifest?.exports ?? '').includes('"types"');
  return declaresTypes || isTyped(file) || packageFolder(typesPackageOf(name), from) !== undefined;
}

/** A target that names a package in `node_modules` goes through the package's `exports`, as its name would. */
function throughExports(target: string, specifier: string, style: Style, settings: Settings): string | undefined {
  const installedAt = target.lastIndexOf(NODE_MODULES);
  const name = target.slice(installedAt + NODE_MODULES.length).replaceAll(path.sep, '/');
  if (installedAt === -1 || (name !== specifier && name !== packageNameOf(name))) return undefined;
  return findInPackages(name, target.slice(0, installedAt + 1), style, settings.conditions);
}

/** The file that a name means, by the tsconfig's aliases or else as a package. */
export function findByName(
  specifier: string,
  from: string,
  style: Style,
  typesFirst: boolean,
  settings: Settings,
): string | undefined {
  const find = (target: string): string | undefined =>
    /\.d\.[cm]?ts$/.test(target)
      ? undefined
      : (throughExports(target, specifier, style, settings) ??
        findSuffixed(target, typesFirst && isProjectFile(target), settings.moduleSuffixes));
  const findTyped = (target: string): string | undefined => {
    const file = find(target);
    return file !== undefined && isTyped(file) ? file : undefined;
  };
  const findAny = (targets: string[]): string | undefined =>
    (settings.prefersTypedTargets && typesFirst && targets.length > 1 ? firstOf(targets, findTyped) : undefined) ??
    firstOf(targets, find);
  const { named, general } = aliasTargets(specifier, settings);
  const aliased = findAny(named);
  if (aliased !== undefined) return aliased;
  const local = findAny(general);
  if (local !== undefined && (isTyped(local) || !isProjectFile(local))) return local;
  const installed = findInPackages(specifier, from, style, settings.conditions);
  if (local === undefined || installed === undefined) return local ?? installed;
  // tsc looks for types everywhere before it takes JavaScript, and never adds `.json`. So `firebase.json` in the root
  // does not replace the package `firebase`.
  const isAddedJson = local.endsWith('.json') && !specifier.endsWith('.json');
  return isAddedJson || isTypedPackage(specifier, installed, from) ? installed : local;
}
