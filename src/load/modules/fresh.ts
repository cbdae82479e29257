import { isProjectFile } from '../files.js';
import { adopted } from './foreign.js';
import { linkedToPackages, withImporters, withImports } from './graph.js';
import { invalidateFacades } from '../hooks/import-hook.js';
import { forgetDisk } from '../memo.js';
import { registry } from './registry.js';
import { SourceModule, type Dependency } from './source-module.js';
import { activeSubstitutes, addSubstitute, removeSubstitute, type Substitute } from './substitutes.js';

function evaluatedFiles(): Set<string> {
  const hasRun = (module: Dependency): unknown => (module instanceof SourceModule ? module.started : module.namespace);
  const ours = [...registry].flatMap(([file, instances]) => ([...instances.values()].some(hasRun) ? [file] : []));
  return new Set([...ours, ...Object.keys(require.cache)]);
}

/** Makes the next import of each file evaluate it anew. Returns a function that brings the old instances back. */
export function unload(files: Iterable<string>, kept = (): ReadonlySet<string> => new Set()): () => void {
  const staying = kept();
  // An addon cannot be loaded twice.
  const earlier = [...files]
    .filter((file) => !adopted.has(file) && !staying.has(file) && !file.endsWith('.node'))
    .map((file) => ({ file, instances: registry.get(file), module: require.cache[file] }));
  const forget = (file: string): void => {
    registry.delete(file);
    delete require.cache[file];
  };
  for (const { file } of earlier) forget(file);
  invalidateFacades();
  return () => {
    const stayingNow = kept();
    for (const { file, instances, module } of earlier) {
      if (stayingNow.has(file)) continue;
      forget(file);
      if (instances) registry.set(file, instances);
      if (module) require.cache[file] = module;
    }
    invalidateFacades();
  };
}

/** Makes later imports evaluate project files anew. Returns a function that brings the present instances back. */
export function setModulesAside(): () => void {
  return unload([...registry.keys(), ...Object.keys(require.cache)].filter(isProjectFile), () =>
    withImports(linkedToPackages),
  );
}

/** Makes later imports evaluate project files anew, as they are on disk by then. Packages stay loaded. */
export function freshModules(): void {
  setModulesAside();
  forgetDisk();
}

/** The files that hold on to one of these: their importers, and for a package the modules that first required it. */
function withHolders(files: Iterable<string>): Set<string> {
  const reached = new Set(files);
  for (const file of reached) {
    const parent = require.cache[file]?.parent?.filename;
    if (parent) reached.add(parent);
  }
  return withImporters(reached);
}

/** Puts a substitute in place. The function that it returns takes it away, with each module that was built on it. */
export function substitute(names: string[], exports: object | undefined, onUnused?: () => void): () => void {
  const before = evaluatedFiles();
  const added: Substitute = { names, exports, takers: new Set() };
  addSubstitute(added);
  return () => {
    if (!removeSubstitute(added)) return;
    if (added.takers.size === 0) onUnused?.();
    unload([...withHolders(added.takers)].filter((file) => !before.has(file)));
  };
}

/**
 * A substitute that is put in place many times, by the function that this returns. Meanwhile the project files that
 * have the real module are set aside, and those that were built on the substitute are back.
 */
export function lastingSubstitute(names: string[], exports: object | undefined): () => () => void {
  const importers = (): string[] =>
    [...withImporters(names)].filter((file) => isProjectFile(file) && !names.includes(file));
  let bringBackOwn: (() => void) | undefined;
  return () => {
    const bringBackReal = unload(importers());
    const remove = substitute(names, exports);
    bringBackOwn?.();
    return () => {
      bringBackOwn = unload(importers());
      remove();
      bringBackReal();
    };
  };
}

/**
 * Calls `load` with some files unloaded, and with them each file on a way to a substitute. The instances that it makes of
 * these are its own: afterwards, importers get the earlier ones again.
 */
export async function afresh<Result>(files: string[], load: () => Promise<Result>): Promise<Result> {
  const mocked = [...activeSubstitutes()].flatMap((each) => each.names);
  const onTheWay = [...withImporters([...files, ...mocked])].filter(isProjectFile);
  const bringBack = unload(new Set([...files, ...onTheWay]));
  try {
    return await load();
  } finally {
    bringBack();
  }
}
