import type { RunEvent } from '../model/event.js';
import { clearTimeout, isThenable, Promise, setTimeout } from '../model/originals.js';
import type { ResultTree } from '../model/result-tree.js';
import type { TreeReporter } from './reporter.js';

const LONGEST_WAIT_S = 30;

/** Catches one reporter's errors, so that they do not reach the run or the other reporters. */
export class SafeReporter {
  /** The first thing that went wrong. From then on the reporter gets no events. */
  problem: string | undefined;
  readonly #pending = new Set<unknown>();

  constructor(readonly reporter: TreeReporter) {}

  send(event: RunEvent, results: ResultTree): void {
    if (this.problem !== undefined) return;
    try {
      const result = this.reporter.onEvent(event, results);
      if (isThenable(result)) this.#follow(result, event);
    } catch (error) {
      this.#fail(error, event);
    }
  }

  /** Waits for the promises that the reporter returned, as long as they can still settle. */
  async finish(): Promise<void> {
    if (this.#pending.size === 0) return;
    let giveUp!: () => void;
    const givenUp = new Promise<void>((resolve) => (giveUp = resolve));
    const timer = setTimeout(giveUp, LONGEST_WAIT_S * 1000).unref();
    process.once('beforeExit', giveUp);
    await Promise.race([Promise.all(this.#pending), givenUp]);
    process.off('beforeExit', giveUp);
    clearTimeout(timer);
    if (this.#pending.size > 0) this.problem ??= `a promise from onEvent did not settle (it has ${LONGEST_WAIT_S} s)`;
  }

  #follow(result: PromiseLike<unknown>, event: RunEvent): void {
    const settled: Promise<unknown> = Promise.resolve(result)
      .catch((error: unknown) => this.#fail(error, event))
      .then(() => this.#pending.delete(settled));
    this.#pending.add(settled);
  }

  #fail(error: unknown, event: RunEvent): void {
    try {
      this.problem ??= `${String(error)} (on ${event.type})`;
    } catch {
      this.problem = `it threw (on ${event.type})`;
    }
  }
}
