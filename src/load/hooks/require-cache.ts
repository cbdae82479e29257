import Module from 'node:module';
import { isTypeScript } from '../files.js';
import { declaredFormat } from '../resolve/manifest.js';
import { unlessUnset } from '../modules/namespace.js';
import type { Dependency, SourceModule } from '../modules/source-module.js';

// To tsc, a file with module syntax in a CommonJS package is CommonJS, and tests reload such a file by deleting it from
// `require.cache`. So it is listed there, and its instance is given up once it no longer is.

const listed = new WeakMap<Dependency, NodeJS.Module>();

/** What `require` gives for a module that has run. */
export function requiredExports({ namespace }: SourceModule): unknown {
  Reflect.defineProperty(namespace, '__esModule', { value: true });
  return 'module.exports' in namespace ? namespace['module.exports'] : namespace;
}

export function cacheOnceRun(instance: SourceModule): void {
  const { file, resume } = instance;
  instance.resume = () => {
    resume();
    const fields = { filename: file, loaded: true, exports: requiredExports(instance) };
    listed.set(instance, (require.cache[file] ??= Object.assign(new Module(file), fields)));
  };
}

const readEarly = new WeakSet<SourceModule>();

/** In a cycle, tsc's CommonJS gives `undefined` for an export that is not set yet, where an ES module throws. */
export function readEarlyAsUndefined(instance: SourceModule): void {
  const { file, namespace } = instance;
  if (readEarly.has(instance) || !isTypeScript(file) || declaredFormat(file) === 'module') return;
  readEarly.add(instance);
  for (const [name, { get }] of Object.entries(Object.getOwnPropertyDescriptors(namespace))) {
    if (get) Reflect.defineProperty(namespace, name, { get: () => unlessUnset(get) });
  }
}

export function isDeleted(instance: Dependency): boolean {
  const module = listed.get(instance);
  return module !== undefined && require.cache[module.filename] !== module;
}
