import path from 'node:path';
import { isSource, isTypeScript, isWithin, statOf } from '../../load/files.js';
import { openContext } from '../../load/context.js';
import { foldersUpward, relativeToRoot } from '../../load/root.js';
import { listed, type Choice } from '../choice.js';
import type { Change } from './folder-watch.js';
import { isRedirectedTo } from '../outputs.js';
import type { Setup, Traces } from '../protocol.js';
import { Reach } from '../reach.js';

/** What to run for some changes, and the files among them that call for it. */
export interface Rerun {
  reached: Choice;
  causes: string[];
}

const NO_SETUP: Setup = {
  layout: { dir: [], targets: [], shared: [], tsconfig: undefined },
  outputs: [],
  color: undefined,
  ownsStdout: false,
  hasWorkers: false,
  checksTypes: false,
};

/** Decides what each save reruns, from the text of the project's files and from what its runs were seen to do. */
export class Impact {
  setup = NO_SETUP;
  #isSetUp = false;
  #reach: Reach | undefined;
  /** Whether what the loader knows of the disk may be out of date. */
  #isStale = true;
  readonly #imports = new Map<string, string[]>();
  readonly #reads = new Map<string, Set<string>>();
  /** Modules that something loaded in a way that cannot be followed, as an ORM loads its entities. */
  readonly #orphans = new Set<string>();
  /** For a file, or for a folder in which files come and go, during how many runs in a row it has changed. */
  #streaks = new Map<string, number>();
  #lastVerdict = 0;
  #wasTraced = true;

  constructor(
    private readonly root: string,
    private readonly say: (message: string) => void,
  ) {}

  /** Takes in what a run has told. With no `setup`, its configuration did not load. */
  learn({ setup, traces, verdictTime }: { setup?: Setup; traces?: Traces; verdictTime: number }): void {
    this.#isSetUp = setup !== undefined;
    this.#isStale ||= JSON.stringify(setup?.layout) !== JSON.stringify(this.setup.layout);
    this.setup = setup ?? this.setup;
    this.#lastVerdict = verdictTime;
    this.#wasTraced = traces !== undefined;
    const { imports = [], reads = [], written = [] } = traces ?? {};
    this.#isStale ||= written.some((file) => isSource(file) || file.endsWith('.json'));
    for (const [file, used] of imports) this.#imports.set(file, used);
    for (const [file, used] of reads) this.#reads.set(file, new Set([...(this.#reads.get(file) ?? []), ...used]));
    const { graph } = this.#survey();
    const orphans = imports.filter(([file]) => !graph.has(file) && statOf(file));
    for (const [file] of orphans) this.#orphans.add(file);
    if (orphans.length > 0) this.#survey();
  }

  get hasTests(): boolean {
    return this.#reach!.tests.size > 0;
  }

  /** The folders that have to be watched, each with whether those in it have to be as well. */
  folders(): [folder: string, isDeep: boolean][] {
    const { graph, shared } = this.#reach!;
    const data = [...graph.nodes.values()].flatMap((node) => node.data);
    const manifests = [...foldersUpward(this.root)].filter((folder) => statOf(path.join(folder, 'package.json')));
    const homes = new Set([...graph.nodes.keys(), ...graph.used, ...shared].map((file) => path.dirname(file)));
    return [
      ...[...this.setup.layout.dir, ...data].map((folder): [string, boolean] => [folder, true]),
      ...[...homes, ...manifests].map((folder): [string, boolean] => [folder, false]),
    ].filter(([folder]) => statOf(folder)?.isDirectory());
  }

  /** What to run for these changes, if anything. */
  of(all: ReadonlyMap<string, Change>): Rerun | undefined {
    const changes = [...all].filter(([file, change]) => !this.#isOutput(file, change));
    const before = this.#reach!;
    const isUpheaval = changes.some(([file, { isStructural }]) => isStructural || before.isConfiguration(file));
    this.#isStale ||= isUpheaval;
    const views = isUpheaval ? [before, this.#survey()] : [before];
    const streaks = new Map<string, number>();
    const effects = changes.flatMap(([file, change]) => {
      const reached = views.map((reach) => this.#testsFor(file, change, reach));
      const tests = reached.includes(undefined) ? undefined : reached.flatMap((some) => some!);
      const matters = tests?.length !== 0 || (this.setup.checksTypes && isTypeScript(file));
      return matters && !this.#isEcho(file, change, streaks) ? { file, tests } : [];
    });
    if (effects.length === 0) return this.#nothingFor(changes);
    this.#streaks = new Map([...[...this.#streaks].filter(([, count]) => count === Infinity), ...streaks]);
    const causes = effects.map(({ file }) => relativeToRoot(file));
    if (effects.some(({ tests }) => !tests)) return { reached: {}, causes };
    const tests = [...new Set(effects.flatMap((effect) => effect.tests!))].filter((file) =>
      this.#reach!.tests.has(file),
    );
    if (tests.length === 0 && !this.setup.checksTypes) return this.#nothingFor(changes);
    return { reached: { ids: tests.map(relativeToRoot) }, causes };
  }

  #nothingFor(changes: readonly [string, Change][]): undefined {
    const saved = changes.filter(([file, { time }]) => isSource(file) && time > this.#lastVerdict);
    const names = saved.map(([file]) => relativeToRoot(file)).filter((name) => !/(?:^|\/)\./.test(name));
    if (names.length > 0) this.say(`No test to run for ${listed(names)}.`);
  }

  #survey(): Reach {
    const { layout } = this.setup;
    const tsconfig = layout.tsconfig !== undefined && statOf(layout.tsconfig)?.isFile() ? layout.tsconfig : undefined;
    if (this.#isStale) {
      openContext({ root: this.root, tsconfig, cache: false });
      for (const known of [this.#imports, this.#reads, this.#orphans])
        for (const file of known.keys()) if (!statOf(file)) known.delete(file);
    }
    this.#isStale = false;
    const seen = new Map(this.#imports);
    for (const [file, used] of this.#reads) seen.set(file, [...(seen.get(file) ?? []), ...used]);
    return (this.#reach = new Reach({ ...layout, shared: [...layout.shared, ...this.#orphans] }, seen));
  }

  #isOutput(file: string, { time }: Change): boolean {
    // tsc writes the declarations of a project that another refers to.
    if (this.setup.checksTypes && /\.d\.[cm]?ts$/.test(file) && time <= this.#lastVerdict) return true;
    return this.setup.outputs.some((place) => isWithin(file, place)) || isRedirectedTo(file);
  }

  /** Whether the tests can use files out of our sight: in a worker, in a process of their own, or before a crash. */
  #hasBlindSpot(reach: Reach): boolean {
    return !this.#wasTraced || this.setup.hasWorkers || reach.runners.length > 0;
  }

  /** The test files that a change reaches, or `undefined` for all. */
  #testsFor(file: string, { isStructural, time }: Change, reach: Reach): string[] | undefined {
    const mayMendConfig = !this.#isSetUp && (isSource(file) || file.endsWith('.json'));
    if (mayMendConfig || reach.isConfiguration(file)) return undefined;
    const users = reach.usersOf(file);
    if (isStructural) users.push(...[...foldersUpward(path.dirname(file))].filter((folder) => reach.graph.has(folder)));
    // A guess is not worth a loop: what appears during a run, or is not code, is most likely that run's own work.
    const isSaved = time > this.#lastVerdict || (isSource(file) && !isStructural);
    if (isSaved && !reach.tests.has(file) && this.#hasBlindSpot(reach))
      users.push(...reach.possibleRunnersOf(file), ...reach.mentionersOf(file));
    return reach.testsFrom(users);
  }

  /** Whether the file has changed during so many runs in a row that they must be writing it, unseen. */
  #isEcho(file: string, { isStructural, time }: Change, streaks: Map<string, number>): boolean {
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
      this.say(`${relativeToRoot(file)} changes during every run, so only a save between runs will count.`);
    this.#streaks.set(keys.at(-1)!, Infinity);
    return true;
  }
}
