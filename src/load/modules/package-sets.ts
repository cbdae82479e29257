import { isOurs, isProjectFile } from '../files.js';
import { importPackagesAs } from '../hooks/import-hook.js';
import { isOwnDependency } from '../hooks/require-hook.js';
import { resolve } from '../resolve/resolve.js';
import { unload } from './fresh.js';
import { importerOf } from './graph.js';
import { registry } from './registry.js';

// Many packages look for a DOM once, when they load. So files with a DOM get other instances than files without one.

/** Process-wide, as `require.cache` is. The empty name is the set that Node starts with. */
const sets = { current: '', setAside: new Map<string, () => void>() };

function isPackageFile(file: string): boolean {
  return !isProjectFile(file) && !isOurs(file) && !isOwnDependency(require.cache[file]);
}

/** Makes later imports get the instances of packages that belong to this name. */
export function usePackages(name: string): void {
  if (name === sets.current) return;
  sets.setAside.set(sets.current, unload([...registry.keys(), ...Object.keys(require.cache)].filter(isPackageFile)));
  sets.setAside.get(name)?.();
  sets.current = name;
  importPackagesAs(name);
}

/** The exports of a package as `importer` sees it, if it has been loaded. */
export function loadedPackage(name: string, importer: string): unknown {
  for (const style of ['import', 'require'] as const) {
    // In a workspace, only a package of test helpers may have it installed.
    const file = resolve(name, importer, style) ?? resolve(name, importerOf(name) ?? importer, style);
    if (file === undefined) return undefined;
    const exports = require.cache[file]?.exports ?? [...(registry.get(file)?.values() ?? [])][0]?.namespace;
    if (exports) return exports;
  }
  return undefined;
}
