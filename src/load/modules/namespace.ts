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

/**
 * A view that acts as a module namespace object does: its names are sorted, they look like data properties, and
 * nothing can be changed. `exports` gives the getters.
 */
export function sealedView(exports: () => Namespace): Namespace {
  const live = exports();
  // A proxy may only report what its target has, so the names are copied there at the first question about them.
  const target = asNamespace();
  const refresh = (key: string | symbol): Namespace => {
    if (Reflect.isExtensible(target)) {
      for (const name of Object.keys(exports()).sort()) target[name] = undefined;
      Object.seal(target);
    }
    if (typeof key === 'string' && key in target) target[key] = live[key];
    return target;
  };
  const sealed = (): Namespace => refresh(Symbol.toStringTag);
  return new Proxy(target, {
    get: (_, key) => live[key as string],
    has: (_, key) => key in live,
    set: () => false,
    ownKeys: () => [...Object.keys(sealed()).sort(), Symbol.toStringTag],
    getOwnPropertyDescriptor: (_, key) => getOwnPropertyDescriptor(refresh(key), key),
    defineProperty: (_, key, wanted) =>
      key in refresh(key) &&
      (typeof key === 'symbol' || wanted.writable !== false) &&
      (!('value' in wanted) || Object.is(wanted.value, live[key as string])) &&
      defineProperty(target, key, wanted),
    deleteProperty: (_, key) => !(key in sealed()),
    setPrototypeOf: (_, prototype) => prototype === null,
    isExtensible: () => Reflect.isExtensible(sealed()),
    preventExtensions: () => Reflect.preventExtensions(sealed()),
  });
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

/** The names that CommonJS exports have. Those that `Object.defineProperty` makes need not be enumerable. */
export function exportedKeys(exports: object): string[] {
  if (Array.isArray(exports) || ArrayBuffer.isView(exports)) return [];
  return typeof exports === 'function' ? Object.keys(exports) : Object.getOwnPropertyNames(exports);
}

/** A function that acts as `exported`, and can be given members without changing it. */
export function callableLike(exported: Function): object {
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
  const namespace = asNamespace(interop && typeof exports === 'function' ? callableLike(exports) : undefined);
  for (const name of isRef(exports) ? exportedKeys(exports) : []) forward(namespace, name, exports as object);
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

/** Node prints the target of a proxy without asking its traps. This puts the present values there. */
export function makePrintable(view: Namespace): Namespace {
  unlessUnset(() => Object.keys(view));
  return view;
}
