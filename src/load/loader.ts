import path from 'node:path';
import { markWork } from '../model/async-work.js';
import { UsageError } from '../model/errors.js';
import { Promise } from '../model/originals.js';
import { adoptLoadedFiles } from './hooks/adopt.js';
import { judgeEsPackages } from './hooks/es-packages.js';
import { isCompiled, realpathSync, statOf } from './files.js';
import { findFile, realFile } from './resolve/find-file.js';
import { evaluate, evaluatingFile } from './modules/evaluate.js';
import { followBuiltinSyncs } from './modules/foreign.js';
import { lendModules } from './hooks/import-hook.js';
import { supplySymbols } from './modules/language.js';
import { lender } from './hooks/lender.js';
import { declaredFormat } from './resolve/manifest.js';
import { noSuchFile, notFound } from './resolve/not-found.js';
import { forgetDisk } from './memo.js';
import type { Namespace } from './modules/namespace.js';
import { mapStacks } from './positions.js';
import { importFrom, link, moduleAt, namespaceOf, registry } from './modules/registry.js';
import { hookRequire } from './hooks/require-hook.js';
import { projectRoot, setProjectRoot } from './root.js';
import { SourceModule } from './modules/source-module.js';
import { cacheFolder, saveStore, useStore } from './cache/store.js';
import { chooseTsconfig, settingsFor } from './tsconfig/tsconfig.js';
import { freshModules, setModulesAside } from './modules/fresh.js';
import { importGraph } from './modules/graph.js';
import { prepareFiles } from './prepare.js';
import type { ProjectPaths } from './project-paths.js';
import { resolve } from './resolve/resolve.js';

export { evaluatingFile } from './modules/evaluate.js';
export { freshModules, setModulesAside } from './modules/fresh.js';
export { importGraph } from './modules/graph.js';
export { prepareFiles } from './prepare.js';
export { provideModules } from './modules/provided.js';
export { evaluatedCode, expectCoverage } from './modules/script.js';
export { cacheFolder } from './cache/store.js';

export interface LoaderOptions {
  root: string;
  /** One tsconfig for every file, in place of the nearest. A relative path starts from the root. */
  tsconfig?: string | undefined;
  cache: boolean;
}

supplySymbols();

let isStarted = false;
let configured: LoaderOptions | undefined;

/** Hooks into Node. That waits for the first import, so a script that only asserts is left as it is. */
export function startLoader(): void {
  if (isStarted) return;
  isStarted = true;
  lendModules(lender);
  adoptLoadedFiles();
  hookRequire();
  followBuiltinSyncs();
  mapStacks();
}

/** Says how files are loaded from now on. */
export function configureLoader(options: LoaderOptions): void {
  const tsconfig = options.tsconfig === undefined ? undefined : path.resolve(options.root, options.tsconfig);
  if (tsconfig !== undefined && !statOf(tsconfig)?.isFile()) {
    throw new UsageError(`The tsconfig ${options.tsconfig} is not a file. Looked for ${tsconfig}.`);
  }
  setProjectRoot(options.root);
  chooseTsconfig(tsconfig && realpathSync(tsconfig));
  useStore(options.cache);
  forgetDisk();
  configured = { root: options.root, tsconfig, cache: options.cache };
}

/** What `configureLoader` needs to make another process load files as this one does. */
export function loaderOptions(): LoaderOptions {
  return configured ?? { root: projectRoot(), cache: true };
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

/** The same for a path that has no link in it. A module that starts no async work is given, or throws, at once. */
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
    judgeEsPackages();
  } catch {
    // Packages that have not been judged only load more slowly.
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

  constructor(private readonly paths: ProjectPaths) {}

  /** What a specifier means in the project's root, as for `--import` and `--reporter`. */
  resolveFromRoot(specifier: string): string | undefined {
    return resolve(specifier, this.paths.absolute('package.json'), 'import');
  }

  importFromRoot(specifier: string): Promise<Namespace> {
    return importFor(specifier, this.paths.absolute('package.json'));
  }
}
