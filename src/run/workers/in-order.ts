import type { Emit, RunEvent } from '../../model/event.js';

/** Passes on the events of suites that overlap as if they had run one after another. The first one's are not held. */
export class InOrder {
  readonly #held = new Map<number, RunEvent[]>();
  readonly #ended = new Set<number>();
  #head = 0;

  constructor(private readonly emit: Emit) {}

  /** `place` is the index of the event's suite in the plan. */
  add(place: number, event: RunEvent): void {
    if (place <= this.#head || event.type === 'test:start') this.emit(event);
    else if (!this.#held.get(place)?.push(event)) this.#held.set(place, [event]);
  }

  end(place: number): void {
    this.#ended.add(place);
    while (this.#ended.delete(this.#head)) this.#release(++this.#head);
  }

  /** Passes on all that is held, past the suites that never ran. */
  flush(): void {
    for (const place of [...this.#held.keys()].sort((a, b) => a - b)) this.#release(place);
    this.#head = Infinity;
  }

  #release(place: number): void {
    const events = this.#held.get(place) ?? [];
    this.#held.delete(place);
    for (const event of events) this.emit(event);
  }
}
