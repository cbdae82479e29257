import { markWork } from '../model/async-work.js';
import { Promise } from '../model/originals.js';
import { savePackageBytecode } from './cache/packages.js';
import { cacheFolder, cacheStore } from './cache/store.js';
import { isCompiled, isTypeScript } from './files.js';
import { classifyEsPackages } from './hooks/es-packages.js';
import { installHooks } from './hooks/install.js';
import { evaluate } from './modules/evaluate.js';
import { evaluatingFile } from './modules/execute.js';
import { completeNamespace } from './modules/exports.js';
import { freshModules, setModulesAside } from './modules/fresh.js';
import { importGraph, loadedByPackages } from './modules/graph.js';
import { supplySymbols } from './modules/language.js';
import type { Namespace } from './modules/namespace.js';
import { usePackages } from './modules/package-sets.js';
import { importFrom, link, moduleAt, namespaceOf, registry } from './modules/registry.js';
import { dropCode } from './modules/script.js';
import { units } from './unit.js';
import { SourceModule } from './modules/source-module.js';
import { prepareFiles, prepareLateFiles } from './prepare.js';
import { findFile, realFile } from './resolve/find-file.js';
import { declaredFormat } from './resolve/manifest.js';
import { noSuchFile, notFound } from './resolve/not-found.js';
import { resolve } from './resolve/resolve.js';
import type { Project } from './root.js';
import { settingsOfFile } from './tsconfig/tsconfig.js';

supplySymbols();

/** Resolves, compiles and evaluates a project's files. Its modules are process-wide, as those of Node's loaders are. */
export class Loader {
  readonly resolver = { resolve, notFound, findFile, realFile, declaredFormat, tsconfigFor: settingsOfFile };
  readonly start = installHooks;
  readonly prepareFiles = prepareFiles;
  readonly prepareLateFiles = prepareLateFiles;
  readonly cacheFolder = cacheFolder;
  readonly dropCode = dropCode;
  readonly importGraph = importGraph;
  readonly loadedByPackages = loadedByPackages;
  readonly evaluatingFile = evaluatingFile;
  readonly freshModules = freshModules;
  readonly setModulesAside = setModulesAside;
  readonly usePackages = usePackages;

  constructor(private readonly project: Project) {}

  /** Does what `import(specifier)` would do in the file `importer`. */
  importFor(specifier: string, importer: string): Promise<Namespace> {
    installHooks();
    return importFrom(specifier, importer, declaredFormat(importer) !== 'module');
  }

  /** What a specifier means in the project's root, as for `--import` and `--reporter`. */
  resolveFromRoot(specifier: string): string | undefined {
    return resolve(specifier, this.project.absolute('package.json'), 'import');
  }

  importFromRoot(specifier: string): Promise<Namespace> {
    return this.importFor(specifier, this.project.absolute('package.json'));
  }

  /** Imports the file at an absolute path. The exports of a CommonJS file come by name, and whole as `default`. */
  async importFile(file: string): Promise<Namespace> {
    const real = realFile(file) ?? findFile(file, true);
    if (real === undefined) throw noSuchFile(file);
    installHooks();
    return namespaceOf(moduleAt(real, '', isTypeScript(real)), real);
  }

  /** The same for a real path. It returns or throws synchronously if the module starts no async work. */
  importRealFile(file: string): Namespace | Promise<Namespace> {
    installHooks();
    const module = units().trustingChecks(() => moduleAt(file, '', isTypeScript(file)));
    const mark = markWork();
    // Under isolation each test file links the same modules again. Only an import in a running test looks for changes.
    const linkOnce: typeof link = (each) => units().trustingChecks(() => link(each));
    const evaluating = module instanceof SourceModule ? evaluate(module, linkOnce) : module.load(file, true);
    if (!evaluating && markWork() === mark) return completeNamespace(module);
    return Promise.resolve(evaluating).then(() => namespaceOf(module, file));
  }

  /** The exports of each project file that has loaded. */
  *loadedExports(): Iterable<[file: string, exports: Namespace]> {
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

  /** Writes what was compiled to the cache. It never throws. */
  readonly saveCache = (): void => {
    try {
      classifyEsPackages();
    } catch {
      // Packages that have not been classified only load more slowly.
    }
    cacheStore().save();
    savePackageBytecode();
  };
}
