import Module from 'node:module';
import path from 'node:path';
import vm from 'node:vm';
import { crc32 } from 'node:zlib';
import { safely } from '../../model/errors.js';
import { isDebugged } from '../inspect.js';
import { cacheStore } from './store.js';

// Keeps V8's bytecode for the packages that Node loads. Node does that itself from 22.8 on. Before, we compile the
// CommonJS ones in its place.

const node = Module as unknown as {
  enableCompileCache?(folder: string): unknown;
  flushCompileCache?(): void;
  wrapper: string[];
};

const HEAD = node.wrapper[0]!;
const CHECKSUM = 8;
// A script that comes from bytecode cannot call `import()` on Node 20, and a function cannot start with `#!`.
const NEEDS_NODE = /^#!|\bimport\s*[(/]/;

/** Process-wide, as Node's compile cache is. */
let keeper: 'node' | 'testsfor' | undefined;

/** A first run keeps none: a cache that is used only once, as in CI, would not repay the work. */
export function keepPackageBytecode(): void {
  const store = cacheStore();
  if (store.isEmpty || process.env['NODE_V8_COVERAGE'] || isDebugged()) return;
  keeper = node.enableCompileCache ? 'node' : 'testsfor';
  node.enableCompileCache?.(path.join(store.folder, 'packages'));
}

export function savePackageBytecode(): void {
  if (keeper === 'node') node.flushCompileCache?.();
}

/** The files that have loaded. One that loads again, as for each test file under vitest, keeps its function. */
const loaded = new Map<string, { source: string; compiled: Function | undefined } | undefined>();

/** The function of a package's CommonJS file, or `undefined` if Node should compile it. */
export function compiledPackageFile(file: string, source: string): Function | undefined {
  if (node.wrapper[0] !== HEAD || Reflect.get(process, 'sourceMapsEnabled')) return undefined;
  if (!loaded.has(file)) {
    loaded.set(file, undefined);
    return keeper === 'testsfor' ? compile(file, source) : undefined;
  }
  if (loaded.get(file)?.source !== source) loaded.set(file, { source, compiled: compile(file, source) });
  return loaded.get(file)!.compiled;
}

function compile(file: string, source: string): Function | undefined {
  if (NEEDS_NODE.test(source) || isDebugged()) return undefined;
  const store = cacheStore();
  const key = `package ${file}`;
  // V8 compares only the length of the source.
  const checksum = crc32(source).toString(16).padStart(CHECKSUM, '0');
  const stored = store.get(key);
  const cachedData = stored?.toString('latin1', 0, CHECKSUM) === checksum ? stored.subarray(CHECKSUM) : undefined;
  // If it does not compile, it may be an ES module. Node finds that out, or explains the error.
  const script = safely(
    () => new vm.Script(`${HEAD}${source}\n})`, { filename: file, columnOffset: -HEAD.length, cachedData }),
  );
  if (script && keeper === 'testsfor' && (!cachedData || script.cachedDataRejected))
    store.set(key, file, () => Buffer.concat([Buffer.from(checksum), script.createCachedData()]));
  return script?.runInThisContext();
}
