import type { Emit, RunEvent } from '../../model/event.js';
import { addToGroup } from '../../model/groups.js';
import type { PlannedSuite } from '../../model/plan.js';

/** Passes on the events of suites that overlap as if they had run one after another. */
export class OrderedEvents {
  /** The plan's top-level suites. The stand-ins among them are replaced during the run. */
  suites: readonly PlannedSuite[] = [];
  readonly #held = new Map<PlannedSuite, RunEvent[]>();
  readonly #ended = new Set<PlannedSuite>();
  /** The index of the first suite that has not ended. Its events are not held. */
  #head = 0;

  constructor(private readonly emit: Emit) {}

  /** Takes an event that belongs after the start of `suite`. */
  add(suite: PlannedSuite | undefined, event: RunEvent): void {
    const isDue = !suite || suite === this.suites[this.#head] || this.#head >= this.suites.length;
    if (isDue || event.type === 'test:start') this.emit(event);
    else addToGroup(this.#held, suite, event);
  }

  /** Of these suites, the last in the plan that is not fully reported yet. */
  lastOf(suites: ReadonlySet<PlannedSuite>): PlannedSuite | undefined {
    return this.suites.slice(this.#head).findLast((suite) => suites.has(suite));
  }

  /** Call it when a suite has ended, and also when a stand-in has been replaced. */
  end(suite: PlannedSuite): void {
    this.#ended.add(suite);
    this.#release(this.suites[this.#head]);
    while (this.#ended.delete(this.suites[this.#head]!)) this.#release(this.suites[++this.#head]);
  }

  /** Passes on everything that is held, skipping the suites that never ran. */
  flush(): void {
    while (this.#head < this.suites.length) this.#release(this.suites[this.#head++]);
  }

  #release(suite: PlannedSuite | undefined): void {
    const events = (suite && this.#held.get(suite)) ?? [];
    this.#held.delete(suite!);
    for (const event of events) this.emit(event);
  }
}
