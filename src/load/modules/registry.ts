import { createRequire } from 'node:module';
import path from 'node:path';
import { UserError } from '../../model/errors.js';
import type { Place } from '../../model/result.js';
import { isElided } from './declared.js';
import { evaluate } from './evaluate.js';
import { completeNamespace, wholeNamespace } from './exports.js';
import { isSource, isTypeScript } from '../files.js';
import { adapterFor } from './adapters.js';
import { adaptedModule, adopted, builtin, Foreign } from './foreign.js';
import { noteFile, noteImport } from './graph.js';
import { instantiate } from './instance.js';
import type { Style } from '../resolve/find-package.js';
import { declaredFormat } from '../resolve/manifest.js';
import { asNamespace, viewOf, type Namespace } from './namespace.js';
import { hiddenModule, notFound } from '../resolve/not-found.js';
import { queriedValue } from './queries.js';
import { providedModule } from './provided.js';
import { cacheOnceRun, isDeleted } from '../hooks/require-cache.js';
import { isPathLike, resolve } from '../resolve/resolve.js';
import { relativeToRoot } from '../root.js';
import { SourceModule, type Dependency } from './source-module.js';
import { substituteFor } from './substitutes.js';
import { settingsOfFile } from '../tsconfig/tsconfig.js';
import { willCompile } from '../transform.js';
import { unitOf, type Unit } from '../unit.js';

/** Every module in use: by file, then by what tells its instances apart (a URL's query, or the style of interop). */
export const registry = new Map<string, Map<string, Dependency>>();

const ONLY_TYPES = Foreign.of('types', {}, asNamespace());

function make(file: string, query: string, interop: boolean): Dependency {
  if (!willCompile(file) || adopted.has(file)) return new Foreign(file, interop, undefined, query);
  noteFile(file);
  const unit = unitOf(file);
  if (unit.facts.kind !== 'module') return new Foreign(file, interop);
  const module = instantiate(unit, query, dynamicImport);
  if (query === '' && !unit.facts.async && declaredFormat(file) !== 'module') cacheOnceRun(module);
  return module;
}

/** The one instance of a file. It is compiled, but need not have run. */
export function moduleAt(file: string, query = '', interop = false): Dependency {
  const instances = registry.get(file) ?? new Map<string, Dependency>();
  let module = instances.get(query) ?? instances.get(interop + query);
  if (module && !(module instanceof SourceModule ? isDeleted(module) : module.isDeleted)) return module;
  module = make(file, query, interop);
  registry.set(file, instances.set(module instanceof SourceModule ? query : interop + query, module));
  return module;
}

// Node knows ways that we do not: NODE_PATH, Plug'n'Play.
function resolvedByNode(specifier: string, importer: string): string | undefined {
  try {
    return isPathLike(specifier) ? undefined : createRequire(importer).resolve(specifier);
  } catch {
    return undefined;
  }
}

export function checkKind(file: string, from: Place): void {
  const ending = path.extname(file);
  if (isSource(file) || ending === '' || ending in require.extensions || willCompile(file)) return;
  const message = `Cannot import ${relativeToRoot(file)}: Node has no way to load a ${ending} file.`;
  const error = new UserError(
    `${message} Add a plug-in that transforms it, or replace it with mockModule.`,
    from.line === undefined ? undefined : from,
  );
  throw Object.assign(error, { code: 'ERR_UNKNOWN_FILE_EXTENSION' });
}

export function queryOf(specifier: string, file: string): string {
  const query = /.([?#].*)/s.exec(specifier)?.[1];
  return query === undefined || (file.includes(query[0]!) && !specifier.startsWith('file:')) ? '' : query;
}

/**
 * Whether an ES module gets the default export of a TypeScript file that runs as CommonJS. Node gives it the whole of
 * `module.exports`, and tsc's types say so only under `"module": "nodenext"` and similar.
 */
function hasOwnDefault(file: string, importer: string): boolean {
  return isTypeScript(file) && !settingsOfFile(importer).keepsImportCalls;
}

/** Whose code the error for a missing module has. Programs test for it around an `import()` of an optional package. */
function styleOfFailure(file: string): Style {
  const isRequire = isTypeScript(file) && declaredFormat(file) !== 'module' && settingsOfFile(file).emitsCommonJs;
  return isRequire ? 'require' : 'import';
}

/** What a specifier leads to, or `undefined` if there is no such module. */
function dependencyFor(specifier: string, from: Place, interop: boolean): Dependency | undefined {
  if (specifier.startsWith('data:')) return moduleAt(specifier);
  const provided = providedModule(specifier);
  if (provided) return provided;

  const file = resolve(specifier, from.file, interop ? 'require' : 'import');
  noteImport(from.file, specifier, file);
  const substitute = substituteFor(specifier, from.file, file);
  if (substitute) {
    const exports = substitute.exports as Namespace | undefined;
    if (!exports) throw hiddenModule(specifier, from, styleOfFailure(from.file));
    return Foreign.of(
      'mock',
      exports,
      viewOf(exports, () => ('default' in exports ? exports['default'] : exports)),
    );
  }
  const queried = queriedValue(specifier, from.file);
  if (queried !== undefined) return Foreign.of(specifier, queried, asNamespace({ default: queried }));
  const found = file ?? resolvedByNode(specifier, from.file);
  if (found === undefined) return undefined;
  const adapt = adapterFor(specifier, from.file);
  if (adapt && !willCompile(found)) return adaptedModule(found, interop, adapt);
  if (found.startsWith('node:')) return builtin(found, interop);
  checkKind(found, from);
  return moduleAt(found, queryOf(specifier, found), interop || hasOwnDefault(found, from.file));
}

/** Finds what each import of a module leads to. */
export function link({ file, imports }: SourceModule): Dependency[] {
  const interop = declaredFormat(file) !== 'module';
  return imports.map((each) => {
    const from: Place = { file, line: each.line, column: each.column };
    if (isElided(each, file)) return ONLY_TYPES;
    const dependency = dependencyFor(each.specifier, from, interop);
    if (!dependency) throw notFound(each.specifier, from, 'import');
    return dependency;
  });
}

/** Evaluates a module, if that is still to do. */
export async function namespaceOf(module: Dependency, importer: string): Promise<Namespace> {
  await (module instanceof SourceModule ? evaluate(module, link) : module.load(importer, true));
  return completeNamespace(module);
}

/** Whether tsc makes a bare `require` of an `import()`. Mocks and assets keep their `default`. */
function isPlainRequire(module: Dependency, importer: string): module is Foreign {
  if (module instanceof SourceModule || !isTypeScript(importer) || !settingsOfFile(importer).plainImportCalls)
    return false;
  return isSource(module.id) || /^node:|\.json$/.test(module.id);
}

/** What `import(specifier)` does in a file. */
export async function importFrom(specifier: string, file: string, interop: boolean): Promise<Namespace> {
  const dependency = dependencyFor(specifier, { file }, interop);
  if (!dependency) throw notFound(specifier, { file }, styleOfFailure(file));
  // The code that asked runs on first.
  await undefined;
  await (dependency instanceof SourceModule ? evaluate(dependency, link) : dependency.load(file, true));
  return interop && isPlainRequire(dependency, file) ? (dependency.exports as Namespace) : wholeNamespace(dependency);
}

/** An `import()` in compiled code. In a CommonJS file, tsc turns it into `require` unless `module` is one of Node's. */
export function dynamicImport(specifier: unknown, { file, facts }: Unit): Promise<Namespace> {
  const isCommonJs =
    declaredFormat(file) !== 'module' && (isTypeScript(file) || facts.kind !== 'commonjs' || facts.imports.length > 0);
  const interop = isCommonJs && !settingsOfFile(file).keepsImportCalls;
  return importFrom(`${specifier as string}`, file, interop);
}
