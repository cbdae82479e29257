import { failureAt, failureFromError } from '../assert/failure.js';
import type { Scope } from '../assert/scope.js';
import { settle } from '../assert/settle.js';
import { Skip, Unwind } from '../model/errors.js';
import { clearTimeout, isThenable, LONGEST_TIMER, Promise, setTimeout } from '../model/originals.js';
import { watchedTime } from '../model/heartbeat.js';
import { activeSteps, reportAlive, startStep, type RunningStep } from './process/running-steps.js';

/** For work that waits in vain. Our clock, jest's, vitest's and sinon's all mark their `Date`. */
function fakeTimerNotes(): string[] {
  return Object(globalThis.Date).isFake ? ['The timers are fake, so none fires until the test moves the clock.'] : [];
}

/** One call of the user's code, with a time limit: a body, a hook, a clean-up or the loading of a file. */
export class Step implements RunningStep {
  /** An around hook's clock is paused while the test inside it runs. */
  isPaused = false;
  #spent = 0;
  #since = 0;
  #timer: NodeJS.Timeout | undefined;
  #resolve: ((completed: boolean) => void) | undefined;
  #completed: boolean | undefined;

  constructor(
    readonly scope: Scope,
    /** The name of the hook; none for a test's body. */
    readonly phase: string | undefined,
    /** Milliseconds; 0 for no limit. */
    public timeout: number,
    /** An interrupt lets a clean-up finish. */
    readonly isCleanup: boolean,
  ) {}

  /** Whether `body` ran to its end. It returns a promise only if there is async work or an assertion to wait for. */
  run(body: () => unknown): boolean | Promise<boolean> {
    const { scope, phase } = this;
    scope.phase = phase;
    startStep(this);
    reportAlive();
    this.#since = watchedTime();
    let completed = true;
    let result: unknown;
    try {
      result = scope.run(body);
    } catch (error) {
      completed = this.#caught(error);
    }
    if (this.#completed !== undefined) return this.#completed;
    if (!isThenable(result) && scope.pending.length === 0) return this.#end(completed);
    if (!this.isPaused) this.#startTimer();
    return new Promise((resolve) => {
      this.#resolve = resolve;
      void scope.run(() => this.#follow(result, completed));
    });
  }

  /** Stops waiting for the user's code, and fires its signal. Omit `message` if the failure is already recorded. */
  cancel(message?: string, reason: Error = new DOMException(message, 'AbortError')): void {
    if (this.#completed !== undefined) return;
    const { scope } = this;
    if (message !== undefined) this.fail(message);
    scope.abandoned = true;
    scope.pending.length = 0;
    this.#close(false);
    scope.abort(reason);
  }

  fail(message: string, notes?: string[]): void {
    const { scope, phase } = this;
    scope.record({
      kind: 'error',
      failure: failureAt(message, scope.locate(), notes),
      ...(phase !== undefined && { phase }),
    });
  }

  restart(timeout: number): void {
    this.timeout = timeout;
    this.#spent = 0;
    this.#since = watchedTime();
    clearTimeout(this.#timer);
    if (this.#resolve) this.#startTimer();
    reportAlive();
  }

  pause(): void {
    if (this.isPaused) return;
    this.isPaused = true;
    this.#spent += watchedTime() - this.#since;
    clearTimeout(this.#timer);
  }

  resume(): void {
    if (!this.isPaused || this.#completed !== undefined) return;
    this.isPaused = false;
    this.scope.phase = this.phase;
    this.#since = watchedTime();
    this.#startTimer();
    reportAlive();
  }

  async #follow(result: unknown, completed: boolean): Promise<void> {
    try {
      await result;
    } catch (error) {
      completed = this.#caught(error);
    }
    const { scope } = this;
    if (scope.pending.length > 0 && this.#completed === undefined) await settle(scope);
    if (this.#completed === undefined) this.#end(completed);
  }

  // An error after a step was cancelled is ignored: it is usually the abort error of its signal.
  #caught(error: unknown): false {
    const { scope, isCleanup } = this;
    if (this.#completed !== undefined) return false;
    if (!Unwind.is(error)) scope.record({ kind: 'error', failure: failureFromError(error, scope.locate()) });
    else if (error instanceof Skip && !isCleanup) scope.skipped ??= error.reason;
    // The cause was recorded in another scope, such as a shared fixture's class, but this step did not finish either.
    else if (!scope.failed && !scope.isSkipped) this.fail(error.message);
    return false;
  }

  get #timeLeft(): number {
    return (this.timeout || Infinity) - this.#spent - (this.isPaused ? 0 : watchedTime() - this.#since);
  }

  // The timer is unref'd, so that an empty event loop reveals a promise that can never settle.
  #startTimer(): void {
    if (this.#timeLeft > LONGEST_TIMER) return;
    const check = (): void => (this.#timeLeft > 0 ? this.#startTimer() : this.#timeOut());
    this.#timer = setTimeout(check, Math.max(1, Math.ceil(this.#timeLeft))).unref();
  }

  endDeadlock(): void {
    const message = 'it waits for a promise that can never settle: nothing is left to run';
    this.fail(message, fakeTimerNotes());
    this.cancel(undefined, new DOMException(message, 'AbortError'));
  }

  #timeOut(): void {
    const message = `timed out after ${this.timeout} ms`;
    this.fail(message, [...fakeTimerNotes(), 'If it needs longer, raise the limit with @Timeout(ms) or --timeout.']);
    this.cancel(undefined, new DOMException(message, 'TimeoutError'));
  }

  // No timer fires during synchronous work, so the time is checked here. Loading is exempt: it includes compiling.
  #end(completed: boolean): boolean {
    if (this.#timeLeft < 0 && this.scope.kind !== 'file') this.#timeOut();
    else this.#close(completed);
    return this.#completed!;
  }

  #close(completed: boolean): void {
    this.#completed = completed;
    if (this.#timer) clearTimeout(this.#timer);
    if (activeSteps.at(-1) === this) activeSteps.pop();
    else if (activeSteps.includes(this)) activeSteps.splice(activeSteps.indexOf(this), 1);
    reportAlive();
    this.#resolve?.(completed);
  }
}
