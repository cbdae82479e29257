import type { Context as VmContext } from 'node:vm';
import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { DEFAULT_SETTINGS } from '../../load/tsconfig/settings.js';
import { folderOf } from '../../load/files.js';
import { evaluateIn, type Factory } from '../../load/modules/script.js';
import { unitOf, type Unit, type Variant } from '../../load/unit.js';
import { withoutFsSpies } from '../packages.js';
import type { Environment, Global } from './types.js';

/** The libraries that ask `instanceof` of the tests' values, or that keep state for one file. The others are shared. */
const PER_REALM =
  /^(?:expect|pretty-format|jest-(?:matcher-utils|diff|get-type|snapshot)|@jest\/(?:expect-utils|get-type|snapshot-utils))$/;

const AS_IS: Variant = {
  name: "jest's library",
  format: 'commonjs',
  asIsUnless: [],
  settings: DEFAULT_SETTINGS.compile,
  rewrites: [],
  transform: () => undefined,
};

/** What the realms share of jest's libraries: their compiled files, and what their specifiers mean. */
export class Libraries {
  readonly #units = new Map<string, Unit>();
  readonly #resolved = new Map<string, string>();

  unitOf(file: string): Unit {
    if (!this.#units.has(file)) this.#units.set(file, unitOf(file, AS_IS));
    return this.#units.get(file)!;
  }

  resolve(from: string, name: string): string {
    const key = `${folderOf(from)}\0${name}`;
    if (!this.#resolved.has(key)) this.#resolved.set(key, isBuiltin(name) ? name : createRequire(from).resolve(name));
    return this.#resolved.get(key)!;
  }
}

/** The `vm` context of one test file, with the instances of jest's own libraries in it. */
export class Realm {
  readonly global: Global;
  readonly #context: VmContext;
  readonly #Object: ObjectConstructor;
  readonly #loaded = new Map<string, { exports: unknown }>();

  constructor(
    readonly environment: Environment,
    private readonly libraries: Libraries,
  ) {
    this.global = environment.global;
    this.#context = environment.getVmContext()!;
    this.#Object = this.global['Object'] as ObjectConstructor;
  }

  /** An empty object whose prototype is this realm's. */
  newObject(): object {
    return new this.#Object();
  }

  factoryOf(unit: Unit): Factory {
    return evaluateIn(this.#context, unit);
  }

  /** The exports of a file of jest. No mock reaches it, and `resetModules` leaves it alone. */
  library<Exports>(file: string): Exports {
    let module = this.#loaded.get(file);
    if (module) return module.exports as Exports;
    this.#loaded.set(file, (module = { exports: this.newObject() }));
    const resolve = (name: string): string => this.libraries.resolve(file, name);
    const requireHere = (name: string): unknown => {
      const isHere = name.startsWith('.') ? resolve(name).endsWith('.js') : PER_REALM.test(name);
      return isHere
        ? this.library(resolve(name))
        : withoutFsSpies(() => require(path.isAbsolute(name) ? name : resolve(name)));
    };
    const factory = this.factoryOf(this.libraries.unitOf(file));
    factory.call(
      module.exports,
      undefined,
      module.exports,
      Object.assign(requireHere, { resolve }),
      module,
      file,
      folderOf(file),
    );
    return module.exports as Exports;
  }
}
