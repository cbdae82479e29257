import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { isModuleNamespaceObject } from 'node:util/types';
import type { Adapter } from '../../load/modules/adapters.js';
import { asNamespace, viewOf, type Namespace } from '../../load/modules/namespace.js';
import { isRef } from '../../model/values.js';

/** Process-wide, since Node also reads each file for its names only once. */
const namesByFile = new Map<string, string[]>();

export function importNatively(id: string): Promise<Namespace> {
  return import(path.isAbsolute(id) ? pathToFileURL(id).href : id);
}

/** The names that Node gives to an importer of a builtin or a CommonJS package. */
async function namesOf(id: string): Promise<string[]> {
  if (!namesByFile.has(id)) namesByFile.set(id, Object.keys(await importNatively(id)));
  return namesByFile.get(id)!;
}

/** As in Node, the names keep the values that they have now, and cannot be spied on. */
function fixedNamespace(exports: Namespace, names: readonly string[], defaultExport: unknown): Namespace {
  const namespace = asNamespace();
  for (const name of names) {
    // A getter may warn that it is deprecated, so it is not called before the importer asks.
    const own = isRef(exports) ? Reflect.getOwnPropertyDescriptor(exports, name) : undefined;
    const get =
      name === 'default' ? () => defaultExport : own && 'value' in own ? () => own.value : () => exports?.[name];
    Reflect.defineProperty(namespace, name, { get, enumerable: true });
  }
  return namespace;
}

/** A builtin or a CommonJS file, as its two kinds of importer see it. */
export interface CommonJsViews {
  /** For a package that Node would load. */
  native: Namespace;
  /** For the project's files: `__esModule` marks a default export, and all members can be imported by name. */
  lenient: Namespace;
}

/** `isPackage` is false for a file that vitest evaluates itself, whose names can be spied on. */
export async function requireAsModule(id: string, importer: string, isPackage: boolean): Promise<CommonJsViews> {
  const exports = (path.isAbsolute(id) ? createRequire(importer)(id) : process.getBuiltinModule(id)) as Namespace;
  if (isModuleNamespaceObject(exports)) return { native: exports, lenient: exports };
  const native = fixedNamespace(exports, isPackage ? await namesOf(id) : ['default'], exports);
  const isTranspiled = isRef(exports) && '__esModule' in exports;
  const defaultExport = (isTranspiled && 'default' in exports ? exports['default'] : exports) as Namespace;
  if (!isPackage) return { native, lenient: viewOf(exports, () => defaultExport) };
  const lenient = new Proxy(isTranspiled ? exports : native, {
    get: (named, name) =>
      name === 'default' ? defaultExport : (Reflect.get(named, name) ?? Object(defaultExport)[name]),
    has: (named, name) => name === 'default' || name in named || name in Object(defaultExport),
  });
  return { native, lenient };
}

/** An assertion library whose checks count. `native` is there if it is CommonJS. */
export function adapted(native: Namespace | undefined, namespace: Namespace, adapt: Adapter): Namespace {
  const exports = native ? native['default'] : namespace;
  const counting = adapt(exports);
  if (counting === exports) return namespace;
  return native ? viewOf(counting, () => counting) : (counting as Namespace);
}
