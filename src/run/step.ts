import { failureAt, failureFromError } from '../assert/failure.js';
import type { Scope } from '../assert/scope.js';
import { settle } from '../assert/settle.js';
import { Skip, Unwind } from '../model/errors.js';
import { clearTimeout, isThenable, Promise, setTimeout } from '../model/originals.js';
import type { Place } from '../model/result.js';
import { beat, watchedTime } from '../model/heartbeat.js';

/** One call of the user's code: a body, a hook, a clean-up, or the loading of a file. */
export interface Call {
  scope: Scope;
  /** The name of the hook; none for a test's body. */
  phase: string | undefined;
  /** Milliseconds; 0 for no limit. */
  timeout: number;
  /** An interrupt lets a clean-up finish. */
  isCleanup?: boolean;
  /** The place of a failure that has none of its own. */
  locate(): Place | undefined;
}

const LONGEST_TIMER = 2 ** 31 - 1;

/** The steps that have started and not ended, outermost first. */
export const activeSteps: Step[] = [];

const abandoned = new WeakSet<Scope>();
let limitBetweenSteps = 0;

/** Whether some of a scope's code was left running when the harness went on without it. */
export function wasAbandoned(scope: Scope): boolean {
  return abandoned.has(scope);
}

/** Sets how long stray work may block the thread while no step is running. */
export function setLimitBetweenSteps(milliseconds: number): void {
  limitBetweenSteps = milliseconds;
  reportAlive();
}

/** To be called from a timer. With no step to time, a thread whose timers fire is only waiting, however long. */
export function reportIdle(): void {
  if (activeSteps.length === 0) reportAlive();
}

function reportAlive(): void {
  let longest = -1;
  for (let index = 0; index < activeSteps.length; index++) {
    const { call, isPaused } = activeSteps[index]!;
    if (!isPaused) longest = Math.max(longest, call.timeout || Infinity);
  }
  beat(longest < 0 ? limitBetweenSteps : longest === Infinity ? 0 : longest);
}

/** Turns any call of the user's code into entries in its scope, within its time limit. */
export class Step {
  /** The clock of a hook that wraps a test stands still while that test runs. */
  isPaused = false;
  #spent = 0;
  #since = 0;
  #timer: NodeJS.Timeout | undefined;
  #resolve: ((completed: boolean) => void) | undefined;
  #completed: boolean | undefined;

  constructor(readonly call: Call) {}

  /** Whether `body` ran to its end. It waits, also for forgotten assertions, only where there is something to wait for. */
  run(body: () => unknown): boolean | Promise<boolean> {
    const { scope, phase } = this.call;
    scope.phase = phase;
    activeSteps.push(this);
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
    if (!this.isPaused) this.#arm();
    return new Promise((resolve) => {
      this.#resolve = resolve;
      void scope.run(() => this.#follow(result, completed));
    });
  }

  /** Stops waiting for the user's code, and fires its signal. Without a `message`, the cause is recorded already. */
  cut(message?: string, reason: Error = new DOMException(message, 'AbortError')): void {
    if (this.#completed !== undefined) return;
    const { scope } = this.call;
    if (message !== undefined) this.fail(message);
    abandoned.add(scope);
    scope.pending.length = 0;
    this.#close(false);
    scope.abort(reason);
  }

  fail(message: string, notes?: string[]): void {
    const { scope, phase, locate } = this.call;
    scope.record({
      kind: 'error',
      failure: failureAt(message, locate(), notes),
      ...(phase !== undefined && { phase }),
    });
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
    this.call.scope.phase = this.call.phase;
    this.#since = watchedTime();
    this.#arm();
    reportAlive();
  }

  async #follow(result: unknown, completed: boolean): Promise<void> {
    try {
      await result;
    } catch (error) {
      completed = this.#caught(error);
    }
    const { scope } = this.call;
    if (scope.pending.length > 0 && this.#completed === undefined) await settle(scope);
    if (this.#completed === undefined) this.#end(completed);
  }

  // What a step throws once it has been cut is most often the echo of its signal.
  #caught(error: unknown): false {
    const { scope, locate, isCleanup } = this.call;
    if (this.#completed !== undefined) return false;
    if (!Unwind.is(error)) scope.record({ kind: 'error', failure: failureFromError(error, locate()) });
    else if (error instanceof Skip && !isCleanup) scope.skipped ??= error.reason;
    // Its cause was recorded elsewhere, such as in a shared fixture's class, and what broke off here has not passed.
    else if (!scope.failed && scope.skipped === undefined) this.fail(error.message);
    return false;
  }

  get #timeLeft(): number {
    return (this.call.timeout || Infinity) - this.#spent - (this.isPaused ? 0 : watchedTime() - this.#since);
  }

  // The timer holds nothing open, so an empty event loop shows at once that a promise can never settle.
  #arm(): void {
    if (this.#timeLeft > LONGEST_TIMER) return;
    const ring = (): void => (this.#timeLeft > 0 ? this.#arm() : this.#timeOut());
    this.#timer = setTimeout(ring, Math.max(1, Math.ceil(this.#timeLeft))).unref();
  }

  #timeOut(): void {
    const message = `timed out after ${this.call.timeout} ms`;
    this.fail(message, ['If it needs longer, raise the limit with @Timeout(ms) or --timeout.']);
    this.cut(undefined, new DOMException(message, 'TimeoutError'));
  }

  // No timer can fire during synchronous work. Loading is let off, because its time includes ours for compiling.
  #end(completed: boolean): boolean {
    if (this.#timeLeft < 0 && this.call.scope.kind !== 'file') this.#timeOut();
    else this.#close(completed);
    return this.#completed!;
  }

  #close(completed: boolean): void {
    this.#completed = completed;
    if (this.#timer) clearTimeout(this.#timer);
    if (activeSteps.at(-1) === this) activeSteps.pop();
    else if (activeSteps.includes(this)) activeSteps.splice(activeSteps.lastIndexOf(this), 1);
    reportAlive();
    this.#resolve?.(completed);
  }
}
