import type { Emit } from '../model/event.js';
import { plannedTests, type Order, type Plan, type PlannedSuite } from '../model/plan.js';
import type { SuiteInfo } from '../model/result.js';
import type { Filter } from './filter.js';
import type { FoundTests } from './find-tests.js';
import { brokenFile } from './loaded-files.js';
import { comparatorFor, putInOrder } from './order.js';

/** A test file that loads when its turn comes, so that a run does not hold all files at once. */
export interface LateFile {
  file: string;
  /** The names that its top-level suites are expected to have. With none, they run together, as soon as it loads. */
  names?: readonly string[] | undefined;
}

/** Puts a plan together from the tests that are found before the run, and from those of late files during it. */
export class PlanBuilder {
  readonly plan: Plan;
  readonly #tags = new Set<string>();
  readonly #warned = new Set<string>();
  readonly #compare: (a: SuiteInfo, b: SuiteInfo) => number;
  #standIns = 0;

  /** `isComplete` says whether every test file is among those that will be added. */
  constructor(
    private readonly selection: { order: Order; seed: number; only?: ReadonlySet<string> | undefined },
    private readonly filter: Filter,
    private readonly emit: Emit,
    private isComplete: boolean,
  ) {
    this.plan = { suites: [], tests: 0, deselected: 0, partialFiles: new Set(), foundIds: selection.only && new Set() };
    this.#compare = comparatorFor(selection.order, selection.seed);
  }

  /** Whether the plan has nothing but stand-ins for late files. */
  get isEmpty(): boolean {
    return this.plan.suites.length === this.#standIns;
  }

  start(found: FoundTests, late: readonly LateFile[], find: (file: string) => Promise<FoundTests>): void {
    this.#standIns = late.length;
    const broken = this.#record(found);
    const suites = [...found.suites, ...late.map((each) => this.#standIn(each, find))];
    putInOrder(suites, this.selection.order, this.selection.seed);
    this.plan.suites = [...broken, ...suites];
  }

  /** It has the name of the file's first suite, so the file loads before anything that comes after that suite. */
  #standIn({ file, names }: LateFile, find: (file: string) => Promise<FoundTests>): PlannedSuite {
    const standIn = brokenFile(file, []);
    const { info } = standIn;
    const named = (name: string): SuiteInfo => ({ ...info, id: `${info.file}::${name}`, name, fullName: name });
    if (names) standIn.info = names.map(named).sort(this.#compare)[0] ?? named('');
    standIn.load = async () => this.#replace(standIn, await find(file), names !== undefined);
    return standIn;
  }

  #replace(standIn: PlannedSuite, found: FoundTests, takesOwnPlaces: boolean): PlannedSuite[] {
    const { suites } = this.plan;
    this.#standIns--;
    const broken = this.#record(found);
    putInOrder(found.suites, this.selection.order, this.selection.seed);
    let at = suites.indexOf(standIn);
    suites.splice(at, 1, ...broken);
    at += broken.length;
    for (const suite of found.suites) {
      if (takesOwnPlaces) while (at < suites.length && this.#compare(suites[at]!.info, suite.info) < 0) at++;
      suites.splice(at++, 0, suite);
    }
    const added = [...broken, ...found.suites];
    for (const suite of added) suite.isLate = true;
    if (added.length > 0) added.at(-1)!.endsFile = true;
    this.emit({ type: 'run:plan', tests: this.plan.tests, deselected: this.plan.deselected });
    return added;
  }

  /** Adds to the totals, gives the warnings, and returns the suites that stand for broken files. */
  #record({ suites, deselected, partialFiles, faults, warnings, tags, ids }: FoundTests): PlannedSuite[] {
    const { plan, emit } = this;
    for (const suite of suites) plan.tests += plannedTests(suite).length;
    plan.deselected += deselected;
    for (const file of partialFiles) plan.partialFiles.add(file);
    for (const id of ids) plan.foundIds?.add(id);
    for (const tag of tags) this.#tags.add(tag);
    this.isComplete &&= faults.length === 0;
    const aboutTags = this.#standIns === 0 ? this.filter.unknownTagWarnings(this.#tags, this.isComplete) : [];
    for (const message of aboutTags) emit({ type: 'warning', message });
    for (const warning of warnings) {
      const key = `${warning.place?.file} ${warning.message}`;
      if (!this.#warned.has(key)) emit({ type: 'warning', ...warning });
      this.#warned.add(key);
    }
    return faults.map(([file, entries]) => brokenFile(file, entries));
  }
}
