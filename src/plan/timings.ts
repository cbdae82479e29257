import path from 'node:path';
import { existsSync, readFileSync, writeWhole } from '../load/files.js';
import type { Emit } from '../model/event.js';
import type { SuiteInfo } from '../model/result.js';
import { compareText } from '../model/text.js';

const VERSION = 1;

/** Milliseconds, by test file and then by the name of a class or top-level block. */
type Durations = Map<string, Map<string, number>>;

const isDuration = (entry: [string, unknown]): entry is [string, number] =>
  Number.isSafeInteger(Math.round(entry[1] as number)) && typeof entry[1] === 'number' && entry[1] >= 0;
const entriesOf = (value: unknown): [string, unknown][] =>
  typeof value === 'object' ? Object.entries(value ?? {}) : [];
const sum = (numbers: Iterable<number>): number => [...numbers].reduce((total, number) => total + number, 0);
const meanOf = (numbers: number[]): number => Math.ceil(sum(numbers) / numbers.length) || 1;
const sorted = <T>(map: Map<string, T>): [string, T][] => [...map].sort(([a], [b]) => compareText(a, b));

/** How long the suites took last time. A damaged or incomplete file only makes the division less even. */
export class Timings {
  /** Why the file could not be used, as a sentence. A missing file is not a problem. */
  problem: string | undefined;
  readonly #known: Durations = new Map();
  readonly #measured: Durations = new Map();
  /** Whether the file holds something else, which must not be overwritten. */
  #isForeign = false;
  #isPartial = false;
  #depth = 0;
  readonly #usualFile: number;
  readonly #usualSuite: number;

  constructor(private readonly file: string | undefined) {
    if (file !== undefined && existsSync(file)) this.#read(file);
    const files = [...this.#known.values()];
    this.#usualFile = meanOf(files.map((suites) => sum(suites.values())));
    this.#usualSuite = meanOf(files.flatMap((suites) => [...suites.values()]));
  }

  /** Whole milliseconds, and at least 1, for a path relative to the root. An unknown file gets the average. */
  ofFile(file: string): number {
    const suites = this.#known.get(file);
    return suites ? Math.max(1, sum(suites.values())) : this.#usualFile;
  }

  ofSuite({ file, name }: SuiteInfo): number {
    return this.#known.get(file)?.get(name) ?? this.#usualSuite;
  }

  /** Records the durations in a run's events. */
  readonly record: Emit = (event) => {
    if (event.type === 'run:start') this.#isPartial = event.run.deselected > 0;
    if (event.type === 'run:plan') this.#isPartial = event.deselected > 0;
    else if (event.type === 'suite:start') this.#depth++;
    else if (event.type === 'run:end' && event.summary.stopped !== undefined) this.#measured.clear();
    else if (event.type === 'suite:end' && --this.#depth === 0 && event.result.kind !== 'file') {
      const { file, name, duration } = event.result;
      const suites = this.#measured.get(file) ?? new Map<string, number>();
      this.#measured.set(file, suites.set(name, (suites.get(name) ?? 0) + Math.round(duration)));
    }
  };

  /** Writes what was recorded, with the earlier entries of files that did not run. Returns the reason if it fails. */
  save(root: string): string | undefined {
    const { file } = this;
    if (file === undefined || this.#isForeign || this.#measured.size === 0) return undefined;
    try {
      writeWhole(file, `${JSON.stringify({ version: VERSION, files: this.#updated(root) }, null, 2)}\n`);
      return undefined;
    } catch (error) {
      return `Cannot write the timings to ${file} (${(error as Error).message}).`;
    }
  }

  #updated(root: string): object {
    const all = new Map([...this.#known].filter(([file]) => existsSync(path.resolve(root, file))));
    for (const [file, suites] of this.#measured) {
      all.set(file, this.#isPartial ? new Map([...(all.get(file) ?? []), ...suites]) : suites);
    }
    return Object.fromEntries(sorted(all).map(([file, suites]) => [file, Object.fromEntries(sorted(suites))]));
  }

  #read(file: string): void {
    let text = '';
    let data: { version?: unknown; files?: unknown };
    try {
      text = readFileSync(file, 'utf8').replace(/^\uFEFF/, '');
      data = Object(JSON.parse(text));
    } catch (error) {
      this.#isForeign = text.startsWith('TAP version');
      return this.#refuse(text === '' ? (error as Error).message : 'it is not JSON');
    }
    this.#isForeign = typeof data.version !== 'number' && !Array.isArray(data) && Object.keys(data).length > 0;
    if (data.version !== VERSION) return this.#refuse(`its format is not version ${VERSION}`);
    for (const [name, suites] of entriesOf(data.files)) {
      const durations = entriesOf(suites).filter(isDuration);
      if (durations.length > 0) this.#known.set(name, new Map(durations.map(([key, time]) => [key, Math.round(time)])));
    }
  }

  #refuse(cause: string): void {
    this.problem = this.#isForeign
      ? `${this.file} does not hold timings, and is left as it is. Name another file after --timings.`
      : `The timings in ${this.file} are not used (${cause}), so the work may be divided less evenly.`;
  }
}
