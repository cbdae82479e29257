import { fileURLToPath } from 'node:url';
import { isProjectFile } from '../../load/files.js';
import { evaluate, evaluateNow } from '../../load/modules/evaluate.js';
import { wholeNamespace } from '../../load/modules/exports.js';
import { Foreign } from '../../load/modules/foreign.js';
import { noteImport } from '../../load/modules/graph.js';
import { instantiate } from '../../load/modules/instance.js';
import { asNamespace, viewOf, type Namespace } from '../../load/modules/namespace.js';
import { SourceModule, type Dependency } from '../../load/modules/source-module.js';
import { UserError } from '../../model/errors.js';
import { andThen } from '../../model/maybe-async.js';
import type { JestProject } from './project.js';
import type { Realm } from './realm.js';
import type { Resolver } from './resolver.js';

/** The CommonJS side of a test file's modules. */
export interface CommonJsHost {
  project: JestProject;
  realm: Realm;
  registry: { esModules: Map<string, Dependency> };
  require(from: string, name: string): unknown;
}

/** A CommonJS module or a mock, which loads when its importer's turn comes. */
class Deferred extends Foreign {
  constructor(
    id: string,
    private readonly make: () => Namespace | Promise<Namespace>,
  ) {
    super(id);
  }

  override load(): Promise<void> | undefined {
    return this.namespace ? undefined : andThen(this.make(), (made) => void (this.namespace = made));
  }
}

/** The ES modules of one test file, linked by our loader in the file's own realm. */
export class EsModules {
  readonly #resolver: Resolver;
  readonly #factories = new Map<string, () => unknown>();

  constructor(private readonly host: CommonJsHost) {
    this.#resolver = host.project.resolverFor('import', host.realm.environment);
  }

  async import(from: string, name: string): Promise<Namespace> {
    const module = this.#dependency(from, name);
    await undefined;
    await (module instanceof SourceModule ? evaluate(module, this.#link) : module.load(from, true));
    return wholeNamespace(module);
  }

  /** jest can `require` an ES module only in release 30, on Node 24.9 and later. */
  require(file: string): unknown {
    const module = this.#dependency(file, file);
    if (!(module instanceof SourceModule) || !this.host.project.requiresEsModules)
      throw Object.assign(new UserError(`Must use import to load the ES module ${file}.`), { code: 'ERR_REQUIRE_ESM' });
    evaluateNow(module, this.#link);
    return wholeNamespace(module);
  }

  mock(from: string, name: string, factory: () => unknown, isVirtual = false): void {
    if (typeof factory !== 'function') throw new UserError('jest.unstable_mockModule needs a factory.');
    const { id, error } = this.#resolver.resolve(from, name);
    if (error && !isVirtual) throw error;
    this.#factories.set(id, factory);
  }

  unmock(from: string, name: string): void {
    this.#factories.delete(this.#resolver.resolve(from, name).id);
  }

  readonly #link = ({ file, imports }: SourceModule): Dependency[] =>
    imports.map(({ specifier }) => this.#dependency(file, specifier));

  #dependency(from: string, specifier: string): Dependency {
    const { host } = this;
    const [path = '', query = ''] = specifier.split(/(?=\?)/);
    const name = path.startsWith('file:') ? fileURLToPath(path) : path;
    const commonJs = (request: string): Dependency =>
      new Deferred(request, () => {
        const exports = host.require(from, request);
        return viewOf(exports, () => exports);
      });
    if (name === '@jest/globals' || host.project.isProvided(name)) return commonJs(name);
    const { id, file, builtin, error } = this.#resolver.resolve(from, name);
    const factory = this.#factories.get(id);
    if (isProjectFile(from)) noteImport(from, name, file);
    if (factory)
      return this.#once(
        `mock ${id}`,
        () => new Deferred('mock', async () => asNamespace({ ...((await factory()) as object) })),
      );
    if (!file && !builtin) throw error;
    if (!file || !host.project.isEsModule(file)) return commonJs(file ?? name);
    return this.#once(file + query, () => this.#instantiate(file, query));
  }

  #once(key: string, make: () => Dependency): Dependency {
    const { esModules } = this.host.registry;
    if (!esModules.has(key)) esModules.set(key, make());
    return esModules.get(key)!;
  }

  #instantiate(file: string, query: string): SourceModule {
    const { project, realm } = this.host;
    const unit = project.transformers.unitOf(file, 'module');
    const factory = realm.factoryOf(unit);
    const withJest = (loader: unknown): unknown => {
      const { meta } = loader as { meta?: Namespace };
      if (meta) meta['jest'] = (this.host.require(file, '@jest/globals') as Namespace)['jest'];
      return factory(loader);
    };
    return instantiate(unit, query, (name) => this.import(file, name as string), realm.global, withJest);
  }
}
