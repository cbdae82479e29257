import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { Promise } from '../../model/originals.js';
import { isRef, ownValue } from '../../model/values.js';
import type { Constant, DesignType } from '../compiled.js';
import type { CommonJsLinks } from './commonjs.js';
import { metadataDecorator } from './design-types.js';
import { earlyEnum, earlyMember } from './enum-values.js';
import { helper, supplyReflection } from './language.js';
import { metaEnv } from './meta-env.js';
import { unlessUnset, type Namespace } from './namespace.js';
import { hiddenModule, notFound } from '../resolve/not-found.js';
import { isPathLike, resolve } from '../resolve/resolve.js';
import type { SourceModule } from './source-module.js';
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

/** What compiled code reaches under the name `LOADER`. `realm` is the global object that the code sees. */
abstract class FileLoader {
  readonly helper = helper;
  readonly nameDefault = nameDefault;
  readonly enumValue = enumValue;
  readonly meta: object | undefined;

  constructor(
    private readonly unit: Unit,
    query: string,
    private readonly importer: Importer,
    private readonly realm: object,
  ) {
    if (unit.facts.reflects && realm === globalThis) supplyReflection();
    if (unit.facts.usesMeta) this.meta = importMeta(unit.file, query);
  }

  /** Reads a name from one of the file's imports. */
  abstract imported(specifier: string, name: string): unknown;

  import(specifier: unknown, options?: unknown): Promise<Namespace> {
    try {
      const text = `${specifier as string}`;
      checkImportOptions(options);
      return this.importer(text, this.unit);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  earlyMember(constant: Constant, read: () => unknown): unknown {
    return earlyMember(this.unit.file, constant, read);
  }

  constEnum(name: string, read: () => unknown): unknown {
    return unlessUnset(read) ?? earlyEnum({ file: this.unit.file, facts: this.unit.facts, name });
  }

  metadata(types: Record<string, DesignType>): unknown {
    return metadataDecorator(types, { file: this.unit.file, realm: this.realm, imported: this.imported.bind(this) });
  }
}

export class EsModuleLoader extends FileLoader {
  constructor(
    private readonly instance: SourceModule,
    query: string,
    importer: Importer,
    realm: object,
  ) {
    super(instance.unit, query, importer, realm);
  }

  imported(specifier: string, name: string): unknown {
    return this.instance.imported(specifier, name);
  }

  link(makeGetters: SourceModule['makeGetters'], bind: SourceModule['bind']): void {
    this.instance.makeGetters = makeGetters;
    this.instance.bind = bind;
  }
}

export class CommonJsLoader extends FileLoader {
  constructor(
    private readonly links: CommonJsLinks,
    unit: Unit,
    importer: Importer,
    realm: object,
  ) {
    super(unit, '', importer, realm);
  }

  readonly declare: CommonJsLinks['declare'] = (names) => this.links.declare(names);
  readonly exportLive: CommonJsLinks['exportLive'] = (name, read) => this.links.exportLive(name, read);
  readonly require: CommonJsLinks['require'] = (index) => this.links.require(index);

  imported(specifier: string, name: string): unknown {
    return this.links.imported(specifier, name);
  }
}
