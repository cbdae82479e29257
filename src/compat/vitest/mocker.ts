import { isProjectFile } from '../../load/files.js';
import { asNamespace, type Namespace } from '../../load/modules/namespace.js';
import { UserError } from '../../model/errors.js';
import { isRecord } from '../../model/values.js';
import type { Request } from './evaluate.js';
import type { ModuleRunner } from './module-runner.js';

type Factory = () => unknown;
type Kind = 'automock' | 'autospy';

/** What the mocker takes from vitest. */
export interface MockTools {
  findMockRedirect(file: string, packageName: string | null): string | null;
  mockObject(object: object, into: object | undefined, kind: Kind): object;
}

/** A name that the factory left out is an error, and not `undefined`. */
function strictExports(exports: unknown, specifier: string): Namespace {
  if (!isRecord(exports))
    throw new UserError(`The factory of vi.mock('${specifier}') must return an object, such as { default: value }.`);
  return new Proxy(exports, {
    get(_, name) {
      if (name in exports || typeof name === 'symbol' || name === 'then' || name === '__esModule')
        return Reflect.get(exports, name);
      throw new Error(
        `[vitest] No "${name}" export is defined on the "${specifier}" mock. Return it from the factory of vi.mock, or spread in the result of importOriginal().`,
      );
    },
  });
}

/** The importer gets another error than the factory threw, and tests of optional dependencies look at it. */
async function callFactory(factory: Factory): Promise<unknown> {
  try {
    return await factory();
  } catch (cause) {
    throw new Error(
      '[vitest] There was an error when mocking a module. The factory of vi.mock is hoisted, so it cannot use the variables of its file.',
      { cause },
    );
  }
}

/** The module mocks of one test file. `vi.mock` and the functions like it call these methods, by these names. */
export class Mocker {
  readonly #mocks = new Map<string, () => Promise<Namespace>>();
  #count = 0;

  constructor(
    private readonly modules: ModuleRunner,
    private readonly tools: MockTools,
  ) {}

  /** Loads what stands in for a module, if it is mocked. */
  standInFor({ id }: Request): Promise<Namespace> | undefined {
    return this.#mocks.get(id)?.();
  }

  queueMock(specifier: string, importer: string, how?: Factory | { spy?: boolean }): void {
    const request = this.modules.request(specifier, importer);
    this.#mocks.set(request.id, this.#loaderFor(request, how));
  }

  queueUnmock(specifier: string, importer: string): void {
    this.#mocks.delete(this.modules.request(specifier, importer).id);
  }

  async importActual(specifier: string, importer: string): Promise<Namespace> {
    return this.modules.load(this.modules.request(specifier, importer));
  }

  async importMock(specifier: string, importer: string): Promise<Namespace> {
    const request = this.modules.request(specifier, importer);
    return this.standInFor(request) ?? this.#loaderFor(request)();
  }

  mockObject(object: object, into?: object, kind: Kind = 'automock'): object {
    return this.tools.mockObject(object, into, kind);
  }

  getMockContext(): object {
    return {};
  }

  #loaderFor(request: Request, how?: Factory | { spy?: boolean }): () => Promise<Namespace> {
    const { modules } = this;
    const key = `mock ${this.#count++}`;
    const actual = (): Promise<Namespace> => modules.load(request);
    // What a mock imports while it is being made gets the real module.
    if (typeof how === 'function') {
      const make = async (): Promise<Namespace> => strictExports(await callFactory(how), request.specifier);
      return () => (modules.isWaitingForUs(key) ? actual() : modules.once(key, make));
    }
    const file = how?.spy ? null : this.#mockFileOf(request);
    if (file !== null) return () => (modules.isWaitingForUs(file) ? actual() : modules.importFile(file));
    const exports = asNamespace();
    const automock = async (): Promise<Namespace> =>
      this.mockObject(await actual(), exports, how?.spy ? 'autospy' : 'automock') as Namespace;
    return async () => (modules.isWaitingForUs(key) ? exports : modules.once(key, automock));
  }

  /** The module's counterpart in a `__mocks__` folder. */
  #mockFileOf({ specifier, file, from }: Request): string | null {
    const packageName = file !== undefined && isProjectFile(file) ? null : specifier.replace(/^node:/, '');
    const found = this.tools.findMockRedirect(file ?? specifier, packageName);
    return found && this.modules.request(found, from).id;
  }
}
