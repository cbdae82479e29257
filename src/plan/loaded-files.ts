import { warningsOf, type Warning } from '../define/class-warnings.js';
import type { Class } from '../define/declarations.js';
import { runningClasses, suitesOf, type LoadedFile } from '../define/file-suites.js';
import { idleClassesIn } from '../define/idle-classes.js';
import { layersOf } from '../define/layers.js';
import type { RunFacts } from '../define/lost-tests.js';
import { takeMadeClasses } from '../define/made-classes.js';
import { nodeTestCallsIn } from '../define/node-test-calls.js';
import { currentContext } from '../load/context.js';
import { relativeToRoot } from '../load/root.js';
import { andThen } from '../model/maybe-async.js';
import { isThenable } from '../model/originals.js';
import type { Attempt, PlannedSuite } from '../model/plan.js';
import type { Entry, SuiteInfo } from '../model/result.js';
import { EMPTY_SUITE, type Suite } from '../model/suite.js';
import { textOf } from './scan.js';
import type { FileSuite } from './targets.js';

/** What a file is called in a report, where it stands for its own failure. */
export function fileInfo(file: string): SuiteInfo {
  const name = relativeToRoot(file);
  return { kind: 'file', id: name, name, fullName: name, file: name };
}

/** A file that stands in the plan for its own failure. */
export function brokenFile(file: string, faults: readonly Entry[]): PlannedSuite {
  const info = fileInfo(file);
  const suite = { ...EMPTY_SUITE, kind: 'file', name: info.name, locate: () => ({ file }) } as const;
  return { info, suite, faults, skip: undefined, children: [] };
}

/** The test files that a run has loaded, and what is in them. */
export class LoadedFiles {
  readonly suites: FileSuite[] = [];
  readonly #loaded: LoadedFile[] = [];
  /** The files that did not load. */
  readonly failed = new Map<string, Entry[]>();
  readonly #classes = new Set<Class>();
  readonly #suspicions: Warning[] = [];
  readonly #tried = new Set<string>();

  /** `known` is every test file that there is, loaded or not. `assumesComplete` is for a worker's share of them. */
  constructor(
    private readonly known: ReadonlySet<string>,
    private readonly attempt: Attempt,
    private readonly assumesComplete = false,
  ) {}

  /** Whether every test file has loaded. */
  get isComplete(): boolean {
    return (
      this.failed.size === 0 &&
      (this.assumesComplete || (this.#tried.size >= this.known.size && this.untried.length === 0))
    );
  }

  get untried(): string[] {
    return [...this.known].filter((file) => !this.#tried.has(file));
  }

  async load(files: readonly string[]): Promise<void> {
    const { loader, suiteSource: source } = currentContext();
    const isOurs = (file: string): boolean => !source?.files.has(file) && !source?.hosted?.has(file);
    const loadFromSource = async (file: string): Promise<void> => {
      const suite = await source!.load(file);
      // mocha takes any file in its folder, helpers too.
      if (source!.loadsLate || suite.children.length > 0) this.suites.push({ file, suite });
      // Other files load before its tests run, and must not see its globals.
      if (files.length > 1 || this.#tried.size > 1) await source!.release();
    };
    const loadHosted = async (file: string): Promise<void> => {
      const { exports, adapt } = await source!.hosted!.load(file);
      this.#add({ file, exports }, adapt);
    };
    if (this.#tried.size > 0) await source?.release();
    await loader.prepareFiles(files.filter(isOurs));
    for (const file of files) {
      this.#tried.add(file);
      const loading = this.attempt(fileInfo(file), 'load', () =>
        isOurs(file)
          ? andThen(loader.importRealFile(file), (exports) => this.#add({ file, exports }))
          : (source!.files.has(file) ? loadFromSource : loadHosted)(file),
      );
      const { faults } = isThenable(loading) ? await loading : loading;
      if (faults) this.failed.set(file, faults);
    }
  }

  /** The files that did not load, or that hold tests which would not run, with what is wrong with each. */
  faults(areIsolated = false): Map<string, Entry[]> {
    const { known } = this;
    const run: RunFacts = {
      prototypesInUse: new Set(
        [...this.#classes].flatMap((Class) => [Class, ...layersOf(Class)].map((one) => one.prototype)),
      ),
      runningNames: new Set(this.suites.map(({ suite }) => suite.name)),
      // An isolated file has copies of the classes that it imports, so what is in use cannot be told by identity.
      isComplete: this.isComplete && !areIsolated,
      hasLoadedAll: this.isComplete,
      otherFilesWith: (name, file) => [...known].filter((other) => other !== file && textOf(other).includes(name)),
    };
    const faults = new Map(this.failed);
    for (const loaded of this.#loaded) {
      const findings = idleClassesIn(loaded, run);
      for (const { failure, isSure } of findings)
        if (!isSure) this.#suspicions.push({ message: failure.message, place: failure.place });
      const lost = [
        ...findings.flatMap(({ failure, isSure }) => (isSure ? failure : [])),
        ...nodeTestCallsIn(loaded.file),
      ];
      const idle = lost.map((failure) => ({ kind: 'error', failure }) as const);
      if (idle.length > 0) faults.set(loaded.file, [...(faults.get(loaded.file) ?? []), ...idle]);
    }
    return faults;
  }

  warnings(): Warning[] {
    const all = [...[...this.#classes].flatMap(warningsOf), ...this.#suspicions];
    return [...new Map(all.map((warning) => [`${warning.place?.file} ${warning.message}`, warning])).values()];
  }

  #add(loaded: LoadedFile, adapt = (suite: Suite): Suite => suite): void {
    const classes = runningClasses(loaded, (file) => this.known.has(file));
    for (const Class of classes.keys()) {
      if (this.#classes.has(Class)) classes.delete(Class);
      this.#classes.add(Class);
    }
    for (const suite of suitesOf(loaded.file, classes)) this.suites.push({ file: loaded.file, suite: adapt(suite) });
    this.#loaded.push({ ...loaded, made: takeMadeClasses(loaded.file) });
  }
}
