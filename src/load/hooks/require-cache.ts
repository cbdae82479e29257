import Module from 'node:module';
import { completeNamespace, wholeNamespace } from '../modules/exports.js';
import { forward, asNamespace, makePrintable, sealedView } from '../modules/namespace.js';
import type { SourceModule } from '../modules/source-module.js';

// In a CommonJS package, tests reload a file by deleting it from `require.cache`. So an ES module in such a package is
// listed there too, and its instance is given up once it no longer is.

const listed = new WeakMap<SourceModule, NodeJS.Module>();

/** What `require` gives for an ES module: its namespace, marked so that compiled code finds its default export. */
export function requiredExports(instance: SourceModule): unknown {
  const namespace = completeNamespace(instance);
  if ('module.exports' in namespace) return namespace['module.exports'];
  if (!('default' in namespace) || '__esModule' in namespace) return wholeNamespace(instance);
  const marked = asNamespace({ __proto__: null, __esModule: true });
  for (const name of Object.keys(namespace)) forward(marked, name, namespace);
  return makePrintable(sealedView(() => marked));
}

export function cacheOnceRun(instance: SourceModule): void {
  const { file, resume } = instance;
  instance.resume = () => {
    resume();
    const fields = { filename: file, loaded: true, exports: requiredExports(instance) };
    listed.set(instance, (require.cache[file] ??= Object.assign(new Module(file), fields)));
  };
}

export function isDeleted(instance: SourceModule): boolean {
  const module = listed.get(instance);
  return module !== undefined && require.cache[module.filename] !== module;
}
