import { noteFile } from '../../load/modules/graph.js';
import { instantiate } from '../../load/modules/instance.js';
import { unlessUnset, type Namespace } from '../../load/modules/namespace.js';
import { factoryOf } from '../../load/modules/script.js';
import type { Dependency } from '../../load/modules/source-module.js';
import { evaluated } from '../../load/positions.js';
import { hasOnlyTypes } from '../../load/resolve/resolve.js';
import type { Unit } from '../../load/unit.js';
import type { Place } from '../../model/result.js';

const OF_VITEST = /[\\/]node_modules[\\/]@?vitest[\\/]/;

/** An import, resolved. */
export interface Request {
  specifier: string;
  from: Place;
  /** A path, a builtin's name or a URL. It is `undefined` if there is no such module. */
  file: string | undefined;
  query: string;
  /** What tells the module from others. */
  id: string;
  /** Whether the importer is a package that vitest leaves to Node, so that no mock or alias reaches it. */
  isFromPackage: boolean;
  /** Whether vitest itself asks for it, as for a test file. */
  isEntry?: boolean;
}

/** What a module needs from the others. */
export interface Links {
  query: string;
  /** The exports of a package cannot be spied on. */
  isPackage: boolean;
  meta: object | undefined;
  request(specifier: string, from: Place): Request;
  import(request: Request): Promise<Namespace>;
  /** Calls back once a module that is still loading has finished. */
  afterLoading(request: Request, callback: () => void): void;
}

/** What a mock's factory finds in place of an import that comes later. */
const NOT_IMPORTED: Namespace = new Proxy(
  {},
  {
    get(_, name) {
      throw new ReferenceError(
        `Cannot access the import '${String(name)}' before initialization. vi.mock is hoisted above it.`,
      );
    },
  },
);

/** Evaluates an ES module as Vite's module runner does. `namespace` has its exports from the start. */
export async function evaluateModule(unit: Unit, namespace: Namespace, links: Links): Promise<Namespace> {
  const { file, facts } = unit;
  const importer = async (specifier: unknown): Promise<Namespace> =>
    links.import(links.request(specifier as string, { file }));
  let loader!: { meta?: object; hoisted?: (() => unknown)[]; order?: string[] };
  const module = instantiate(unit, links.query, importer, globalThis, (given, ...variables) =>
    factoryOf(unit).call(undefined, (loader = given as object), ...variables),
  );
  const imported = facts.imports.map(() => NOT_IMPORTED);
  const addExport = (name: string, read: () => unknown): void => {
    const get = (): unknown => unlessUnset(read);
    if (!(name in namespace))
      Reflect.defineProperty(namespace, name, { get, enumerable: true, configurable: !links.isPackage });
  };
  const importAt = async (index: number): Promise<void> => {
    const { specifier, line, column, star, elidable } = facts.imports[index]!;
    const request = links.request(specifier, { file, line, column });
    const isTypes = request.file === undefined && (star || elidable) && hasOnlyTypes(specifier, file);
    const source = (imported[index] = isTypes ? {} : await links.import(request));
    module.dependencies[index] = { namespace: source } as Dependency;
    module.bind(imported);
    if (!star) return;
    const addAll = (): void =>
      Object.keys(source).forEach((name) => name !== 'default' && addExport(name, () => source[name]));
    addAll();
    links.afterLoading(request, addAll);
  };

  if (!links.isPackage) noteFile(file);
  // vitest reads a stack for each suite. Its own frames are never shown, and their source maps are slow to read.
  if (OF_VITEST.test(file)) evaluated.delete(file);
  if (module.ready) await module.ready;
  Object.assign(loader.meta ?? {}, links.meta);
  const readers = new Map(Object.keys(module.namespace).map((name) => [name, (): unknown => module.namespace[name]]));
  facts.imports.forEach(({ reexports = [] }, index) => {
    for (const [exported, name] of reexports)
      readers.set(exported, () => (name === undefined ? imported[index] : imported[index]![name]));
  });
  for (const name of [...(loader.order ?? []), ...readers.keys()])
    if (readers.has(name)) addExport(name, readers.get(name)!);
  module.bind(imported);

  const { hoisted = [] } = loader;
  const order = [...facts.imports.keys()];
  const first = hoisted.length > 0 ? order.filter((index) => facts.imports[index]!.specifier === 'vitest') : [];
  for (const index of first) await importAt(index);
  for (const statement of hoisted) await statement();
  for (const index of order) if (!first.includes(index)) await importAt(index);
  await module.resume();
  return namespace;
}
