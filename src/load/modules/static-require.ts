import { types } from 'node:util';
import type { Import } from '../compiled.js';
import { isCompiled } from '../files.js';
import { expectEsModule } from '../hooks/es-packages.js';
import { notFound } from '../resolve/not-found.js';
import { resolve } from '../resolve/resolve.js';
import { activeProject } from '../root.js';
import type { Unit } from '../unit.js';
import { runAs } from './execute.js';
import { retries } from './foreign.js';
import { runCommonJs } from './instance.js';
import { checkKind, dynamicImport, moduleAt, namespaceOf } from './registry.js';
import { SourceModule } from './source-module.js';

// `require` cannot wait for a top-level await. Where an import statement meets one, the files that are loading stop.
// They are run again, with the same `exports`, once that module has finished.

/** The `exports` of the files that have been stopped so. Other modules may already hold them. */
const interrupted = new Map<string, object>();

function requireImport(module: NodeJS.Module, { specifier, line, column }: Import): unknown {
  const importer = module.filename;
  try {
    const exports: unknown = module.require(specifier);
    if (types.isModuleNamespaceObject(exports)) expectEsModule(resolve(specifier, importer, 'require') ?? specifier);
    return exports;
  } catch (error) {
    const { code, requireStack } = Object(error);
    const file = resolve(specifier, importer, 'require');
    const place = { file: importer, line, column };
    if (file === undefined && (requireStack?.[0] === importer || /^ERR_(?:PACKAGE|UNKNOWN_BUILTIN)/.test(code)))
      throw notFound(specifier, place, 'require');
    if (file === undefined || file.startsWith('node:')) throw error;
    checkKind(file, place);
    if (code !== 'ERR_REQUIRE_ASYNC_MODULE') throw error;
    const awaited = moduleAt(file, '', true);
    const isEsModule = awaited instanceof SourceModule || (!isCompiled(file) && awaited.isEsModule);
    if (isEsModule && !(awaited instanceof SourceModule) && awaited.namespace) return awaited.namespace;
    const isWaitedFor = awaited instanceof SourceModule && awaited.started;
    if (isEsModule && !isWaitedFor) retries.set(error as Error, () => namespaceOf(awaited, importer));
    if (retries.has(error as Error)) interrupted.set(importer, module.exports);
    throw error;
  }
}

/** Runs a compiled CommonJS file for Node's loader. */
export function loadCommonJs(unit: Unit, module: NodeJS.Module): void {
  module.exports = interrupted.get(unit.file) ?? module.exports;
  interrupted.delete(unit.file);
  const checksNames = !Reflect.get(activeProject().settings, 'compat');
  const requirer = { require: (from: Import): unknown => requireImport(module, from), checksNames };
  runAs(unit.file, () => runCommonJs(unit, dynamicImport, module, requirer));
}
