import { folderOf, isProjectFile, readText } from '../../load/files.js';
import { noteImport } from '../../load/modules/graph.js';
import { adapterFor } from '../../load/modules/adapters.js';
import { providedExports } from '../../load/modules/provided.js';
import type { Factory } from '../../load/modules/script.js';
import type { Dependency } from '../../load/modules/source-module.js';
import type { Unit } from '../../load/unit.js';
import { UserError } from '../../model/errors.js';
import { loaderFor } from './compiled-imports.js';
import { EsModules } from './es-modules.js';
import { manualMockOf, MockChoices } from './mocks.js';
import type { JestProject } from './project.js';
import type { Realm } from './realm.js';
import { copyOfModule, readOnlyCache, requireFor } from './require.js';
import type { Resolution, Resolver } from './resolver.js';
import { TAKES_JEST } from './transformers.js';
import type { Methods } from './types.js';

/** The modules and the mocks that have loaded. `resetModules` and `isolateModules` start a new one. */
class Registry {
  readonly modules = new Map<string, NodeJS.Module>();
  readonly mocks = new Map<string, unknown>();
  readonly esModules = new Map<string, Dependency>();
}

/** jest's `require` for one test file. Every module, packages too, is evaluated anew in the file's own realm. */
export class Modules {
  readonly choices: MockChoices;
  readonly onGenerate: ((file: string, mock: unknown) => unknown)[] = [];
  /** The exports of `@jest/globals`, except `jest`. */
  globals: object = {};
  /** Makes the `jest` object of a module. */
  jestFor!: (file: string) => Methods;
  registry = new Registry();
  readonly cache = readOnlyCache(() => this.registry.modules);
  /** The test file's own module. */
  main: NodeJS.Module | undefined;
  /** The registry that `isolateModules` has set aside. Its mocks are still in use. */
  #outer: Registry | undefined;
  readonly #shapes = new Map<string, unknown>();
  #nodeModule: object | undefined;
  #esModules: EsModules | undefined;

  constructor(
    readonly project: JestProject,
    readonly realm: Realm,
    readonly resolver: Resolver,
    private readonly testFile: string,
  ) {
    this.choices = new MockChoices(project.config);
  }

  require(from: string, name: string): unknown {
    if (name === '@jest/globals') return { ...this.globals, jest: this.jestFor(from), __esModule: true };
    if (this.project.isProvided(name)) return providedExports(name);
    const resolution = this.#resolve(from, name);
    if (this.choices.isMocked(from, resolution)) return this.#mock(from, resolution);
    const exports = this.#actual(from, resolution);
    // This makes the checks of chai and similar libraries count. Those of `expect` are counted by the test file.
    return (name === 'expect' ? undefined : adapterFor(name, from))?.(exports) ?? exports;
  }

  requireActual(from: string, name: string): unknown {
    return this.#actual(from, this.#resolve(from, name));
  }

  requireMock(from: string, name: string): unknown {
    return this.#mock(from, this.#resolve(from, name));
  }

  generateMock(from: string, name: string): unknown {
    return this.#generate(from, this.#resolve(from, name));
  }

  /** Loads a test file, or one that the configuration names. The exports are boxed, since they may have a `then`. */
  async import(file: string): Promise<[exports: unknown]> {
    if (file !== this.testFile) noteImport(this.testFile, file, file);
    return [this.project.isEsModule(file) ? await this.esModules().import(this.testFile, file) : this.load(file)];
  }

  /** The key of a module's mock. The module must exist, unless the mock is virtual or hand-written. */
  idOf(from: string, name: string, isVirtual = false): string {
    const { id, error, manualMock } = this.resolver.resolve(from, name);
    if (error && !isVirtual && !manualMock && !this.choices.factories.has(id)) throw error;
    return id;
  }

  esModules(): EsModules {
    return (this.#esModules ??= new EsModules(this));
  }

  reset(): void {
    this.registry = new Registry();
    this.#outer = undefined;
  }

  isolate(body: () => void): void {
    const leave = this.#enterIsolation();
    try {
      body();
    } finally {
      leave();
    }
  }

  async isolateAsync(body: () => Promise<void>): Promise<void> {
    const leave = this.#enterIsolation();
    try {
      await body();
    } finally {
      leave();
    }
  }

  /** The exports of a real file. */
  load(file: string, from?: string): unknown {
    const { modules } = this.registry;
    const known = modules.get(file);
    if (known) return known.exports;
    const module = this.#newModule(file, from);
    modules.set(file, module);
    try {
      return this.#evaluate(module);
    } catch (error) {
      modules.delete(file);
      throw error;
    }
  }

  #enterIsolation(): () => void {
    if (this.#outer) throw new UserError('jest.isolateModules cannot be called inside another jest.isolateModules.');
    this.#outer = this.registry;
    this.registry = new Registry();
    return () => {
      this.registry = this.#outer ?? this.registry;
      this.#outer = undefined;
    };
  }

  #resolve(from: string, name: string): Resolution {
    const resolution = this.resolver.resolve(from, name);
    if (isProjectFile(from)) noteImport(from, name, resolution.file);
    return resolution;
  }

  #actual(from: string, { builtin, file, error }: Resolution): unknown {
    if (builtin) return this.#builtin(builtin);
    if (!file) throw error;
    return this.load(file, from);
  }

  #mock(from: string, resolution: Resolution): unknown {
    const { id } = resolution;
    const { mocks } = this.registry;
    const holder = mocks.has(id) ? mocks : this.#outer?.mocks;
    if (holder?.has(id)) return holder.get(id);
    const factory = this.choices.factories.get(id);
    const manual = factory ? undefined : manualMockOf(resolution);
    if (manual) noteImport(from, manual, manual);
    // Importing a mock's file by its path gives the same instance only if `jest.mock` was not called for it.
    if (manual && !this.choices.explicit.get(id) && !this.choices.isAutomatic) return this.load(manual, from);
    const mock = factory
      ? factory()
      : manual
        ? this.#evaluate(this.#newModule(manual, from))
        : this.#generate(from, resolution);
    mocks.set(id, mock);
    return mock;
  }

  /** An automatic mock. The real module loads in a registry of its own, only to show its shape. */
  #generate(from: string, resolution: Resolution): unknown {
    const { moduleMocker } = this.realm.environment;
    const { id, file = id } = resolution;
    if (!this.#shapes.has(id)) {
      // The module may require itself through a cycle.
      this.#shapes.set(id, moduleMocker.getMetadata({}));
      const { registry } = this;
      this.registry = new Registry();
      try {
        this.#shapes.set(id, moduleMocker.getMetadata(this.#actual(from, resolution)));
      } finally {
        this.registry = registry;
      }
    }
    const shape = this.#shapes.get(id);
    if (!shape) throw new UserError(`Cannot make an automatic mock of ${file}. Give jest.mock a factory.`);
    return this.onGenerate.reduce((mock, change) => change(file, mock), moduleMocker.generateFromMetadata(shape));
  }

  #builtin(name: string): unknown {
    const bare = name.replace(/^node:/, '');
    if (bare === 'process') return this.realm.global.process;
    return bare === 'module' ? (this.#nodeModule ??= copyOfModule(this)) : require(name);
  }

  #newModule(file: string, from?: string): NodeJS.Module {
    const parent = (from !== undefined && this.registry.modules.get(from)) || null;
    const exports = this.realm.newObject();
    const fields = {
      id: file,
      filename: file,
      path: folderOf(file),
      exports,
      parent,
      loaded: false,
      children: [],
      paths: [],
    };
    const module = fields as unknown as NodeJS.Module;
    if (file === this.testFile) this.main = module;
    return module;
  }

  #evaluate(module: NodeJS.Module): unknown {
    const file = module.filename;
    if (file.endsWith('.node')) module.exports = require(file);
    else if (file.endsWith('.json') && !this.project.transformers.runsItself(file))
      module.exports = this.realm.global.JSON.parse(readText(file));
    else if (this.project.isEsModule(file)) module.exports = this.esModules().require(file);
    else this.#runCommonJs(module, this.project.transformers.unitOf(file, 'commonjs'));
    module.loaded = true;
    return module.exports;
  }

  #runCommonJs(module: NodeJS.Module, unit: Unit): void {
    const { filename: file, exports } = module;
    const evaluated = this.realm.factoryOf(unit);
    const jest = unit.code.startsWith(TAKES_JEST) && this.jestFor(file);
    const factory = jest
      ? (evaluated(this.project.config.injectGlobals ? jest : undefined, jest) as Factory)
      : evaluated;
    const loader = unit.facts.asIs ? undefined : loaderFor(this, unit, exports);
    module.require = requireFor(this, file);
    factory.call(exports, loader, exports, module.require, module, file, module.path);
  }
}
