import { isSettled, stampOf, wallClock } from './cache/stamp.js';
import { CacheStore } from './cache/store.js';
import type { Job, Rewrite } from './compile/rewrite.js';
import type { Compiled, RawMap } from './compiled.js';
import { readText, statOf } from './files.js';
import { diskMap } from './memo.js';
import { declaredFormat } from './resolve/manifest.js';
import { noSuchFile } from './resolve/not-found.js';
import { activeProject, type Project } from './root.js';
import { transformOf } from './transform.js';
import type { CompileSettings } from './tsconfig/settings.js';
import { settingsOfFile } from './tsconfig/tsconfig.js';

const { parse, stringify } = JSON;

const LINE_END = 10;

/** What a file was compiled from. */
interface Origin {
  file: string;
  /** The settings, as text. */
  options: string;
  /** A hash of the source. */
  digest: string;
  /** The file's stamp, if any later change is sure to alter it. Otherwise the source has to be read. */
  stamp: string | undefined;
}

/** A compiled file. */
export interface Unit extends Omit<Compiled, 'map'>, Origin {
  /** Left in the cache until `mapOf` is called, because only a failure needs it. */
  map?: RawMap;
  /** Whether this process compiled it. */
  isNew?: true;
}

/** What is cached in a record of its own. The record starts with a label that says what it was made from. */
type Extra = 'map' | 'bytecode';

const labelOf = ({ options, digest }: Unit): string => `${options} ${digest}\n`;

const settingsTexts = new WeakMap<CompileSettings, string>();

function settingsText(file: string): string {
  const { compile } = settingsOfFile(file);
  if (!settingsTexts.has(compile)) settingsTexts.set(compile, stringify(Object.values(compile)));
  return settingsTexts.get(compile)!;
}

function compiler(): typeof import('./compile/compile.js') {
  return require('./compile/compile.js');
}

/** A project's compiled files, from memory, from the cache or from the compiler. */
export class Units {
  /** What this run changes in each file, besides the rewrites that every run makes. Add to it before files load. */
  readonly rewrites: Rewrite[] = [];
  /** The units that have been checked against the disk since it was last forgotten. */
  readonly checked = diskMap<Unit>();
  readonly #units = new Map<string, Unit>();
  readonly #store: CacheStore;

  constructor(project: Project) {
    this.#store = project.part(CacheStore);
  }

  /** The file as it is now, compiled. */
  get(file: string): Unit {
    const unit = this.#refreshed(file, this.#units.get(file) ?? this.#stored(file));
    this.#units.set(file, unit);
    this.checked.set(file, unit);
    return unit;
  }

  /** Whether no version of the file has been compiled yet. */
  isCold(file: string): boolean {
    return !this.#units.has(file) && !this.#store.mayHave(file);
  }

  /** Compiles a file on another thread, for `get` to find. */
  async compileAhead(file: string): Promise<Unit> {
    const { job, origin } = this.#read(file);
    const unit: Unit = { ...(await compiler().compileAsync(job)), ...origin, isNew: true };
    if (!this.#units.has(file)) this.#units.set(file, this.#keep(unit));
    return unit;
  }

  /** A unit's source map. There is none if the cache has lost it and the file has changed since. */
  mapOf(unit: Unit): RawMap | undefined {
    const stored = unit.map ? undefined : this.readExtra(unit, 'map');
    if (stored) unit.map = parse(stored.toString()) as RawMap;
    if (unit.map || !statOf(unit.file)?.isFile()) return unit.map;
    const { job, origin } = this.#read(unit.file);
    if (origin.digest !== unit.digest || origin.options !== unit.options) return undefined;
    unit.map = compiler().compile(job).map;
    return this.#keep(unit).map;
  }

  storeExtra(unit: Unit, extra: Extra, contents: () => Buffer): void {
    this.#store.set(`${extra} ${unit.file}`, unit.file, () => Buffer.concat([Buffer.from(labelOf(unit)), contents()]));
  }

  readExtra(unit: Unit, extra: Extra): Buffer | undefined {
    const bytes = this.#store.get(`${extra} ${unit.file}`);
    const end = (bytes?.indexOf(LINE_END) ?? 0) + 1;
    return bytes?.toString('utf8', 0, end) === labelOf(unit) ? bytes.subarray(end) : undefined;
  }

  #optionsOf(file: string): string {
    return `${declaredFormat(file) === 'module'},${settingsText(file)},${this.rewrites.map(({ name }) => name)}`;
  }

  // A record is a line of JSON, and then the code.
  #stored(file: string): Unit | undefined {
    const bytes = this.#store.get(file);
    if (!bytes) return undefined;
    const end = bytes.indexOf(LINE_END);
    const { options, digest, stamp, facts } = parse(bytes.toString('utf8', 0, end)) as Unit;
    return { file, options, digest, stamp, facts, code: bytes.toString('utf8', end + 1) };
  }

  /** Has a unit written to the cache at the next save. */
  #keep(unit: Unit): Unit {
    const { file, options, digest, stamp, facts, code, map } = unit;
    this.#store.set(file, file, () => Buffer.from(`${stringify({ options, digest, stamp, facts })}\n${code}`));
    if (map) this.storeExtra(unit, 'map', () => Buffer.from(stringify(map)));
    return unit;
  }

  #read(file: string): { job: Job; origin: Origin } {
    const { hash } = require('node:crypto') as typeof import('node:crypto');
    const time = wallClock();
    const stats = statOf(file);
    if (!stats?.isFile()) throw noSuchFile(file);
    const transformed = transformOf(file);
    const source = transformed?.code ?? readText(file);
    // What a plug-in makes of a file can change while the file does not.
    const stamp = !transformed && isSettled(stats, time) ? stampOf(stats) : undefined;
    const digest = hash('sha1', transformed ? stringify(transformed) : source, 'base64');
    const settings = settingsOfFile(file).compile;
    return {
      job: {
        file,
        source,
        settings,
        isModule: declaredFormat(file) === 'module',
        rewrites: this.rewrites,
        transformed,
      },
      origin: { file, options: this.#optionsOf(file), digest, stamp },
    };
  }

  #refreshed(file: string, earlier: Unit | undefined): Unit {
    const known = earlier?.options === this.#optionsOf(file) ? earlier : undefined;
    if (known?.stamp !== undefined && known.stamp === stampOf(statOf(file)) && !transformOf(file)) return known;
    const { job, origin } = this.#read(file);
    if (known?.digest !== origin.digest) return this.#keep({ ...compiler().compile(job), ...origin, isNew: true });
    return known.stamp === origin.stamp ? known : this.#keep(Object.assign(known, origin));
  }
}

export const units = (): Units => activeProject().part(Units);

export const unitOf = (file: string): Unit => units().get(file);
