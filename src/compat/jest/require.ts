import Module from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { folderOf } from '../../load/files.js';
import type { Resolver } from './resolver.js';

/** The modules of one test file. */
export interface RequireHost {
  resolver: Resolver;
  main: NodeJS.Module | undefined;
  /** What `require.cache` is. */
  cache: object;
  require(from: string, name: string): unknown;
}

/** A view of the loaded modules. As in jest, changing it does nothing. */
export function readOnlyCache(loaded: () => ReadonlyMap<string, NodeJS.Module>): object {
  return new Proxy(Object.create(null), {
    get: (_, file: string) => loaded().get(file),
    has: (_, file: string) => loaded().has(file),
    ownKeys: () => [...loaded().keys()],
    getOwnPropertyDescriptor: () => ({ configurable: true, enumerable: true }),
    set: () => true,
    deleteProperty: () => true,
  });
}

function resolveIn({ resolver }: RequireHost, from: string, name: string, paths?: string[]): string {
  const { file, builtin, manualMock, error } = resolver.resolve(from, name);
  const found = paths
    ? paths.map((folder) => resolver.resolveFrom(path.resolve(from, '..', folder), name)).find(Boolean)
    : (file ?? builtin ?? manualMock);
  if (found) return found;
  throw error ?? Object.assign(new Error(`Cannot find module '${name}'`), { code: 'MODULE_NOT_FOUND' });
}

/** The `require` of the module `from`. */
export function requireFor(host: RequireHost, from: string): NodeJS.Require {
  const require = (name: string): unknown => host.require(from, name);
  const resolve = (name: string, options?: { paths?: string[] }): string => resolveIn(host, from, name, options?.paths);
  resolve.paths = (name: string): string[] | null =>
    name.startsWith('.') ? [folderOf(from)] : Module.createRequire(from).resolve.paths(name);
  require.resolve = resolve;
  require.main = host.main;
  require.cache = host.cache;
  require.extensions = {};
  return require as unknown as NodeJS.Require;
}

/** A copy of `node:module`, so that a package which hooks Node's loader cannot reach the next file. */
export function copyOfModule(host: RequireHost): object {
  const createRequire = (from: string | URL): NodeJS.Require =>
    requireFor(host, String(from).startsWith('file:') ? fileURLToPath(from) : String(from));
  const Copy = class extends Module {};
  return Object.assign(Copy, Module, { Module: Copy, createRequire, syncBuiltinESMExports() {} });
}
