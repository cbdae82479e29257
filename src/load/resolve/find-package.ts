import { isBuiltin } from 'node:module';
import path from 'node:path';
import { isProjectFile, modulePath, NODE_FLAGS, statOf } from '../files.js';
import { findFile, firstOf } from './find-file.js';
import { manifestIn, manifestOver, type Manifest } from './manifest.js';
import { mapEntry } from './package-maps.js';
import { foldersUpward } from '../root.js';
import { settingsFor } from '../tsconfig/tsconfig.js';

/** How a module is asked for: it is also the condition that `exports` are read with. */
export type Style = 'import' | 'require';

const PACKAGE_NAME = /^(?:@[^/]+\/)?[^/]+/;
const CONDITION_FLAG = /(?:^|\s)(?:--conditions[= ]|-C )\s*"?([^\s"]+)/g;
const NODE_CONDITIONS = ['node', 'node-addons', 'module-sync'].concat(
  Array.from(NODE_FLAGS.matchAll(CONDITION_FLAG), (match) => match[1]!),
);

export function packageNameOf(specifier: string): string {
  return PACKAGE_NAME.exec(specifier)?.[0] ?? specifier;
}

/** The source of a project's output file, for a package that has not been built. */
function sourceOf(target: string, manifest: Manifest): string | undefined {
  const output = isProjectFile(target) ? settingsFor(manifest.folder).output : undefined;
  if (!output || !target.startsWith(output.folder + path.sep)) return undefined;
  return firstOf(output.from, (folder) => findFile(folder + target.slice(output.folder.length), true));
}

function inPackage(manifest: Manifest, relative: string): string | undefined {
  const target = path.join(manifest.folder, relative);
  return findFile(target, false) ?? sourceOf(target, manifest);
}

function mapped(manifest: Manifest, entry: string, style: Style, extra: string[]): string | undefined {
  const follow = (target: string): string | undefined =>
    target.startsWith('.') ? inPackage(manifest, target) : findInPackages(target, manifest.folder, style, extra);
  const field = entry.startsWith('#') ? manifest.imports : manifest.exports;
  // A package that offers only the other style can still be loaded, and tsc may well have accepted it.
  return firstOf([style, style === 'import' ? 'require' : 'import'], (condition) =>
    firstOf(mapEntry(field, entry, [condition, ...NODE_CONDITIONS, ...extra]), follow),
  );
}

/** Whether Node refuses a `#name` as not defined. Otherwise it looks for a file. */
export function isUndefinedImport(name: string, from: string, style: Style): boolean {
  const imports = manifestOver(from)?.imports;
  return imports ? mapEntry(imports, name, [style, ...NODE_CONDITIONS]).length === 0 : style === 'import';
}

/** The real folder of the package that a name means in `from`. */
export function packageFolder(name: string, from: string): string | undefined {
  return firstOf(foldersUpward(from), (above) => {
    const folder = path.join(above, 'node_modules', name);
    return statOf(folder)?.isDirectory() ? modulePath(folder) : undefined;
  });
}

/** The file or builtin that a package name or a `#name` means in the folder `from`. */
export function findInPackages(specifier: string, from: string, style: Style, extra: string[]): string | undefined {
  if (isBuiltin(specifier)) return specifier.startsWith('node:') ? specifier : `node:${specifier}`;
  const own = manifestOver(from);
  if (specifier.startsWith('#')) return own ? mapped(own, specifier, style, extra) : undefined;

  const name = packageNameOf(specifier);
  const entry = `.${specifier.slice(name.length)}`;
  if (own?.name === name && own.exports) return mapped(own, entry, style, extra);
  const folder = packageFolder(name, from);
  if (folder === undefined) return undefined;
  const manifest = manifestIn(folder) ?? { folder };
  if (manifest.exports) return mapped(manifest, entry, style, extra);
  if (entry !== '.') return inPackage(manifest, entry);
  const { main } = manifest;
  return (typeof main === 'string' ? inPackage(manifest, main) : undefined) ?? findFile(folder + path.sep, false);
}
