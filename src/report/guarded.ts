import type { Reporter, RunEvent } from '../model/event.js';
import { clearTimeout, isThenable, Promise, setTimeout } from '../model/originals.js';

const LONGEST_WAIT_S = 30;

/** A reporter that can tell of an error which its callbacks let slip. */
export interface WatchedReporter extends Reporter {
  strayFault?(): string | undefined;
}

/** Keeps one reporter's faults from the run and from the other reporters. */
export class Guarded {
  /** The first thing that went wrong. From then on the reporter gets no events. */
  fault: string | undefined;
  readonly #pending = new Set<unknown>();

  constructor(readonly reporter: WatchedReporter) {}

  send(event: RunEvent): void {
    if (this.fault !== undefined) return;
    try {
      const result = this.reporter.onEvent(event);
      if (isThenable(result)) this.#follow(result, event);
    } catch (error) {
      this.#fail(error, event);
    }
  }

  /** Waits for the promises that the reporter returned, as long as they can still settle. */
  async finish(): Promise<void> {
    if (this.#pending.size === 0) return;
    let giveUp!: () => void;
    const hopeless = new Promise<void>((resolve) => (giveUp = resolve));
    const timer = setTimeout(giveUp, LONGEST_WAIT_S * 1000).unref();
    process.once('beforeExit', giveUp);
    await Promise.race([Promise.all(this.#pending), hopeless]);
    process.off('beforeExit', giveUp);
    clearTimeout(timer);
    if (this.#pending.size > 0) this.fault ??= `a promise from onEvent did not settle (it has ${LONGEST_WAIT_S} s)`;
  }

  #follow(result: PromiseLike<unknown>, event: RunEvent): void {
    const settled: Promise<unknown> = Promise.resolve(result)
      .catch((error: unknown) => this.#fail(error, event))
      .then(() => this.#pending.delete(settled));
    this.#pending.add(settled);
  }

  #fail(error: unknown, event: RunEvent): void {
    try {
      this.fault ??= `${String(error)} (on ${event.type})`;
    } catch {
      this.fault = `it threw (on ${event.type})`;
    }
  }
}
