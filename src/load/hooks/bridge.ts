import { fileURLToPath } from 'node:url';
import { Promise, setImmediate } from '../../model/originals.js';
import { plan, waitsForPackage } from '../modules/evaluate.js';
import { completeNamespace, exportedNames } from '../modules/exports.js';
import { isTypeScript } from '../files.js';
import { willCompile } from '../transform.js';
import { adopted, Foreign, isImporting } from '../modules/foreign.js';
import { linkedToPackages, noteLoadByPackage } from '../modules/graph.js';
import type { ModuleBridge } from './import-hook.js';
import { unlessUnset } from '../modules/namespace.js';
import { link, moduleAt, namespaceOf, queryOf } from '../modules/registry.js';
import { SourceModule } from '../modules/source-module.js';

/** The packages that Node still has to load for a module. */
function unloadedPackages(module: SourceModule): Foreign[] {
  return plan(module, link).flatMap((step) => (step.module instanceof Foreign ? step.module : []));
}

/** Whether a module still waits for a package after one turn of the event loop, which means an import cycle. */
async function isInCycle(module: SourceModule): Promise<boolean> {
  if (waitsForPackage(module)) await new Promise((resolve) => setImmediate(resolve));
  return waitsForPackage(module);
}

/** Gives packages that import a project file the instance that the tests have. */
export const bridge: ModuleBridge = {
  shapeOf(file) {
    noteLoadByPackage(file);
    if (!willCompile(file) || adopted.has(file)) return undefined;
    const module = moduleAt(file, '', isTypeScript(file));
    if (!(module instanceof SourceModule)) {
      void module.load(file, false);
      return { names: Object.keys(module.namespace!), packages: [] };
    }
    const packages = unloadedPackages(module).filter((each) => isImporting() && each.isEsModule);
    return { names: exportedNames(module), packages: packages.map(({ id }) => id) };
  },

  onLinked: (file) => void linkedToPackages.add(file),

  async load(url, packages, take) {
    const file = fileURLToPath(url);
    const module = moduleAt(file, queryOf(url, file), isTypeScript(file));
    const share = (): void => take((name) => unlessUnset(() => completeNamespace(module)[name]));
    if (module instanceof SourceModule && (await isInCycle(module))) {
      // As with ES modules, the package runs first, and sees only hoisted functions until the module has run too.
      module.onRun = share;
    } else {
      if (module instanceof SourceModule && packages.size > 0) {
        for (const each of unloadedPackages(module)) each.namespace = packages.get(each.id);
      }
      await namespaceOf(module, file);
    }
    share();
  },
};
