import Module from 'node:module';
import { adapterFor } from '../modules/adapters.js';
import { compiledPackageFile } from '../cache/packages.js';
import { commonJsVariables } from '../modules/instance.js';
import { evaluateNow } from '../modules/evaluate.js';
import { isCompiled, isOurs, isProjectFile } from '../files.js';
import { linkedToPackages, noteFile, noteImport, noteLoadByPackage } from '../modules/graph.js';
import { expectImports, hasComputedImport } from './import-hook.js';
import { loadCommonJs } from '../modules/static-require.js';
import { hiddenModule } from '../resolve/not-found.js';
import { providedExports } from '../modules/provided.js';
import { queriedValue } from '../modules/queries.js';
import { link, moduleAt } from '../modules/registry.js';
import { listExtensions, refuseProxyquire } from './proxyquire.js';
import { requiredExports } from './require-cache.js';
import { isPathLike, resolve } from '../resolve/resolve.js';
import { SourceModule } from '../modules/source-module.js';
import { activeSubstitutes, substituteFor } from '../modules/substitutes.js';
import { willCompile } from '../transform.js';
import { unitOf } from '../unit.js';

// CommonJS goes through Node's own loader, so `require.cache` and the tools that work on it behave as usual, and a
// package that requires a project file gets the same instance as the tests.

type Parent = NodeJS.Module | null | undefined;

interface Internals {
  _load(request: string, parent: Parent, ...rest: unknown[]): unknown;
  _resolveFilename(request: string, parent: Parent, isMain?: boolean, options?: { paths?: string[] }): string;
  prototype: { _compile(source: string, ...rest: unknown[]): unknown };
}

const internals = Module as unknown as Internals;

/** Whether testsfor loaded this module for its own use. Mocks must not reach those. */
export function isOwnDependency(module: Parent): boolean {
  if (!module?.filename || isProjectFile(module.filename)) return false;
  return isOurs(module.filename) || isOwnDependency(module.parent);
}

function loadCompiled(module: NodeJS.Module, file: string): void {
  const unit = unitOf(file);
  if (unit.facts.kind === 'module') {
    refuseProxyquire(module, file);
    const instance = moduleAt(file);
    if (!(instance instanceof SourceModule)) return;
    // A cycle of requires may come back here before the module has run.
    module.exports = instance.namespace;
    evaluateNow(instance, link);
    module.exports = requiredExports(instance);
    return;
  }
  noteFile(file);
  loadCommonJs(unit, module);
}

function hookExtensions(): void {
  const plain = require.extensions['.js']!;
  for (const ending of ['.js', '.ts', '.tsx', '.jsx', '.mts', '.cts']) {
    const earlier = require.extensions[ending] ?? plain;
    const value = (module: NodeJS.Module, file: string): unknown =>
      willCompile(file) ? loadCompiled(module, file) : earlier(module, file);
    // New extensions are not enumerable, so Node does not try them when a package resolves its own files.
    Reflect.defineProperty(require.extensions, ending, { value, writable: true, configurable: true });
  }
}

function substituted(request: string, parent: NodeJS.Module): object | undefined {
  if (activeSubstitutes().size === 0 || isOwnDependency(parent)) return undefined;
  const substitute = substituteFor(request, parent.filename, resolve(request, parent.filename, 'require'));
  if (substitute && !substitute.exports) throw hiddenModule(request, { file: parent.filename }, 'require');
  return substitute?.exports;
}

function hookResolve(): void {
  const resolveByNode = internals._resolveFilename;
  internals._resolveFilename = function (request, parent, isMain, options) {
    const byNode = (): string => resolveByNode.call(this, request, parent, isMain, options);
    if (!parent?.filename || options?.paths || Module.isBuiltin(request)) return byNode();
    substituted(request, parent);
    if (isCompiled(parent.filename)) return resolve(request, parent.filename, 'require') ?? byNode();
    let file: string | undefined;
    try {
      file = byNode();
      if (isProjectFile(file) && !isPathLike(request) && !isProjectFile(parent.filename)) linkedToPackages.add(file);
    } catch (error) {
      file = isPathLike(request) ? resolve(request, parent.filename, 'require') : undefined;
      if (file === undefined || !isProjectFile(file)) throw error;
    }
    if (!isOurs(parent.filename)) noteLoadByPackage(file);
    return file;
  };
}

function hookLoad(): void {
  const load = internals._load;
  internals._load = function (request, parent, ...rest) {
    if (!parent?.filename) return load.call(this, request, parent, ...rest);
    if (isCompiled(parent.filename)) noteImport(parent.filename, request, resolve(request, parent.filename, 'require'));
    const own = providedExports(request) ?? substituted(request, parent) ?? queriedValue(request, parent.filename);
    const exports = own ?? load.call(this, request, parent, ...rest);
    return (own ? undefined : adapterFor(request, parent.filename))?.(exports) ?? exports;
  };
}

function hookCompile(): void {
  const compile = internals.prototype._compile;
  internals.prototype._compile = function (this: NodeJS.Module, source, ...rest) {
    if (!isOwnDependency(this) && hasComputedImport(source)) expectImports();
    if (this.filename?.endsWith('proxyquire.js')) listExtensions();
    const [file, format] = rest as [string, unknown];
    const compiled = format === 'module' || file !== this.filename ? undefined : compiledPackageFile(file, source);
    if (compiled) return compiled.apply(this.exports, commonJsVariables(file, this));
    return compile.call(this, source, ...rest);
  };
}

export function hookRequire(): void {
  hookExtensions();
  hookResolve();
  hookLoad();
  hookCompile();
}
