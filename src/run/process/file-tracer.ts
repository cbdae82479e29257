import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { currentScope } from '../../assert/scope.js';
import { CallSite } from '../../assert/site.js';
import { existsSync, isProjectFile, isWithin, realpathSync } from '../../load/files.js';
import { currentContext } from '../../load/context.js';
import { evaluated } from '../../load/positions.js';
import { projectRoot } from '../../load/root.js';
import { patch, undoAll, type Undo } from './patches.js';

/** The project's files that a run used. `imports` and `reads` are keyed by the source file that used them. */
export interface Traces {
  imports: [string, string[]][];
  reads: [string, string[]][];
  /** The folders whose entries were listed. */
  listed: string[];
  loadedByPackages: string[];
  /** Every file that was loaded. Given only under `--compat`, whose runners load files that no test imports. */
  loaded: string[];
  written: string[];
}

export interface TracerSettings {
  /** Only the files in this folder are traced. */
  folder: string;
  /** Whether to find out which file reads and imports what. That takes a stack trace for each read. */
  namesReaders: boolean;
}

type Use = 'read' | 'list' | 'write' | 'byFlags';

/** What each of fs's functions does to its first arguments. Its streams go through `open`, but too late to be traced. */
const USES: Record<string, Use[]> = {
  readFile: ['read'],
  readdir: ['list'],
  opendir: ['list'],
  exists: ['read'],
  access: ['read'],
  openAsBlob: ['read'],
  createReadStream: ['read'],
  open: ['byFlags'],
  createWriteStream: ['write'],
  writeFile: ['write'],
  appendFile: ['write'],
  truncate: ['write'],
  utimes: ['write'],
  unlink: ['write'],
  rm: ['write'],
  rmdir: ['write'],
  rename: ['write', 'write'],
  copyFile: ['read', 'write'],
  cp: ['list', 'write'],
  link: ['read', 'write'],
  symlink: ['read', 'write'],
};

const { O_WRONLY, O_RDWR } = fs.constants;

function writesBy(flags: unknown): boolean {
  return typeof flags === 'number'
    ? (flags & (O_WRONLY | O_RDWR)) !== 0
    : typeof flags === 'string' && /[wa+]/.test(flags);
}

function pathFrom(given: unknown): string | undefined {
  if (given instanceof URL) return fileURLToPath(given);
  return typeof given === 'string' || Buffer.isBuffer(given) ? path.resolve(String(given)) : undefined;
}

/** The running test file, and the calling module, which may keep what it reads for other tests. */
function readers(): string[] {
  const files = [new CallSite().frames()[0]?.file, currentScope().owner?.file];
  return files.flatMap((file) => (file === undefined ? [] : path.resolve(projectRoot(), file)));
}

/** fast-glob keeps the functions of fs that it finds as it loads, so a test that shared our copy would not be traced. */
function forgetOwnGlob(): void {
  for (const file of Object.keys(require.cache))
    if (/[\\/]node_modules[\\/](?:fast-glob|@nodelib)[\\/]/.test(file)) delete require.cache[file];
}

/** Records which of the project's files this process and its workers use. */
export class FileTracer {
  readonly #reads = new Map<string, Set<string>>();
  readonly #listed = new Set<string>();
  readonly #written = new Set<string>();
  readonly #fromWorkers: Traces[] = [];
  #isNoting = false;
  #undo: Undo | undefined;

  constructor(readonly settings: TracerSettings) {}

  start(): void {
    const undos = [syncBuiltinESMExports];
    for (const holder of [fs, fs.promises] as object[] as Record<string, Function>[]) {
      for (const [name, uses] of Object.entries(USES)) {
        for (const key of [name, `${name}Sync`])
          if (key in holder) undos.push(patch(holder, key, (original) => this.#traced(original, uses)));
      }
    }
    syncBuiltinESMExports();
    forgetOwnGlob();
    this.#undo = undoAll(undos);
  }

  stop(): void {
    this.#undo?.();
    this.#undo = undefined;
  }

  add(traces: Traces): void {
    this.#fromWorkers.push(traces);
  }

  traces(): Traces {
    const { loader, suiteSource } = currentContext();
    const lasting = (files: Iterable<string>): string[] =>
      [...files].flatMap((file) => (existsSync(file) ? realpathSync(file) : this.#written.has(file) ? [] : file));
    const graph = this.settings.namesReaders ? [...loader.importGraph()] : [];
    const own: Traces = {
      imports: graph.flatMap(([file, used]) => (existsSync(file) ? [[file, [...used].filter(existsSync)]] : [])),
      reads: [...this.#reads].map(([reader, files]) => [reader, lasting(files)]),
      listed: lasting(this.#listed),
      loaded: suiteSource ? [...evaluated.keys()].filter(isProjectFile) : [],
      loadedByPackages: loader.loadedByPackages(),
      written: [...new Set([...this.#written, ...lasting(this.#written)])],
    };
    const all = <Key extends keyof Traces>(key: Key): Traces[Key] =>
      [own, ...this.#fromWorkers].flatMap((traces): unknown[] => traces[key]) as Traces[Key];
    const [imports, reads, listed, written] = [all('imports'), all('reads'), all('listed'), all('written')];
    return { imports, reads, listed, written, loaded: all('loaded'), loadedByPackages: all('loadedByPackages') };
  }

  // A proxy keeps the function's name, its length and what `util.promisify` looks for.
  #traced(original: Function, uses: Use[]): Function {
    const apply = (_: Function, self: unknown, args: unknown[]): unknown => {
      if (!this.#isNoting) {
        this.#isNoting = true;
        try {
          uses.forEach((use, index) => this.#note(use, args[index], args[index + 1]));
        } catch {
          // fs itself reports a wrong argument.
        }
        this.#isNoting = false;
      }
      return Reflect.apply(original, self, args);
    };
    return new Proxy(original, { apply });
  }

  #note(use: Use, given: unknown, flags: unknown): void {
    const file = pathFrom(given);
    if (file === undefined || !isProjectFile(file) || !isWithin(file, this.settings.folder)) return;
    if (use === 'write' || (use === 'byFlags' && writesBy(flags))) return void this.#written.add(file);
    if (use === 'list') this.#listed.add(file);
    for (const reader of this.settings.namesReaders ? readers() : [''])
      this.#reads.set(reader, (this.#reads.get(reader) ?? new Set<string>()).add(file));
  }
}
