import { markWork } from '../model/async-work.js';
import { Promise } from '../model/originals.js';
import { adoptLoadedFiles } from './hooks/adopt.js';
import { classifyEsPackages } from './hooks/es-packages.js';
import { isCompiled } from './files.js';
import { findFile, realFile } from './resolve/find-file.js';
import { evaluate, evaluatingFile } from './modules/evaluate.js';
import { followBuiltinSyncs } from './modules/foreign.js';
import { serveImports } from './hooks/import-hook.js';
import { supplySymbols } from './modules/language.js';
import { bridge } from './hooks/bridge.js';
import { declaredFormat } from './resolve/manifest.js';
import { noSuchFile, notFound } from './resolve/not-found.js';
import type { Namespace } from './modules/namespace.js';
import { mapStacks } from './positions.js';
import { importFrom, link, moduleAt, namespaceOf, registry } from './modules/registry.js';
import { hookRequire } from './hooks/require-hook.js';
import type { Project } from './root.js';
import { SourceModule } from './modules/source-module.js';
import { cacheFolder, saveStore } from './cache/store.js';
import { settingsFor } from './tsconfig/tsconfig.js';
import { freshModules, setModulesAside } from './modules/fresh.js';
import { importGraph } from './modules/graph.js';
import { prepareFiles } from './prepare.js';
import { resolve } from './resolve/resolve.js';

export { evaluatingFile } from './modules/evaluate.js';
export { freshModules, setModulesAside } from './modules/fresh.js';
export { importGraph } from './modules/graph.js';
export { prepareFiles } from './prepare.js';
export { provideModules } from './modules/provided.js';
export { evaluatedCode, expectCoverage } from './modules/script.js';
export { cacheFolder } from './cache/store.js';

supplySymbols();

let isStarted = false;

/** Installs the hooks into Node. It is called at the first import, so a script that only asserts gets none. */
export function startLoader(): void {
  if (isStarted) return;
  isStarted = true;
  serveImports(bridge);
  adoptLoadedFiles();
  hookRequire();
  followBuiltinSyncs();
  mapStacks();
}

/** Does what `import(specifier)` would do in the file `importer`. */
export function importFor(specifier: string, importer: string): Promise<Namespace> {
  startLoader();
  return importFrom(specifier, importer, declaredFormat(importer) !== 'module');
}

/** Imports the file at an absolute path. The exports of a CommonJS file come by name, and whole as `default`. */
export async function importFile(file: string): Promise<Namespace> {
  const real = realFile(file) ?? findFile(file, true);
  if (real === undefined) throw noSuchFile(file);
  startLoader();
  return namespaceOf(moduleAt(real), real);
}

/** The same for a real path. It returns or throws synchronously if the module starts no async work. */
export function importRealFile(file: string): Namespace | Promise<Namespace> {
  startLoader();
  const module = moduleAt(file);
  if (!(module instanceof SourceModule)) return namespaceOf(module, file);
  const mark = markWork();
  const evaluating = evaluate(module, link);
  if (!evaluating && markWork() === mark) return module.namespace;
  return Promise.resolve(evaluating).then(() => namespaceOf(module, file));
}

/** Writes what was compiled to the cache. It never throws. */
export function saveCache(): void {
  try {
    classifyEsPackages();
  } catch {
    // Packages that have not been classified only load more slowly.
  }
  saveStore();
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

/** Resolves, compiles and evaluates a project's files. */
export class Loader {
  readonly resolver = { resolve, notFound, findFile, realFile, declaredFormat, tsconfigFor: settingsFor };
  readonly start = startLoader;
  readonly importFor = importFor;
  readonly importFile = importFile;
  readonly importRealFile = importRealFile;
  readonly prepareFiles = prepareFiles;
  readonly saveCache = saveCache;
  readonly cacheFolder = cacheFolder;
  readonly importGraph = importGraph;
  readonly loadedExports = loadedExports;
  readonly evaluatingFile = evaluatingFile;
  readonly freshModules = freshModules;
  readonly setModulesAside = setModulesAside;

  constructor(private readonly project: Project) {}

  /** What a specifier means in the project's root, as for `--import` and `--reporter`. */
  resolveFromRoot(specifier: string): string | undefined {
    return resolve(specifier, this.project.absolute('package.json'), 'import');
  }

  importFromRoot(specifier: string): Promise<Namespace> {
    return importFor(specifier, this.project.absolute('package.json'));
  }
}
