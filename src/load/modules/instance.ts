import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { ownValue } from '../../model/values.js';
import { metadataDecorator, type DesignType } from './design-types.js';
import { helper, supplyReflection } from './language.js';
import { asNamespace, exportInto, type Namespace } from './namespace.js';
import { hiddenModule, notFound } from '../resolve/not-found.js';
import { isPathLike, resolve } from '../resolve/resolve.js';
import { factoryOf } from './script.js';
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
  const { metaEnv } = require('./meta-env.js') as typeof import('./meta-env.js');
  return Object.defineProperty(meta, 'env', { value: metaEnv, writable: true, configurable: true });
}

/** The compiler has to give an anonymous default export a name of its own. */
function nameDefault(value: unknown): unknown {
  if (typeof value === 'function' && /^(?:default\$|_class)/.test(String(ownValue(value, 'name'))))
    Reflect.defineProperty(value, 'name', { value: 'default' });
  return value;
}

function addReexports(instance: SourceModule, exports: object): void {
  instance.imports.forEach(({ reexports = [] }, index) => {
    for (const [exported, name] of reexports) {
      const source = (): Namespace | undefined => instance.dependencies[index]?.namespace;
      const get = name === undefined ? source : (): unknown => source()?.[name];
      if (!(exported in exports))
        Reflect.defineProperty(exports, exported, { get, enumerable: true, configurable: true });
    }
  });
}

/** What compiled code has in place of `import`. */
function loaderFor(unit: Unit, query: string, importer: Importer, imported?: (specifier: string) => Namespace): object {
  const loader = (specifier: unknown): Promise<Namespace> => importer(specifier, unit);
  loader.helper = helper;
  loader.imported = imported;
  loader.nameDefault = nameDefault;
  loader.metadata = (types: Record<string, DesignType>): unknown => metadataDecorator(types, imported!);
  if (unit.facts.reflects) supplyReflection();
  if (unit.facts.usesMeta) loader.meta = importMeta(unit.file, query);
  return loader;
}

function commonJsVariables(file: string, module: NodeJS.Module | undefined): unknown[] {
  const plain = createRequire(file);
  // Tools that stub dependencies replace `module.require`.
  const require = module ? Object.assign((id: string): unknown => module.require(id), plain) : plain;
  const holder = module ?? { id: file, filename: file, exports: {}, require };
  return [holder.exports, require, holder, file, path.dirname(file)];
}

function hasExports(exports: object, { facts }: Unit): boolean {
  return Object.keys(exports).length > 0 || facts.imports.some(({ star }) => star);
}

/** A new instance of a file with module syntax. A `mixed` file is given the CommonJS `module` that it assigns to. */
export function instantiate(unit: Unit, query: string, importer: Importer, module?: NodeJS.Module): SourceModule {
  const instance = new SourceModule(unit);
  const variables = unit.facts.usesCommonJs ? commonJsVariables(unit.file, module) : [];
  const link = (exports: object, bind: SourceModule['bind']): void => {
    addReexports(instance, exports);
    const assigned =
      variables[0] && hasExports(exports, unit) ? exportInto(variables[0] as Namespace, exports) : undefined;
    instance.namespace = (module && assigned) ?? asNamespace(exports);
    instance.bind = bind;
  };
  const imported = (specifier: string): Namespace => instance.dependencyFor(specifier).namespace!;
  const loader = Object.assign(loaderFor(unit, query, importer, imported), { link });
  const code = factoryOf(unit).call(module?.exports, loader, ...variables) as Generator;
  const paused = code.next();
  if (unit.facts.async) instance.ready = paused;
  instance.resume = () => code.next();
  return instance;
}

/** Runs a file that has no module syntax. */
export function runCommonJs(unit: Unit, importer: Importer, module: NodeJS.Module): void {
  factoryOf(unit).call(module.exports, loaderFor(unit, '', importer), ...commonJsVariables(unit.file, module));
}
