import path from 'node:path';
import { isSource, isTypeScript, isWithin, statOf } from '../../load/files.js';
import { openContext } from '../../load/context.js';
import { foldersUpward, relativeToRoot } from '../../load/root.js';
import { listed, type Choice } from '../choice.js';
import type { Change } from './folder-watch.js';
import { isRedirectedTo } from '../outputs.js';
import type { Traces } from '../../run/process/file-tracer.js';
import type { WatchConfig } from '../messages.js';
import { Reach, snapshotOwner } from '../reach.js';

/** What to run for some changes, and the changed files that caused it. */
export interface Rerun {
  reached: Choice;
  causes: string[];
}

/** What a run has sent to the watcher. `config` is missing if its configuration did not load. */
export interface RunReport {
  config?: WatchConfig;
  traces?: Traces;
  verdictTime?: number;
}

const NO_CONFIG: WatchConfig = {
  layout: { dir: [], files: [], targets: [], shared: [], tsconfig: undefined },
  outputs: [],
  color: undefined,
  ownsStdout: false,
  hasWorkers: false,
  checksTypes: false,
};

/** Decides what each save reruns, from the text of the project's files and from what its runs were seen to do. */
export class Impact {
  config = NO_CONFIG;
  #hasConfig = false;
  #reach: Reach | undefined;
  /** Whether what the loader knows of the disk may be out of date. */
  #isStale = true;
  readonly #imports = new Map<string, string[]>();
  readonly #reads = new Map<string, Set<string>>();
  /** Modules that something loaded in a way that cannot be followed, as an ORM loads its entities. */
  readonly #untraceable = new Set<string>();
  /** For a file, or for a folder in which files come and go, during how many runs in a row it has changed. */
  #streaks = new Map<string, number>();
  #lastVerdict = 0;
  #wasTraced = true;

  constructor(
    private readonly root: string,
    private readonly say: (message: string) => void,
  ) {}

  learn({ config, traces, verdictTime = Date.now() }: RunReport): void {
    this.#hasConfig = config !== undefined;
    this.#isStale ||= JSON.stringify(config?.layout) !== JSON.stringify(this.config.layout);
    this.config = config ?? this.config;
    this.#lastVerdict = verdictTime;
    this.#wasTraced = traces !== undefined;
    const { imports = [], reads = [], written = [], loaded = [] } = traces ?? {};
    this.#isStale ||= written.some((file) => isSource(file) || file.endsWith('.json'));
    for (const [file] of imports) this.#imports.delete(file);
    // Each worker that has loaded a file lists it.
    for (const [file, used] of imports) this.#imports.set(file, [...(this.#imports.get(file) ?? []), ...used]);
    for (const [file, used] of reads) this.#reads.set(file, new Set([...(this.#reads.get(file) ?? []), ...used]));
    const { graph } = this.#rebuildGraph();
    const untraceable = [...imports.map(([file]) => file), ...loaded].filter(
      (file) => !graph.has(file) && statOf(file),
    );
    for (const file of untraceable) this.#untraceable.add(file);
    if (untraceable.length > 0) this.#rebuildGraph();
  }

  get hasTests(): boolean {
    return this.#reach!.tests.size > 0;
  }

  /** The folders to watch, each with whether to watch its subfolders too. */
  folders(): [folder: string, isDeep: boolean][] {
    const { graph, shared } = this.#reach!;
    const data = [...graph.nodes.values()].flatMap((node) => node.data);
    const manifests = [...foldersUpward(this.root)].filter((folder) => statOf(path.join(folder, 'package.json')));
    const homes = new Set([...graph.nodes.keys(), ...graph.used, ...shared].map((file) => path.dirname(file)));
    return [
      ...[...this.config.layout.dir, ...data].map((folder): [string, boolean] => [folder, true]),
      ...[...homes, ...manifests].map((folder): [string, boolean] => [folder, false]),
    ].filter(([folder]) => statOf(folder)?.isDirectory());
  }

  /** What to run for these changes, if anything. */
  of(all: ReadonlyMap<string, Change>): Rerun | undefined {
    const changes = [...all].filter(([file, change]) => !this.#isOutput(file, change));
    const before = this.#reach!;
    const changesGraph = changes.some(([file, { isStructural }]) => isStructural || before.isConfiguration(file));
    this.#isStale ||= changesGraph;
    const views = changesGraph ? [before, this.#rebuildGraph()] : [before];
    const streaks = new Map<string, number>();
    const effects = changes.flatMap(([file, change]) => {
      const reached = views.map((reach) => this.#testsFor(file, change, reach));
      const tests = reached.includes(undefined) ? undefined : reached.flatMap((some) => some!);
      const matters = tests?.length !== 0 || (this.config.checksTypes && isTypeScript(file));
      return matters && !this.#isWrittenByRuns(file, change, streaks) ? { file, tests } : [];
    });
    if (effects.length === 0) return this.#nothingFor(changes);
    this.#streaks = new Map([...[...this.#streaks].filter(([, count]) => count === Infinity), ...streaks]);
    const causes = effects.map(({ file }) => relativeToRoot(file));
    if (effects.some(({ tests }) => !tests)) return { reached: {}, causes };
    const tests = [...new Set(effects.flatMap((effect) => effect.tests!))].filter((file) =>
      this.#reach!.tests.has(file),
    );
    if (tests.length === 0 && !this.config.checksTypes) return this.#nothingFor(changes);
    return { reached: { ids: tests.map(relativeToRoot) }, causes };
  }

  #nothingFor(changes: readonly [string, Change][]): undefined {
    const saved = changes.filter(([file, { time }]) => isSource(file) && time > this.#lastVerdict);
    const names = saved.map(([file]) => relativeToRoot(file)).filter((name) => !/(?:^|\/)\./.test(name));
    if (names.length > 0) this.say(`No test to run for ${listed(names)}.`);
  }

  #rebuildGraph(): Reach {
    const { layout } = this.config;
    const tsconfig = layout.tsconfig !== undefined && statOf(layout.tsconfig)?.isFile() ? layout.tsconfig : undefined;
    if (this.#isStale) {
      openContext({ root: this.root, tsconfig, cache: false });
      for (const known of [this.#imports, this.#reads, this.#untraceable])
        for (const file of known.keys()) if (!statOf(file)) known.delete(file);
    }
    this.#isStale = false;
    const seen = new Map(this.#imports);
    for (const [file, used] of this.#reads) seen.set(file, [...(seen.get(file) ?? []), ...used]);
    return (this.#reach = new Reach({ ...layout, shared: [...layout.shared, ...this.#untraceable] }, seen));
  }

  #isOutput(file: string, { time }: Change): boolean {
    // tsc writes the declarations of a project that another refers to.
    if (this.config.checksTypes && /\.d\.[cm]?ts$/.test(file) && time <= this.#lastVerdict) return true;
    if (snapshotOwner(file) !== undefined && time <= this.#lastVerdict) return true;
    return this.config.outputs.some((place) => isWithin(file, place)) || isRedirectedTo(file);
  }

  /** Whether tests may have used files untraced: in a worker, in a child process, or before a crash. */
  #hasBlindSpot(reach: Reach): boolean {
    return !this.#wasTraced || this.config.hasWorkers || reach.runners.length > 0;
  }

  /** The test files that a change reaches, or `undefined` for all. */
  #testsFor(file: string, { isStructural, time }: Change, reach: Reach): string[] | undefined {
    const mayFixConfig = !this.#hasConfig && (isSource(file) || file.endsWith('.json'));
    // Only the other runner's configuration can tell whether a new file is one of its tests or mocks.
    const mayBeForeign = reach.hasForeignTests && isStructural && isSource(file) && !reach.graph.has(file);
    if (mayFixConfig || mayBeForeign || reach.isConfiguration(file)) return undefined;
    const users = reach.usersOf(file);
    if (isStructural) users.push(...[...foldersUpward(path.dirname(file))].filter((folder) => reach.graph.has(folder)));
    // A file that appears during a run, or is not code, is most likely that run's output. Rerunning for it could loop.
    const isSaved = time > this.#lastVerdict || (isSource(file) && !isStructural);
    if (isSaved && !reach.tests.has(file) && this.#hasBlindSpot(reach))
      users.push(...reach.possibleRunnersOf(file), ...reach.mentionersOf(file));
    return reach.testsFrom(users);
  }

  /** Whether the file has changed during so many runs in a row that those runs must be writing it. */
  #isWrittenByRuns(file: string, { isStructural, time }: Change, streaks: Map<string, number>): boolean {
    const keys = isStructural ? [file, path.dirname(file)] : [file];
    if (time > this.#lastVerdict) for (const key of keys) this.#streaks.delete(key);
    if (time > this.#lastVerdict || this.#reach!.tests.has(file)) return false;
    const count = Math.max(...keys.map((key) => this.#streaks.get(key) ?? 0)) + 1;
    const [forCode, forOthers] = this.#hasBlindSpot(this.#reach!) ? [3, 2] : [Infinity, 4];
    if (count < (isSource(file) ? forCode : forOthers)) {
      for (const key of keys) streaks.set(key, count);
      return false;
    }
    if (count !== Infinity)
      this.say(
        `${relativeToRoot(file)} changes during every run, so it starts a run only when it is saved between runs.`,
      );
    this.#streaks.set(keys.at(-1)!, Infinity);
    return true;
  }
}
