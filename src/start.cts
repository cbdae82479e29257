// Becomes dist/host.js, the one file of ours that Node loads. It runs the bundle, from bytecode where an earlier
// process has left some, so it can import nothing from the rest of the source.
import fs = require('node:fs');
import path = require('node:path');
import vm = require('node:vm');
import zlib = require('node:zlib');

type Modules = Record<string, (exports: object) => void>;

// Taken now, since tests take over fs.
const { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } = fs;
const { crc32 } = zlib;

const BUNDLE = path.join(__dirname, 'bundle.js');
const CHECKSUM = 4;

/** In the cache of the project that testsfor is installed in, or else of its own checkout. */
function bytecodeFile(): string {
  const installedAt = __dirname.indexOf(`${path.sep}node_modules${path.sep}`);
  const project = installedAt === -1 ? path.dirname(__dirname) : __dirname.slice(0, installedAt + 1);
  return path.join(project, 'node_modules', '.cache', 'testsfor', `${process.version}-${process.arch}.bytecode`);
}

const source = readFileSync(BUNDLE);

// V8 checks only the source's length, and may crash on damaged bytecode, so one checksum covers both.
const checksum = (contents: Buffer): number => crc32(contents, crc32(source));

/** The file holds a checksum, a line with the modules that had run, and the bytecode. */
function readSaved(): { modules: string[]; bytecode: Buffer } | undefined {
  try {
    const bytes = readFileSync(bytecodeFile());
    if (bytes.readUInt32LE() !== checksum(bytes.subarray(CHECKSUM))) return undefined;
    const end = bytes.indexOf('\n', CHECKSUM);
    return { modules: bytes.toString('latin1', CHECKSUM, end).trim().split(' '), bytecode: bytes.subarray(end + 1) };
  } catch {
    return undefined;
  }
}

function save(modules: Iterable<string>): void {
  const file = bytecodeFile();
  const draft = `${file}.${process.pid}`;
  try {
    mkdirSync(path.dirname(file), { recursive: true });
    // First, so that a read-only cache does not cost the work of serialising.
    writeFileSync(draft, '');
    try {
      const bytes = Buffer.concat([Buffer.from(`0000${[...modules].join(' ')}\n`), script.createCachedData()]);
      bytes.writeUInt32LE(checksum(bytes.subarray(CHECKSUM)));
      writeFileSync(draft, bytes);
      renameSync(draft, file);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch {
    // A cache that cannot be written only costs time.
  }
}

const saved = readSaved();
const script = new vm.Script(source.toString('latin1'), { filename: BUNDLE, cachedData: saved?.bytecode });
const compiled = new Set(script.cachedDataRejected ? [] : saved?.modules);
const loaded = new Map<string, object>();

function own(name: string): object {
  let exports = loaded.get(name);
  if (exports) return exports;
  loaded.set(name, (exports = {}));
  try {
    modules[name]!.call(undefined, exports);
  } catch (error) {
    loaded.delete(name);
    throw error;
  }
  return exports;
}

const ownLater = async (name: string): Promise<object> => own(name);
const importByNode = (specifier: string): Promise<unknown> => import(specifier);
const modules: Modules = script.runInThisContext()(require, BUNDLE, __dirname, own, ownLater, importByNode);
const host = own('host.js') as typeof import('./host.js');

// Bytecode has only the functions that were called, so a process that went further than the earlier ones adds to it.
process.on('exit', () => {
  const names = [...loaded.keys()];
  if (names.some((name) => !compiled.has(name)) && host.keepsBytecode()) save(new Set([...compiled, ...names]));
});

export = host;
