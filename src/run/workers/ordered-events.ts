import type { Emit, RunEvent } from '../../model/event.js';

/** Passes on the events of suites that overlap as if they had run one after another. */
export class OrderedEvents {
  readonly #held = new Map<number, RunEvent[]>();
  readonly #ended = new Set<number>();
  #head = 0;

  constructor(private readonly emit: Emit) {}

  /** `index` is the position of the event's suite in the plan. */
  add(index: number, event: RunEvent): void {
    if (index <= this.#head || event.type === 'test:start') this.emit(event);
    else if (!this.#held.get(index)?.push(event)) this.#held.set(index, [event]);
  }

  end(index: number): void {
    this.#ended.add(index);
    while (this.#ended.delete(this.#head)) this.#release(++this.#head);
  }

  /** Passes on everything that is held, skipping the suites that never ran. */
  flush(): void {
    for (const index of [...this.#held.keys()].sort((a, b) => a - b)) this.#release(index);
    this.#head = Infinity;
  }

  #release(index: number): void {
    const events = this.#held.get(index) ?? [];
    this.#held.delete(index);
    for (const event of events) this.emit(event);
  }
}
