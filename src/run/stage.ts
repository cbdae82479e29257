import { failureAt, failureFromError } from '../assert/failure.js';
import type { Cleanup, Scope } from '../assert/scope.js';
import { markWork } from '../model/async-work.js';
import type { Place } from '../model/result.js';
import type { Gate, Hook, AroundHook } from '../model/suite.js';
import { DEFAULT_TIMEOUT } from './settings.js';
import { Step } from './step.js';
import { isTurnOverdue, takeTurn } from './process/turns.js';

/** Where a test, a suite or a file runs its steps: a scope, a time limit, and a place to blame. */
export class Stage {
  /** Whether one of its steps may have left something for a later tick. */
  hasStartedWork = false;

  constructor(
    readonly scope: Scope,
    private readonly timeout: number,
    private readonly locate: () => Place | undefined,
  ) {
    scope.locate = locate;
  }

  /** Whether `body` ran to its end, with no skip on the way. */
  step(phase: string | undefined, body: () => unknown): boolean | Promise<boolean> {
    return this.#run(this.#step(phase), body);
  }

  fail(message: string, notes?: string[]): void {
    this.scope.record({ kind: 'error', failure: failureAt(message, this.locate(), notes) });
  }

  /** Whether the gate lets what is behind it run. A closed one skips the scope. */
  async pass(gate: Gate): Promise<boolean> {
    // A short limit is meant for the test, and a gate may have to load a module or wait for a host.
    const limit = this.timeout && Math.max(this.timeout, DEFAULT_TIMEOUT);
    const asked = await this.#run(this.#step('@Requires', limit), async () => (this.scope.skipped = await gate()));
    return asked && this.scope.skipped === undefined;
  }

  /** Runs hooks until one throws or skips, and says whether none did. */
  async prepare(hooks: readonly Hook[], subject: unknown): Promise<boolean> {
    for (const { name, timeout, run } of hooks) {
      const completed = await this.#run(this.#step(name, timeout), () => run(subject));
      if (!completed || this.scope.skipped !== undefined) return false;
    }
    return true;
  }

  /** Runs every hook, whatever the others do. */
  async finish(hooks: readonly Hook[], subject: unknown): Promise<void> {
    for (const { name, timeout, run } of hooks) await this.#run(this.#step(name, timeout, true), () => run(subject));
  }

  /** Runs `inner` inside the wrappers, outermost first. */
  wrap(wrappers: readonly AroundHook[], subject: unknown, inner: () => Promise<void>): Promise<void> {
    const [outermost, ...rest] = wrappers;
    return outermost ? this.#wrapIn(outermost, subject, () => this.wrap(rest, subject, inner)) : inner();
  }

  /** Runs what was deferred, and what fixtures need for their disposal, last first: all, or those that are due. */
  async cleanUp(isDue: (cleanup: Cleanup, index: number) => boolean = () => true): Promise<void> {
    const { cleanups } = this.scope;
    for (let index = cleanups.findLastIndex(isDue); index >= 0; index = cleanups.findLastIndex(isDue)) {
      const { name, run } = cleanups.splice(index, 1)[0]!;
      await this.#run(this.#step(name, this.timeout, true), run);
    }
  }

  /**
   * Lets Node report the rejections that nothing has handled, while the scope is still open. That takes as long as a
   * small test does, so it is left out where there can be none.
   */
  flush(): Promise<void> | undefined {
    this.scope.phase = undefined;
    return this.hasStartedWork || isTurnOverdue() ? takeTurn() : undefined;
  }

  /** Undoes the scope's mocks and closes it. */
  end(): void {
    this.undoMocks();
    this.scope.ended = true;
  }

  undoMocks(): void {
    const { scope } = this;
    for (let restore; (restore = scope.restores.pop());) {
      try {
        restore();
      } catch (error) {
        scope.record({ kind: 'error', failure: failureFromError(error, this.locate()) });
      }
    }
  }

  #step(phase: string | undefined, timeout = this.timeout, isCleanup = false): Step {
    return new Step({ scope: this.scope, phase, timeout, isCleanup, locate: this.locate });
  }

  #run(step: Step, body: () => unknown): boolean | Promise<boolean> {
    const mark = markWork();
    const completed = step.run(body);
    if (markWork() !== mark) this.hasStartedWork = true;
    return completed;
  }

  async #wrapIn(wrapper: AroundHook, subject: unknown, inner: () => Promise<void>): Promise<void> {
    const step = this.#step(wrapper.name);
    const started: Promise<void>[] = [];
    let isOver = false;
    const next = async (): Promise<void> => {
      if (isOver) return;
      step.pause();
      started.push(inner());
      await started.at(-1);
      step.resume();
    };
    // Waited for here as well, in case the wrapper did not wait for what it started.
    const completed = await this.#run(step, async () => {
      await wrapper.run(subject, next);
      for (const run of started) await run;
    });
    isOver = true;
    for (const run of started) await run;
    if (completed && started.length === 0 && this.scope.skipped === undefined) {
      step.fail(`${wrapper.name} never called next(), so the test did not run. Write: await next().`);
    }
  }
}
