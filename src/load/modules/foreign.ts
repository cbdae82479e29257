import Module, { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import { isRef } from '../../model/values.js';
import { expectEsModule } from '../hooks/es-packages.js';
import { isCompiled, isProjectFile } from '../files.js';
import { expectImports } from '../hooks/import-hook.js';
import { declaredFormat } from '../resolve/manifest.js';
import type { Adapter } from './adapters.js';
import { asNamespace, copyValues, forward, viewOf, type Namespace } from './namespace.js';

let importsUnderWay = 0;

/** Whether Node is loading an ES module for us. */
export function isImporting(): boolean {
  return importsUnderWay > 0;
}

/** For an error that a top-level await caused: what to wait for, before the `require` can be tried again. */
export const retries = new WeakMap<object, () => Promise<unknown>>();

/** A module whose exports are known only once it has loaded: one that Node loads, or a mock. */
export class Foreign {
  namespace: Namespace | undefined;
  #exports: unknown;
  #module: NodeJS.Module | undefined;

  constructor(
    /** A path, a URL, or a builtin's name. */
    readonly id: string,
    /** Whether its importer is CommonJS to tsc, for which `__esModule` marks a real default export. */
    private readonly interop = false,
    private readonly adapt?: Adapter,
    /** For an ES module, the end of a URL that asks for another instance. */
    private readonly query = '',
  ) {}

  /** One that needs no loading. */
  static of(id: string, exports: unknown, namespace: Namespace): Foreign {
    const foreign = new Foreign(id);
    foreign.#exports = exports;
    foreign.namespace = namespace;
    return foreign;
  }

  /** Whether it has been deleted from `require.cache`. To an ES module, that makes no difference. */
  get isDeleted(): boolean {
    return this.interop && this.#module !== undefined && require.cache[this.id] !== this.#module;
  }

  /** What `require` gives, once it has loaded. */
  get exports(): unknown {
    return this.#exports;
  }

  get isEsModule(): boolean {
    return /\.(?:m?js|m?ts)$/.test(this.id) && isEsModule(this.id);
  }

  /** Loads it; the result is a promise only if `mayWait` and it is an ES module. */
  load(importer: string, mayWait: boolean): Promise<void> | undefined {
    if (this.namespace) return undefined;
    const isUrl = this.id.startsWith('data:');
    if (mayWait && (isUrl || this.isEsModule)) return this.#import(isUrl);
    try {
      const exports: unknown = createRequire(importer)(this.id);
      if (types.isModuleNamespaceObject(exports)) expectImports();
      this.#take(exports);
    } catch (error) {
      // From a file that we compile, the error is about something that it requires, and `import` would come back here.
      const isAsync = (error as NodeJS.ErrnoException)?.code === 'ERR_REQUIRE_ASYNC_MODULE' && !isCompiled(this.id);
      if (mayWait && isAsync) return this.#import(false);
      const wait = mayWait ? retries.get(error as Error) : undefined;
      if (wait) return wait().then(() => this.load(importer, true));
      throw error;
    }
    return undefined;
  }

  async #import(isUrl: boolean): Promise<void> {
    if (!isUrl) expectEsModule(this.id);
    importsUnderWay++;
    try {
      this.#take(await import(isUrl ? this.id : pathToFileURL(this.id).href + this.query));
    } finally {
      importsUnderWay--;
    }
  }

  #take(loaded: unknown): void {
    const exports = (this.#exports = this.adapt ? this.adapt(loaded) : loaded);
    if (types.isModuleNamespaceObject(loaded)) {
      this.namespace = exports === loaded ? (loaded as Namespace) : asNamespace(exports as Namespace);
      return;
    }
    const module = (this.#module = require.cache[this.id]);
    // In a cycle, a CommonJS module may yet replace its exports.
    const current = module && !module.loaded ? (): unknown => module.exports : (): unknown => exports;
    const isTranspiled = this.interop && isRef(exports) && (exports as Namespace)['__esModule'];
    this.namespace = isTranspiled ? (exports as Namespace) : viewOf(exports, current, this.interop);
  }

  /** Whether it exports the name, which then can be read from `namespace`. */
  provides(name: string): boolean {
    const namespace = this.namespace!;
    if (name in namespace) return true;
    const exports = this.#exports;
    if (!isRef(exports) || !(name in exports || this.#module?.loaded === false)) return false;
    if (namespace !== exports) forward(namespace, name, exports);
    return true;
  }
}

/** Project files that Node had loaded before we started. They stay Node's, so that there is one of each. */
export const adopted = new Set<string>();

function isEsModule(file: string): boolean {
  if (adopted.has(file)) return !require.cache[file];
  return !isProjectFile(file) && declaredFormat(file) === 'module';
}

const adapted = new Map<string, Foreign>();

/** A library or a builtin as its adapter gives it out. */
export function adaptedModule(id: string, interop: boolean, adapt: Adapter): Foreign {
  const key = `${interop} ${id}`;
  if (!adapted.has(key)) adapted.set(key, new Foreign(id, interop, adapt));
  return adapted.get(key)!;
}

const builtins = new Map<string, Foreign>();
const copies = new Map<object, Namespace>();

/** To an ES module, a builtin's named exports keep their values until `syncBuiltinESMExports` is called. */
export function builtin(id: string, interop: boolean): Foreign {
  const key = `${interop} ${id}`;
  let foreign = builtins.get(key);
  if (foreign) return foreign;
  const exports = require(id) as object;
  const namespace = viewOf(exports, () => exports, interop);
  if (!interop) {
    copyValues(namespace, exports);
    copies.set(exports, namespace);
  }
  builtins.set(key, (foreign = Foreign.of(id, exports, namespace)));
  return foreign;
}

/** Lets the ES modules that import a builtin by name see what `target` now holds, if it is a builtin's exports. */
export function syncBuiltin(target: object): void {
  const namespace = copies.get(target);
  if (namespace) copyValues(namespace, target);
}

export function followBuiltinSyncs(): void {
  const sync = Module.syncBuiltinESMExports;
  Module.syncBuiltinESMExports = function syncBuiltinESMExports(): void {
    sync();
    for (const exports of copies.keys()) syncBuiltin(exports);
  };
}
