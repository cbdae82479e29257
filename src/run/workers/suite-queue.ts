import { plannedTests, type PlannedSuite } from '../../model/plan.js';

/** The tag of a test whose class must not run beside any other. */
const ALONE = 'noparallel';

/** A suite that takes this many milliseconds goes to the first free worker, even if another has loaded its file. */
const WORTH_MOVING = 100;

export function runsAlone(suite: PlannedSuite): boolean {
  return plannedTests(suite).some(({ info }) => info.tags.includes(ALONE));
}

/** The suites that wait for a worker. A worker gets those whose files it has loaded before it takes another's. */
export class SuiteQueue<Worker> {
  readonly #forAny: PlannedSuite[] = [];
  readonly #own = new Map<Worker, PlannedSuite[]>();

  /** The longest suites come first, so that the workers end together. */
  constructor(
    suites: readonly PlannedSuite[],
    costOf: (suite: PlannedSuite) => number,
    finderOf: (suite: PlannedSuite) => Worker | undefined,
  ) {
    const costs = suites.map((suite) => ({ suite, cost: costOf(suite) })).sort((a, b) => b.cost - a.cost);
    for (const { suite, cost } of costs) {
      const finder = cost < WORTH_MOVING ? finderOf(suite) : undefined;
      (finder ? this.#ownOf(finder) : this.#forAny).push(suite);
    }
  }

  /** Up to `most` suites. Most of a worker's own always stay here, for a worker that has nothing left. */
  take(worker: Worker, most: number): PlannedSuite[] {
    if (this.#forAny.length > 0) return this.#forAny.splice(0, 1);
    const own = this.#ownOf(worker);
    if (own.length > 0) return own.splice(0, Math.min(most, Math.ceil(own.length / 4)));
    return [...this.#own.values()].reduce((a, b) => (b.length > a.length ? b : a)).splice(0, 1);
  }

  putBack(worker: Worker, suites: readonly PlannedSuite[]): void {
    this.#ownOf(worker).unshift(...suites);
  }

  #ownOf(worker: Worker): PlannedSuite[] {
    if (!this.#own.has(worker)) this.#own.set(worker, []);
    return this.#own.get(worker)!;
  }
}
