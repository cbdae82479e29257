import { hashOf } from '../model/text.js';
import { isSettled, stampOf, wallClock } from './cache/stamp.js';
import { CacheStore } from './cache/store.js';
import type { Job, Rewrite } from './compile/rewrite.js';
import type { Compiled, RawMap } from './compiled.js';
import { readText, statOf } from './files.js';
import { diskMap } from './memo.js';
import { declaredFormat } from './resolve/manifest.js';
import { noSuchFile } from './resolve/not-found.js';
import { activeProject, type Project } from './root.js';
import { transformOf, type Transformed } from './transform.js';
import type { CompileSettings } from './tsconfig/settings.js';
import { settingsOfFile } from './tsconfig/tsconfig.js';

const { parse, stringify } = JSON;

const LINE_END = 10;

/** Another way to compile files, as another runner would. Its results are cached apart. */
export interface Variant extends Pick<Job, 'format' | 'rewrites' | 'asIsUnless'> {
  /** Part of the cache's key. It must differ wherever the result may, except by `settings` and `rewrites`. */
  name: string;
  /** In place of those of the file's tsconfig. */
  settings?: CompileSettings | undefined;
  /** Whether an `import()` that is left for Node fails. */
  refusesNodeImport?: boolean;
  /** In place of the plug-ins. */
  transform?(file: string): Transformed | undefined;
  /** Changes the function that a file compiles to. It may add no line. */
  wrap?(code: string): string;
}

/** What a file was compiled from. */
interface Origin {
  file: string;
  variant?: Variant | undefined;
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
  map?: RawMap | undefined;
  /** Whether this process compiled it. */
  isNew?: true;
}

/** What is cached in a record of its own. The record starts with a label that says what it was made from. */
type Extra = 'map' | 'bytecode';

const labelOf = ({ options, digest }: Unit): string => `${options} ${digest}\n`;

const keyOf = (file: string, variant?: Variant): string => (variant ? `${variant.name} ${file}` : file);

const settingsTexts = new WeakMap<CompileSettings, string>();

function settingsText(compile: CompileSettings): string {
  if (!settingsTexts.has(compile)) settingsTexts.set(compile, hashOf(stringify(compile)).toString(36));
  return settingsTexts.get(compile)!;
}

function compiler(): typeof import('./compile/compile.js') {
  return require('./compile/compile.js');
}

function compiled(job: Job, { variant }: Origin): Compiled {
  const result = compiler().compile(job);
  return variant?.wrap ? { ...result, code: variant.wrap(result.code) } : result;
}

/** A project's compiled files, from memory, from the cache or from the compiler. */
export class Units {
  /** What this run changes in each file, besides the rewrites that every run makes. Add to it before files load. */
  readonly rewrites: Rewrite[] = [];
  /** The units that have been checked against the disk since it was last forgotten. */
  readonly checked = diskMap<Unit>();
  readonly #units = new Map<string, Unit>();
  readonly #store: CacheStore;
  #trustsChecks = false;

  constructor(project: Project) {
    this.#store = project.part(CacheStore);
  }

  /** The file as it is now, compiled. */
  get(file: string, variant?: Variant): Unit {
    const key = keyOf(file, variant);
    const trusted = this.#trustsChecks ? this.checked.get(key) : undefined;
    if (trusted) return trusted;
    const unit = this.#refreshed(file, this.#units.get(key) ?? this.#stored(file, variant), variant);
    this.#units.set(key, unit);
    this.checked.set(key, unit);
    return unit;
  }

  /** Frees a unit's code and facts if the cache has them. They are read again when they are next needed. */
  shrink(file: string, variant?: Variant): void {
    const key = keyOf(file, variant);
    const unit = this.#units.get(key);
    this.#store.saveIfLarge();
    if (!unit || !this.#store.isOn || this.#store.isUnsaved(key)) return;
    unit.map = undefined;
    const restore = (): Unit => {
      const { code, facts } =
        this.#stored(unit.file, unit.variant) ?? this.#refreshed(unit.file, undefined, unit.variant);
      return Object.defineProperties(unit, { code: { value: code }, facts: { value: facts } });
    };
    Object.defineProperties(unit, { code: { get: () => restore().code }, facts: { get: () => restore().facts } });
  }

  /** During `work`, a file that has been checked against the disk is not checked again. */
  trustingChecks<T>(work: () => T): T {
    this.#trustsChecks = true;
    try {
      return work();
    } finally {
      this.#trustsChecks = false;
    }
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
    const { job, origin } = this.#read(unit.file, unit.variant);
    if (origin.digest !== unit.digest || origin.options !== unit.options) return undefined;
    unit.map = compiler().compile(job).map;
    return this.#keep(unit).map;
  }

  storeExtra(unit: Unit, extra: Extra, contents: () => Buffer): void {
    this.#store.set(`${extra} ${keyOf(unit.file, unit.variant)}`, unit.file, () =>
      Buffer.concat([Buffer.from(labelOf(unit)), contents()]),
    );
  }

  readExtra(unit: Unit, extra: Extra): Buffer | undefined {
    const bytes = this.#store.get(`${extra} ${keyOf(unit.file, unit.variant)}`);
    const end = (bytes?.indexOf(LINE_END) ?? 0) + 1;
    return bytes?.toString('utf8', 0, end) === labelOf(unit) ? bytes.subarray(end) : undefined;
  }

  #optionsOf(file: string, variant?: Variant): string {
    const format = variant?.format ?? declaredFormat(file) === 'module';
    const settings = settingsText(variant?.settings ?? settingsOfFile(file).compile);
    return `${format},${settings},${(variant?.rewrites ?? this.rewrites).map(({ name }) => name)}`;
  }

  // A record is a line of JSON, and then the code.
  #stored(file: string, variant?: Variant): Unit | undefined {
    const bytes = this.#store.get(keyOf(file, variant));
    if (!bytes) return undefined;
    const end = bytes.indexOf(LINE_END);
    const { options, digest, stamp, facts } = parse(bytes.toString('utf8', 0, end)) as Unit;
    return { file, variant, options, digest, stamp, facts, code: bytes.toString('utf8', end + 1) };
  }

  /** Has a unit written to the cache at the next save. */
  #keep(unit: Unit): Unit {
    const { file, options, digest, stamp, facts, code, map } = unit;
    this.#store.set(keyOf(file, unit.variant), file, () =>
      Buffer.from(`${stringify({ options, digest, stamp, facts })}\n${code}`),
    );
    if (map) this.storeExtra(unit, 'map', () => Buffer.from(stringify(map)));
    return unit;
  }

  #read(file: string, variant?: Variant): { job: Job; origin: Origin } {
    const { hash } = require('node:crypto') as typeof import('node:crypto');
    const time = wallClock();
    const stats = statOf(file);
    if (!stats?.isFile()) throw noSuchFile(file);
    const transformed = (variant?.transform ?? transformOf)(file);
    const source = transformed?.code ?? readText(file);
    // What a plug-in makes of a file can change while the file does not.
    const stamp = !transformed && isSettled(stats, time) ? stampOf(stats) : undefined;
    const digest = hash('sha1', transformed ? stringify(transformed) : source, 'base64');
    const settings = variant?.settings ?? settingsOfFile(file).compile;
    return {
      job: {
        file,
        source,
        settings,
        isModule: declaredFormat(file) === 'module',
        format: variant?.format,
        asIsUnless: variant?.asIsUnless,
        rewrites: variant?.rewrites ?? this.rewrites,
        transformed,
      },
      origin: { file, variant, options: this.#optionsOf(file, variant), digest, stamp },
    };
  }

  #refreshed(file: string, earlier: Unit | undefined, variant?: Variant): Unit {
    const known = earlier?.options === this.#optionsOf(file, variant) ? earlier : undefined;
    if (
      known?.stamp !== undefined &&
      known.stamp === stampOf(statOf(file)) &&
      !(variant?.transform ?? transformOf)(file)
    )
      return known;
    const { job, origin } = this.#read(file, variant);
    if (known?.digest !== origin.digest) return this.#keep({ ...compiled(job, origin), ...origin, isNew: true });
    return known.stamp === origin.stamp ? known : this.#keep(Object.assign(known, origin));
  }
}

export const units = (): Units => activeProject().part(Units);

export const unitOf = (file: string, variant?: Variant): Unit => units().get(file, variant);
