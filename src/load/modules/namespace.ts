import { isRef } from '../../model/values.js';

const { defineProperty, getOwnPropertyDescriptor } = Reflect;

/** What an importer reads a module's exports from. */
export type Namespace = Record<string, unknown>;

export function asNamespace(exports: object = Object.create(null)): Namespace {
  defineProperty(exports, Symbol.toStringTag, { value: 'Module' });
  return exports as Namespace;
}

/** Makes `name` in a namespace always read as it does in `source`. */
export function forward(namespace: Namespace, name: string, source: object): void {
  defineProperty(namespace, name, { get: () => (source as Namespace)[name], enumerable: true, configurable: true });
}

/** Puts what a file exports by syntax among what it exports by assignment, which may then replace it, as from tsc. */
export function exportInto(assigned: Namespace, declared: object): Namespace {
  for (const name of Object.keys(declared)) {
    defineProperty(assigned, name, {
      get: () => unlessUnset(() => (declared as Namespace)[name]),
      set: (value) => defineProperty(assigned, name, { value, writable: true }),
      enumerable: true,
      configurable: true,
    });
  }
  defineProperty(assigned, '__esModule', { value: true, writable: true });
  return assigned;
}

/** Reads an export, which is `undefined` if its declaration has not run yet. */
export function unlessUnset(read: () => unknown): unknown {
  try {
    return read();
  } catch (error) {
    if (error instanceof ReferenceError) return undefined;
    throw error;
  }
}

/** A function that acts as `exported`, and can be given members without changing it. */
function standingFor(exported: Function): object {
  function callable(this: unknown, ...args: unknown[]): unknown {
    const made: unknown = new.target;
    if (!made) return Reflect.apply(exported, this, args);
    return Reflect.construct(exported, args, made === callable ? exported : new.target);
  }
  callable.prototype = exported.prototype;
  return Object.setPrototypeOf(callable, exported);
}

/**
 * A namespace over CommonJS exports, with the given default export. With `interop`, that of a function can be called,
 * as `import * as request` can be without `esModuleInterop`.
 */
export function viewOf(exports: unknown, readDefault: () => unknown, interop = false): Namespace {
  const namespace = asNamespace(interop && typeof exports === 'function' ? standingFor(exports) : undefined);
  const hasNames = isRef(exports) && !Array.isArray(exports) && !ArrayBuffer.isView(exports);
  for (const name of hasNames ? Object.keys(exports) : []) forward(namespace, name, exports as object);
  defineProperty(namespace, 'default', { get: readDefault, enumerable: true, configurable: true });
  return namespace;
}

/** Fixes a view's names at their present values, as Node does for a builtin. Lazy members stay lazy. */
export function copyValues(namespace: Namespace, exports: object): void {
  for (const name of Object.keys(exports)) {
    const descriptor = getOwnPropertyDescriptor(exports, name)!;
    if ('value' in descriptor) defineProperty(namespace, name, { ...descriptor, writable: false, configurable: true });
  }
}
