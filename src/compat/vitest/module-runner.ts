import { AsyncLocalStorage } from 'node:async_hooks';
import path from 'node:path';
import { isProjectFile, isSource, isTypeScript, readText } from '../../load/files.js';
import { adapterFor } from '../../load/modules/adapters.js';
import { noteImport } from '../../load/modules/graph.js';
import { asNamespace, type Namespace } from '../../load/modules/namespace.js';
import { providedExports } from '../../load/modules/provided.js';
import { declaredFormat } from '../../load/resolve/manifest.js';
import { notFound } from '../../load/resolve/not-found.js';
import { resolve } from '../../load/resolve/resolve.js';
import { UserError } from '../../model/errors.js';
import { Promise } from '../../model/originals.js';
import type { Place } from '../../model/result.js';
import type { Assets } from './assets.js';
import type { Compiler } from './compiler.js';
import { evaluateModule, type Request } from './evaluate.js';
import { adapted, importNatively, requireAsModule } from './interop.js';
import type { Resolver } from './resolver.js';
import { asShared } from './isolation.js';

/** How packages usually name a build that has module syntax, but that Node would take for CommonJS. */
const ES_BUILD = /\.(?:\w+-)?esm?(?:-\w+)?\.js$|[\\/]esm?[\\/]/;

export interface ModuleOptions {
  compiler: Compiler;
  /** Exports that take the place of a package, by specifier. */
  provided?: Record<string, object>;
  /** Whether a package's file is loaded by Node, once for the process. */
  isShared(file: string): boolean;
  resolver?: Resolver;
  assets?: Assets;
  /** What to add to the `import.meta` of a project's file. */
  metaFor?(file: string): object;
}

interface Instance {
  /** It is there before the module has finished, for the importers in a cycle. */
  namespace?: Namespace;
  loading: Promise<Namespace>;
  isDone: boolean;
  waitsFor: Set<Instance>;
}

/** The module that the running code is loading. Process-wide, because each of these slows every promise. */
const loading = new AsyncLocalStorage<Instance>();

/**
 * The modules of one test file. As under vitest, a module's imports are awaited one after another, so a mock's factory
 * may be async; a name that is not exported is `undefined`; and the exports of the project's files can be spied on.
 * ES packages are evaluated here too, since Node cannot load one again.
 */
export class ModuleRunner {
  /** Returns what stands in for a module, if it is mocked. */
  standInFor: (request: Request) => Promise<Namespace> | undefined = () => undefined;
  readonly #instances = new Map<string, Instance>();
  readonly #projectIds = new Set<string>();
  /** CommonJS packages and builtins, as ES packages see them. */
  readonly #nativeViews = new Map<string, Namespace>();

  constructor(private readonly options: ModuleOptions) {}

  request(specifier: string, from: string | Place, isFromPackage = false): Request {
    const place = typeof from === 'string' ? { file: from } : from;
    if (specifier.startsWith('data:'))
      return { specifier, from: place, file: specifier, query: '', id: specifier, isFromPackage };
    const [, name = '', query = ''] =
      (specifier.startsWith('file:') ? /^([^?#]*)(.*)$/s : /^(.[^?]*)(.*)$/s).exec(specifier) ?? [];
    const { resolver } = this.options;
    const file = resolver ? resolver.resolve(name, place.file, isFromPackage) : resolve(name, place.file, 'import');
    if (!isFromPackage) noteImport(place.file, name, file);
    return { specifier, from: place, file, query, id: (file ?? name) + query, isFromPackage };
  }

  /** What an `import` gives: a mock, or the module. */
  async import(request: Request): Promise<Namespace> {
    const provided = this.options.provided?.[request.specifier] ?? providedExports(request.specifier);
    return (
      (provided as Namespace) ?? (request.isFromPackage ? undefined : this.standInFor(request)) ?? this.load(request)
    );
  }

  importFile(file: string, isEntry = false): Promise<Namespace> {
    return this.load({
      specifier: file,
      from: { file },
      file,
      query: '',
      id: file,
      isFromPackage: false,
      isEntry,
    });
  }

  /** The module itself, even if it is mocked. */
  async load(request: Request): Promise<Namespace> {
    const { specifier, from, file, id, isFromPackage } = request;
    if (file === undefined) throw notFound(specifier, from, 'import');
    if (isFromPackage && path.isAbsolute(file) && !isSource(file) && !/\.(?:json|node)$/.test(file))
      throw needsInlining(request);
    const isPackage = !isProjectFile(file) && !this.#isInlined(file, isFromPackage);
    if (!isPackage) this.#projectIds.add(id);
    const namespace = await this.once(id, (instance) => this.#evaluate(request, file, isPackage, instance));
    if (isFromPackage) return this.#nativeViews.get(id) ?? namespace;
    const adapt = isPackage ? adapterFor(specifier, from.file) : undefined;
    return adapt ? adapted(this.#nativeViews.get(id), namespace, adapt) : namespace;
  }

  /** Makes a module at its first import. An importer that the module is itself waiting for gets it unfinished. */
  async once(key: string, make: (instance: Instance) => Promise<Namespace>): Promise<Namespace> {
    const known = this.#instances.get(key);
    if (known?.isDone) return known.loading;
    if (known?.namespace && this.isWaitingForUs(key)) return known.namespace;
    const instance = known ?? ({ isDone: false, waitsFor: new Set() } as Instance);
    loading.getStore()?.waitsFor.add(instance);
    if (known) return known.loading;
    this.#instances.set(key, instance);
    const start = (): Promise<Namespace> => Promise.resolve(instance).then(make);
    return (instance.loading = loading.run(instance, start).finally(() => (instance.isDone = true)));
  }

  /** Whether a module cannot finish before the running code does. */
  isWaitingForUs(key: string): boolean {
    const start = this.#instances.get(key);
    const reached = new Set(start && !start.isDone ? [start] : []);
    for (const { waitsFor } of reached) for (const next of waitsFor) if (!next.isDone) reached.add(next);
    return reached.has(loading.getStore()!);
  }

  /** `vi.resetModules`: the project's files are evaluated anew. Packages and mocks stay. */
  reset(): void {
    for (const id of this.#projectIds) this.#instances.delete(id);
  }

  /** The imports that have started and not finished. */
  unfinished(): Promise<unknown>[] {
    return [...this.#instances].flatMap(([key, each]) => (each.isDone || this.isWaitingForUs(key) ? [] : each.loading));
  }

  #isInlined(file: string, isFromPackage: boolean): boolean {
    if (isFromPackage || !path.isAbsolute(file) || this.options.isShared(file)) return false;
    const isEsBuild = declaredFormat(file) !== 'module' && file.endsWith('.js') && ES_BUILD.test(file);
    return isTypeScript(file) || isEsBuild || (this.options.resolver?.isInlined(file) ?? false);
  }

  async #evaluate(request: Request, file: string, isPackage: boolean, instance: Instance): Promise<Namespace> {
    const { options } = this;
    if (file.startsWith('data:')) return importNatively(file);
    if (!path.isAbsolute(file)) return this.#require(request, file, true);
    if (isPackage && options.isShared(file) && isSource(file)) return asShared(() => importNatively(file));
    const asset = await options.assets?.exportsOf(file, new URLSearchParams(request.query));
    if (asset) return asNamespace(asset);
    if (file.endsWith('.json')) return jsonModule(file);
    if (!isSource(file) && !isPackage) throw needsPlugin(request);
    if (isPackage && declaredFormat(file) !== 'module') return this.#require(request, file, true);
    const unit = options.compiler.moduleOf(file, isPackage, request.isEntry);
    if (!unit) return isPackage ? asShared(() => importNatively(file)) : this.#require(request, file, false);
    return evaluateModule(unit, (instance.namespace = asNamespace()), {
      query: request.query,
      isPackage,
      meta: isPackage ? undefined : options.metaFor?.(file),
      request: (specifier, from) => this.request(specifier, from, isPackage),
      import: (each) => this.import(each),
      afterLoading: ({ id }, callback) => {
        const other = this.#instances.get(id);
        if (other?.isDone === false) other.loading.then(callback, () => {});
      },
    });
  }

  async #require({ id, from }: Request, file: string, isPackage: boolean): Promise<Namespace> {
    const { native, lenient } = await requireAsModule(file, from.file, isPackage);
    if (isPackage) this.#nativeViews.set(id, native);
    return lenient;
  }
}

function jsonModule(file: string): Namespace {
  const value: unknown = JSON.parse(readText(file));
  return asNamespace({ ...(!Array.isArray(value) && typeof value === 'object' && value), default: value });
}

function needsInlining({ specifier, from }: Request): UserError {
  return new UserError(
    `Node cannot load '${specifier}' for ${from.file}. Add that package to vitest's server.deps.inline.`,
  );
}

function needsPlugin({ specifier, from }: Request): UserError {
  const message = `Cannot import '${specifier}': it takes a Vite plug-in to load that kind of file. Mock it with a factory, or run this test with vitest.`;
  return new UserError(message, from.line === undefined ? undefined : from);
}
