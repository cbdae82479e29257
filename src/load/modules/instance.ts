import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { Promise } from '../../model/originals.js';
import { isRef, ownValue } from '../../model/values.js';
import type { DesignType } from '../compiled.js';
import { CommonJsLinks, type Requirer } from './commonjs.js';
import { metadataDecorator, type MetadataContext } from './design-types.js';
import { helper, supplyReflection } from './language.js';
import { metaEnv } from './meta-env.js';
import { asNamespace, forward, type Namespace } from './namespace.js';
import { hiddenModule, notFound } from '../resolve/not-found.js';
import { isPathLike, resolve } from '../resolve/resolve.js';
import { factoryOf, type Factory } from './script.js';
import { SourceModule } from './source-module.js';
import { substituteFor } from './substitutes.js';
import type { Unit } from '../unit.js';

/** Does an `import()` for a file. */
export type Importer = (specifier: unknown, unit: Unit) => Promise<Namespace>;

function importMeta(file: string, query: string): object {
  const url = pathToFileURL(file).href + query;
  const resolveToUrl = (specifier: string): string => {
    const isFolder = isPathLike(specifier) && /(?:^|\/)\.{0,2}$/.test(specifier);
    const found = isFolder ? undefined : resolve(specifier, file, 'import');
    const substitute = substituteFor(specifier, file, found);
    if (substitute && !substitute.exports) throw hiddenModule(specifier, { file }, 'import');
    if (found !== undefined) return found.startsWith('node:') ? found : pathToFileURL(found).href;
    if (isPathLike(specifier) || URL.canParse(specifier)) return new URL(specifier, url).href;
    throw notFound(specifier, { file }, 'import');
  };
  const meta = {
    __proto__: null,
    dirname: path.dirname(file),
    filename: file,
    main: false,
    resolve: resolveToUrl,
    url,
  };
  return Object.defineProperty(meta, 'env', { value: metaEnv, writable: true, configurable: true });
}

/** The compiler has to give an anonymous default export a name of its own. */
function nameDefault(value: unknown): unknown {
  if (typeof value === 'function' && /^(?:default\$|_class)/.test(String(ownValue(value, 'name'))))
    Reflect.defineProperty(value, 'name', { value: 'default' });
  return value;
}

/** An enum's code gives each member a reverse entry. This makes it skip that of a string. */
function enumValue(members: Record<string, unknown>, value: unknown): unknown {
  if (typeof value !== 'string') return value;
  const earlier = Reflect.getOwnPropertyDescriptor(members, value);
  const set = (): boolean => (earlier ? Reflect.defineProperty(members, value, earlier) : delete members[value]);
  Reflect.defineProperty(members, value, { set, configurable: true });
  return value;
}

function checkImportOptions(options: unknown): void {
  if (options !== undefined && !isRef(options))
    throw new TypeError('The second argument of import() must be an object');
  const attributes = (options as { with?: unknown } | undefined)?.with;
  if (attributes !== undefined && !isRef(attributes)) throw new TypeError(`The 'with' option must be an object`);
  if (Object.values(attributes ?? {}).some((value) => typeof value !== 'string'))
    throw new TypeError('Import attribute values must be strings');
}

/** What compiled code has in place of `import`. `realm` is the global object that the code sees. */
function loaderFor(
  unit: Unit,
  query: string,
  importer: Importer,
  imported: MetadataContext['imported'],
  realm: object,
): object {
  const loader = (specifier: unknown, options?: unknown): Promise<Namespace> => {
    try {
      const text = `${specifier as string}`;
      checkImportOptions(options);
      return importer(text, unit);
    } catch (error) {
      return Promise.reject(error);
    }
  };
  loader.helper = helper;
  loader.imported = imported;
  loader.nameDefault = nameDefault;
  loader.enumValue = enumValue;
  loader.metadata = (types: Record<string, DesignType>): unknown =>
    metadataDecorator(types, { file: unit.file, realm, imported });
  if (unit.facts.reflects && realm === globalThis) supplyReflection();
  if (unit.facts.usesMeta) loader.meta = importMeta(unit.file, query);
  return loader;
}

export function commonJsVariables(file: string, module: NodeJS.Module | undefined): unknown[] {
  const plain = createRequire(file);
  // Tools that stub dependencies replace `module.require`.
  const require = module ? Object.assign((id: string): unknown => module.require(id), plain) : plain;
  const holder = module ?? { id: file, filename: file, exports: {}, require };
  return [holder.exports, require, holder, file, path.dirname(file)];
}

/** A new instance of an ES module. Its `namespace` has its own exports, but not yet those that it passes on. */
export function instantiate(
  unit: Unit,
  query: string,
  importer: Importer,
  realm: object = globalThis,
  factory: Factory = factoryOf(unit),
): SourceModule {
  const instance = new SourceModule(unit);
  const variables = unit.facts.usesCommonJs ? commonJsVariables(unit.file, undefined) : [];
  const link = (exports: object, bind: SourceModule['bind']): void => {
    instance.namespace = asNamespace(exports);
    instance.bind = bind;
    for (const name of variables[0] ? Object.keys(exports) : []) forward(variables[0] as Namespace, name, exports);
  };
  const imported = (specifier: string, name: string): unknown => instance.imported(specifier, name);
  const loader = Object.assign(loaderFor(unit, query, importer, imported, realm), { link });
  const code = factory.call(undefined, loader, ...variables) as Generator;
  const paused = code.next();
  if (unit.facts.async) instance.ready = paused;
  instance.resume = () => code.next();
  return instance;
}

/** The first argument of a CommonJS file's function. The others are `exports`, `require`, `module` and its paths. */
export function commonJsLoader(
  unit: Unit,
  importer: Importer,
  exports: object,
  requirer: Requirer,
  realm: object = globalThis,
): object {
  const links = new CommonJsLinks(unit, exports as Namespace, requirer);
  return Object.assign(loaderFor(unit, '', importer, links.imported.bind(links), realm), {
    declare: links.declare.bind(links),
    exportLive: links.exportLive.bind(links),
    require: links.require.bind(links),
  });
}

export function runCommonJs(unit: Unit, importer: Importer, module: NodeJS.Module, requirer: Requirer): void {
  const loader = commonJsLoader(unit, importer, module.exports, requirer);
  factoryOf(unit).call(module.exports, loader, ...commonJsVariables(unit.file, module));
}
