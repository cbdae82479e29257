import path from 'node:path';
import { existsSync, isWithin, readFileSync, writeWhole } from '../load/files.js';
import { foldersUpward } from '../load/root.js';
import { safely } from '../model/errors.js';
import type { Settings } from '../options/settings.js';
import type { Traces } from '../run/process/file-tracer.js';
import { recordFile } from './failure-record.js';

// Taken now, since tests mock these.
const { parse, stringify } = JSON;

const VERSION = 1;

/** Test files that ran whole and passed, at `time` on the wall clock, with the filters that `filters` describes. */
interface Pass {
  time: number;
  filters: string;
  files: string[];
}

/** The top folder of the git repository that holds the project. Without one, `--changed` has no use for a record. */
export function repositoryOf(root: string): string | undefined {
  return [...foldersUpward(root)].find((folder) => existsSync(path.join(folder, '.git')));
}

function filtersOf({ selection: { tags, excludeTags, include, exclude } }: Settings): string {
  const lists = [tags, excludeTags, include, exclude];
  return lists.some((list) => list.length > 0) ? stringify(lists.map((list) => list.map(String))) : '';
}

/** Which files earlier runs were seen to use in ways that no import shows. It is as disposable as the compile cache. */
export class UsageRecord {
  readonly #file = recordFile().replace(/\.json$/, '-usage.json');
  /** Under `--compat`, every file that was loaded. */
  loaded: string[] = [];
  #used = new Set<string>();
  #listed: string[] = [];
  #passes: Pass[] = [];

  constructor(private readonly settings: Settings) {}

  read(): this {
    safely(() => {
      const { version, used, listed, loaded, passes } = parse(readFileSync(this.#file, 'utf8'));
      if (version !== VERSION || !(passes as Pass[]).every(({ files }) => Array.isArray(files))) return;
      [this.#used, this.#listed, this.loaded, this.#passes] = [new Set(used), [...listed], [...loaded], passes];
    });
    return this;
  }

  /** The files that a run read or had a package load. */
  get used(): string[] {
    return [...this.#used];
  }

  /** Whether a run read the file, listed a folder that holds it, or had a package load it. */
  wasUsed(file: string): boolean {
    return this.#used.has(file) || this.#listed.some((folder) => isWithin(file, folder));
  }

  /** For each test file, relative to the root: when all the tests that would be selected now last ran and passed. */
  passTimes(): Map<string, number> {
    const now = filtersOf(this.settings);
    const passes = this.#passes.filter(({ filters }) => filters === '' || filters === now);
    return new Map(passes.flatMap(({ files, time }) => files.map((file) => [file, time] as const)));
  }

  /** Adds a run. It never throws, because a folder that cannot be written must not fail the run. */
  write({ reads, listed, loaded, loadedByPackages }: Traces, passed: string[], time: number): void {
    const isNewer = new Set(passed);
    const earlier = this.#passes.map((pass) => ({ ...pass, files: pass.files.filter((file) => !isNewer.has(file)) }));
    const passes = [...earlier, { time, filters: filtersOf(this.settings), files: passed }];
    const used = [...new Set([...this.#used, ...reads.flatMap(([, files]) => files), ...loadedByPackages])];
    const record = {
      version: VERSION,
      used,
      listed: [...new Set([...this.#listed, ...listed])],
      loaded: [...new Set([...this.loaded, ...loaded])],
      passes: passes.filter(({ files }) => files.length > 0),
    };
    safely(() => writeWhole(this.#file, stringify(record)));
  }
}
