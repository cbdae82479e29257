import { types } from 'node:util';
import { isRef } from '../../model/values.js';
import type { Import } from '../compiled.js';
import { declarationOf, isElided } from './declared.js';
import { earlyEnum } from './enum-values.js';
import { missingExport } from './missing-export.js';
import { asNamespace, callableLike, exportedKeys, unlessUnset, type Namespace } from './namespace.js';
import { providedModule } from './provided.js';
import { activeSubstitutes } from './substitutes.js';
import type { Unit } from '../unit.js';

// What the imports and exports of a file do when it is compiled to CommonJS. It follows tsc's helpers.

const { defineProperty, getOwnPropertyDescriptor } = Object;

/** How a CommonJS file reaches other modules. */
export interface Requirer {
  require(from: Import): unknown;
  /** Whether an imported name that cannot exist is an error. From tsc's output it is `undefined`. */
  checksNames: boolean;
}

function isMock(exports: unknown): boolean {
  for (const substitute of activeSubstitutes()) if (substitute.exports === exports) return true;
  return false;
}

/** Whether the `default` of these exports is a default export. Otherwise they are that themselves. */
function hasRealDefault(exports: unknown): boolean {
  if (!isRef(exports)) return false;
  return (
    Boolean((exports as Namespace)['__esModule']) ||
    types.isModuleNamespaceObject(exports) ||
    ('default' in exports && isMock(exports))
  );
}

function passOn(target: object, name: string, source: object): void {
  if (!Object.hasOwn(target, name))
    defineProperty(target, name, { enumerable: true, get: () => (source as Namespace)[name] });
}

/** The exports with a `default`. For `import * as`, a function can also still be called. */
function withDefault(exports: unknown, { interop, values = [] }: Import): unknown {
  if (!interop || hasRealDefault(exports)) return exports;
  if (interop === 'default') return { default: exports };
  const view = asNamespace(typeof exports === 'function' ? callableLike(exports) : {});
  const names = isRef(exports) ? [...exportedKeys(exports), ...values.map(([name]) => name)] : [];
  for (const name of names) if (name !== 'default') passOn(view, name, exports as object);
  return defineProperty(view, 'default', { value: exports, enumerable: true });
}

function checkNames(file: string, from: Import, exports: Namespace, isClosed: boolean): void {
  for (const wanted of from.values ?? []) {
    if (wanted[0] in exports) continue;
    const found = isClosed ? 'missing' : declarationOf(from.specifier, file, wanted[0]);
    if (found === 'missing' || (found !== 'unknown' && found.isType))
      throw missingExport(file, from, wanted, Object.keys(exports), isMock(exports));
  }
  for (const wanted of from.maybeTypes ?? [])
    if (!(wanted[0] in exports) && declarationOf(from.specifier, file, wanted[0]) === 'missing')
      throw missingExport(file, from, wanted, Object.keys(exports), false);
}

/** The `exports` of the files that we have compiled. Those of a package may have getters that must not be read early. */
const ownExports = new WeakSet<object>();

/** In a cycle, a barrel may not have passed on a `const enum` yet. */
function withEarlyEnums(file: string, { specifier, values = [] }: Import, exports: Namespace): Namespace {
  let view = exports;
  for (const [name] of values) {
    if (unlessUnset(() => exports[name]) !== undefined) continue;
    const found = declarationOf(specifier, file, name);
    const early = typeof found === 'object' && earlyEnum(found);
    if (early) view = Object.create(view, { [name]: { get: () => exports[name] ?? early } });
  }
  return view;
}

/** The part of the loader that only a file compiled to CommonJS calls. */
export class CommonJsLinks {
  readonly #required = new Map<Import, unknown>();

  constructor(
    private readonly unit: Unit,
    private readonly exports: Namespace,
    private readonly requirer: Requirer,
  ) {}

  declare(names: string[]): void {
    defineProperty(this.exports, '__esModule', { value: true });
    ownExports.add(this.exports);
    const { file, facts } = this.unit;
    const passedOnTypes = facts.passedOn?.flatMap(([exported, specifier, name]) => {
      const found = typeof name === 'string' ? declarationOf(specifier, file, name) : 'unknown';
      return typeof found === 'object' && found.isType ? exported : [];
    });
    for (const name of names)
      if (!Object.hasOwn(this.exports, name) && !passedOnTypes?.includes(name))
        this.exports[name] = earlyEnum({ file, facts, name });
  }

  /** Exports a variable that the file assigns to later. */
  exportLive(name: string, read: () => unknown): void {
    const get = (): unknown => unlessUnset(read);
    const set = (value: unknown): unknown => defineProperty(this.exports, name, { value, writable: true });
    defineProperty(this.exports, name, { get, set, enumerable: true, configurable: true });
  }

  /** Runs one import, and returns what the file reads its names from. */
  require(index: number): unknown {
    const { file, facts } = this.unit;
    const from = facts.imports[index]!;
    const provided = providedModule(from.specifier)?.namespace;
    const raw = isElided(from, file) ? {} : (provided ?? this.requirer.require(from));
    const exports = withDefault(raw, from) as Namespace;
    if (this.requirer.checksNames && isRef(exports)) checkNames(file, from, exports, raw === provided || isMock(raw));
    this.#required.set(from, exports);
    for (const name of from.star ? Object.keys(raw as object) : [])
      if (name !== 'default') passOn(this.exports, name, raw as object);
    for (const [exported, name] of from.reexports ?? []) this.#reexport(from, exports, exported, name);
    return ownExports.has(exports) ? withEarlyEnums(file, from, exports) : exports;
  }

  imported(specifier: string, name: string): unknown {
    for (const [from, exports] of this.#required)
      if (from.specifier === specifier && name in Object(exports)) return (exports as Namespace)[name];
    return undefined;
  }

  #reexport(from: Import, source: Namespace, exported: string, name: string | undefined): void {
    const { exports, unit } = this;
    if (name === undefined) {
      exports[exported] = source;
    } else if (
      !(name in Object(source)) &&
      from.maybeTypes?.some(([each]) => each === name) &&
      !isValue(from, unit.file, name)
    ) {
      Reflect.deleteProperty(exports, exported);
    } else if (
      !unit.facts.exports?.includes(exported) &&
      getOwnPropertyDescriptor(exports, exported)?.configurable !== false
    ) {
      defineProperty(exports, exported, { enumerable: true, get: () => source[name] });
    }
  }
}

/** In a cycle, a name that is passed on with `export *` may be a value that is not there yet. */
function isValue({ specifier }: Import, file: string, name: string): boolean {
  const found = declarationOf(specifier, file, name);
  return typeof found === 'object' && !found.isType;
}
