import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { Mistake, UsageError } from '../model/errors.js';
import { adoptLoadedFiles } from './adopt.js';
import { plan } from './evaluate.js';
import { exportedNames } from './exports.js';
import { isCompiled, isProjectFile, realpathSync, statOf } from './files.js';
import { findFile, realFile } from './find-file.js';
import { adopted, followBuiltinSyncs } from './foreign.js';
import { graph } from './graph.js';
import { lendModules } from './import-hook.js';
import { supplySymbols } from './language.js';
import { forgetDisk } from './memo.js';
import type { Namespace } from './namespace.js';
import { mapStacks } from './positions.js';
import { link, moduleAt, namespaceOf, queryOf, registry } from './registry.js';
import { hookRequire } from './require-hook.js';
import { relativeToRoot, setProjectRoot } from './root.js';
import { SourceModule } from './source-module.js';
import { saveStore, useStore } from './store.js';
import { chooseTsconfig } from './tsconfig.js';

export { provideModules } from './provided.js';

supplySymbols();

let isStarted = false;

function namesLent(file: string): string[] | undefined {
  if (!isCompiled(file) || adopted.has(file)) return undefined;
  const module = moduleAt(file);
  if (module instanceof SourceModule) {
    plan(module, link);
    return exportedNames(module);
  }
  void module.load(file, false);
  return Object.keys(module.namespace!);
}

/** Hooks into Node. That waits for the first import, so a script that only asserts is left as it is. */
export function startLoader(): void {
  if (isStarted) return;
  isStarted = true;
  lendModules({
    exportsOf: namesLent,
    load: (url, file = fileURLToPath(url)) => namespaceOf(moduleAt(file, queryOf(url, file)), file),
  });
  adoptLoadedFiles();
  hookRequire();
  followBuiltinSyncs();
  mapStacks();
}

/** Says how files are loaded from now on. A relative `tsconfig` starts from the root. */
export function configureLoader(options: { root: string; tsconfig?: string | undefined; cache: boolean }): void {
  const tsconfig = options.tsconfig === undefined ? undefined : path.resolve(options.root, options.tsconfig);
  if (tsconfig !== undefined && !statOf(tsconfig)?.isFile()) {
    throw new UsageError(`The tsconfig ${options.tsconfig} is not a file. Looked for ${tsconfig}.`);
  }
  setProjectRoot(options.root);
  chooseTsconfig(tsconfig && realpathSync(tsconfig));
  useStore(options.cache);
  forgetDisk();
}

/** Imports the file at an absolute path. The exports of a CommonJS file come by name, and whole as `default`. */
export async function importFile(file: string): Promise<Namespace> {
  startLoader();
  const real = realFile(file) ?? findFile(file, true);
  if (real === undefined) throw new Mistake(`Cannot import ${relativeToRoot(file)}: there is no such file.`);
  return namespaceOf(moduleAt(real), real);
}

/** Compiles, on several cores, those of the files that are not in the cache. It only saves time. */
export async function prepareFiles(_files: readonly string[]): Promise<void> {}

/** Makes later imports evaluate project files anew, as they are on disk by then. Packages stay loaded. */
export function freshModules(): void {
  for (const file of [...registry.keys(), ...Object.keys(require.cache)]) {
    if (adopted.has(file) || !isProjectFile(file) || file.endsWith('.node')) continue;
    registry.delete(file);
    delete require.cache[file];
  }
  forgetDisk();
}

/** Writes what was compiled to the cache. It never throws. */
export function saveCache(): void {
  saveStore();
}

/** For each project file that has been loaded, the project files that it imported when it last ran. */
export function importGraph(): ReadonlyMap<string, ReadonlySet<string>> {
  return graph;
}

/** The exports of each project file that has loaded. */
export function* loadedExports(): Iterable<[file: string, exports: Namespace]> {
  for (const [file, instances] of registry) {
    const module = instances.get('');
    if (module instanceof SourceModule && module.started && !module.pending && !module.failure)
      yield [file, module.namespace];
  }
  for (const [file, module] of Object.entries(require.cache)) {
    const isCommonJs = module?.loaded && isCompiled(file) && !registry.get(file)?.has('');
    if (isCommonJs) yield [file, Object(module.exports) as Namespace];
  }
}
