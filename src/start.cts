// Becomes dist/host.js, which every entry point has Node load. It runs the bundles, from bytecode where an earlier
// process has left some, so it can import nothing from the rest of the source.
import fs = require('node:fs');
import path = require('node:path');
import vm = require('node:vm');
import zlib = require('node:zlib');

// Taken now, since tests take these over.
const { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } = fs;
const { crc32 } = zlib;
const { Script } = vm;

const REAL_FS = { readFileSync, realpathSync: fs.realpathSync, existsSync: fs.existsSync, statSync };

/** Libraries load when first needed, often by a failing test, and Node would read them through that test's mocks. */
const requireLibrary = Object.assign((specifier: string): unknown => {
  if (specifier.startsWith('node:')) return require(specifier);
  const mocks = Object.fromEntries(Object.keys(REAL_FS).map((name) => [name, Reflect.get(fs, name)]));
  const put = (members: object): void =>
    Object.entries(members).forEach(([name, value]) => Reflect.set(fs, name, value));
  put(REAL_FS);
  try {
    return withoutMockFs(() => require(specifier));
  } finally {
    put(mocks);
  }
}, require);

const CHECKSUM = 4;
/** V8 would copy bytecode that does not start at a multiple of this. */
const ALIGNMENT = 8;

/** That of the project that testsfor is installed in, or else of its own checkout. */
function cacheFolder(): string {
  const installedAt = __dirname.indexOf(`${path.sep}node_modules${path.sep}`);
  const project = installedAt === -1 ? path.dirname(__dirname) : __dirname.slice(0, installedAt + 1);
  return path.join(project, 'node_modules', '.cache', 'testsfor');
}

/** Many modules in one script. Its cache file holds a checksum, a line with the modules that had run, and bytecode. */
class Bundle {
  readonly modules: Record<string, (exports: object) => void>;
  readonly #cacheFile: string;
  readonly #stamp: number;
  readonly #script: vm.Script;
  readonly #inBytecode: Set<string>;

  constructor(name: string) {
    const filename = path.join(__dirname, `${name}.bundle.js`);
    const { ino, size, mtimeMs, ctimeMs } = statSync(filename);
    this.#stamp = crc32(`${ino} ${size} ${mtimeMs} ${ctimeMs}`);
    this.#cacheFile = path.join(cacheFolder(), `${name}-${process.version}-${process.arch}.bytecode`);
    const [names, cachedData] = (process.argv.includes('--no-cache') ? undefined : this.#read()) ?? [];
    this.#script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });
    this.#inBytecode = new Set(this.#script.cachedDataRejected ? [] : names);
    this.modules = this.#script.runInThisContext()(requireLibrary, filename, __dirname, own, ownLater, importByNode);
  }

  /** Bytecode has only the functions that were called, so a process that went further than the others adds to it. */
  update(): void {
    const added = [...loaded.keys()].filter((name) => name in this.modules && !this.#inBytecode.has(name));
    if (added.length === 0 || !host.keepsBytecode()) return;
    const draft = `${this.#cacheFile}.${process.pid}`;
    try {
      mkdirSync(path.dirname(draft), { recursive: true });
      // First, so that a read-only cache does not cost the work of serialising.
      writeFileSync(draft, '');
      try {
        writeFileSync(draft, this.#contents([...this.#inBytecode, ...added]));
        renameSync(draft, this.#cacheFile);
      } finally {
        rmSync(draft, { force: true });
      }
    } catch {
      // A cache that cannot be written only costs time.
    }
  }

  // V8 compares only the length of the source, and may crash on damaged bytecode.
  #checksumOf(bytes: Buffer): number {
    return crc32(bytes.subarray(CHECKSUM), this.#stamp);
  }

  #contents(names: string[]): Buffer {
    const line = '0'.repeat(CHECKSUM) + names.join(' ');
    const padded = `${line}${' '.repeat(ALIGNMENT - 1 - (line.length % ALIGNMENT))}\n`;
    const bytes = Buffer.concat([Buffer.from(padded), this.#script.createCachedData()]);
    bytes.writeUInt32LE(this.#checksumOf(bytes));
    return bytes;
  }

  #read(): [names: string[], bytecode: Buffer] | undefined {
    try {
      const bytes = readFileSync(this.#cacheFile);
      if (bytes.readUInt32LE() !== this.#checksumOf(bytes)) return undefined;
      const end = bytes.indexOf('\n', CHECKSUM);
      return [bytes.toString('latin1', CHECKSUM, end).trim().split(' '), bytes.subarray(end + 1)];
    } catch {
      return undefined;
    }
  }
}

const loaded = new Map<string, object>();

function own(name: string): object {
  let exports = loaded.get(name);
  if (exports) return exports;
  const evaluate = core.modules[name] ?? (rest ??= withoutMockFs(() => new Bundle('rest'))).modules[name]!;
  loaded.set(name, (exports = {}));
  try {
    evaluate(exports);
  } catch (error) {
    loaded.delete(name);
    throw error;
  }
  return exports;
}

function withoutMockFs<T>(work: () => T): T {
  return (own('model/real-fs.js') as typeof import('./model/real-fs.js')).withoutMockFs(work);
}

const ownLater = async (name: string): Promise<object> => own(name);
const importByNode = (specifier: string): Promise<unknown> => import(specifier);

const core = new Bundle('core');
let rest: Bundle | undefined;
const host = own('host.js') as typeof import('./host.js');

process.on('exit', () => {
  core.update();
  rest?.update();
});

export = host;
