import { failureAt, failureFromError } from '../assert/failure.js';
import type { Cleanup, Scope } from '../assert/scope.js';
import { markWork } from '../model/async-work.js';
import { andThen, drive, type Coroutine } from '../model/maybe-async.js';
import { Promise } from '../model/originals.js';
import { isMockFsOn } from '../model/real-fs.js';
import type { AroundHook, Construct, Gate, Hook } from '../model/suite.js';
import { restoreMockFs } from './process/mock-fs.js';
import { seeThroughStubOfEmit } from './process/stubbed-emit.js';
import { isTurnOverdue, takeTurn } from './process/turns.js';
import { DEFAULT_TIMEOUT } from './settings.js';
import { Step } from './step.js';

const RESOLVED = Promise.resolve();
const twoMicrotasks = (): Promise<void> => RESOLVED.then();

/** Runs the steps of one test, suite or file. They share a scope, a default time limit and a subject. */
export class Stage {
  /** Whether a step may have left work for a later tick. */
  #hasStartedWork = false;
  readonly #hadMockFs = isMockFsOn();

  constructor(
    readonly scope: Scope,
    private readonly timeout: number,
    /** The instance of the test class. A spec block has none. */
    public subject?: unknown,
  ) {}

  /** Calls the user's code, and says whether it ran to its end. */
  *call(body: () => unknown, step: Step): Coroutine<boolean> {
    if (this.#hasStartedWork) yield twoMicrotasks();
    const mark = markWork();
    const completed = step.run(body);
    if (markWork() !== mark) this.#hasStartedWork = true;
    if (typeof completed === 'boolean') return completed;
    seeThroughStubOfEmit();
    return (yield completed) as boolean;
  }

  /** A hook may start a short promise chain and not return it. What runs next expects that to be done. */
  *runMicrotasks(): Coroutine {
    if (this.#hasStartedWork) yield twoMicrotasks();
  }

  step(phase?: string, timeout = this.timeout, isCleanup = false): Step {
    return new Step(this.scope, phase, timeout, isCleanup);
  }

  fail(message: string, notes?: string[]): void {
    this.scope.record({ kind: 'error', failure: failureAt(message, this.scope.locate(), notes) });
  }

  /** Puts in place the mocks that were made while a file or block was declared. */
  resumeMocks(mocks: readonly (() => void)[]): Coroutine<boolean> {
    return this.call(() => mocks.forEach((resume) => resume()), this.step('mocks'));
  }

  /** Checks `@Requires`, and skips the scope if a requirement is not met. */
  *passGate(gate: Gate): Coroutine<boolean> {
    // A short limit is meant for the test, and a gate may have to load a module or wait for a host.
    const step = this.step('@Requires', this.timeout && Math.max(this.timeout, DEFAULT_TIMEOUT));
    return (yield* this.call(async () => (this.scope.skipped = await gate()), step)) && !this.scope.isSkipped;
  }

  construct(construct: Construct): Coroutine<boolean> {
    return this.call(
      () => andThen(construct(), (made) => void (this.subject = made.subject)),
      this.step('construction'),
    );
  }

  /** Runs hooks until one throws or skips, and says whether none did. */
  *setUp(hooks: readonly Hook[]): Coroutine<boolean> {
    for (const { name, timeout, run } of hooks) {
      const completed = yield* this.call(() => run(this.subject), this.step(name, timeout));
      if (!completed || this.scope.isSkipped) return false;
    }
    return true;
  }

  /** Runs every hook, even if one fails. */
  *tearDown(hooks: readonly Hook[]): Coroutine {
    for (const { name, timeout, run } of hooks)
      yield* this.call(() => run(this.subject), this.step(name, timeout, true));
  }

  /** Runs `inner` inside the hooks, outermost first. */
  around(hooks: readonly AroundHook[], inner: () => Coroutine): Coroutine {
    return hooks.length === 0 ? inner() : this.#inside(hooks[0]!, () => this.around(hooks.slice(1), inner));
  }

  /** Runs deferred functions and disposes of fixtures, last first. */
  *cleanUp(isDue: (cleanup: Cleanup, index: number) => boolean = () => true): Coroutine {
    const { cleanups } = this.scope;
    for (let index = cleanups.findLastIndex(isDue); index >= 0; index = cleanups.findLastIndex(isDue)) {
      const { name, run } = cleanups.splice(index, 1)[0]!;
      yield* this.call(run, this.step(name, this.timeout, true));
    }
  }

  /** Runs the clean-ups, and lets Node report unhandled rejections while the scope is still open. */
  *finish(): Coroutine {
    const { scope } = this;
    do {
      if (scope.cleanups.length > 0) yield* this.cleanUp();
      scope.phase = undefined;
      // A turn of the event loop takes as long as a small test, so it is left out when there can be no rejection.
      if (this.#hasStartedWork || isTurnOverdue()) yield takeTurn();
    } while (scope.cleanups.length > 0);
  }

  end(): void {
    this.undoMocks();
    // A test that passes may leave its mock file system to the later tests of its class.
    const { kind, failed } = this.scope;
    if (!this.#hadMockFs && (kind === 'suite' || failed)) restoreMockFs();
    this.scope.ended = true;
  }

  undoMocks(): void {
    const { scope } = this;
    for (let restore; (restore = scope.restores.pop());) {
      try {
        restore();
      } catch (error) {
        scope.record({ kind: 'error', failure: failureFromError(error, scope.locate()) });
      }
    }
  }

  *#inside(hook: AroundHook, inner: () => Coroutine): Coroutine {
    const step = this.step(hook.name);
    const started: unknown[] = [];
    let isOver = false;
    const next = async (): Promise<void> => {
      if (isOver) return;
      step.pause();
      started.push(drive(inner()));
      await started.at(-1);
      step.resume();
    };
    const completed = yield* this.call(async () => {
      await hook.run(this.subject, next);
      // The hook may not have awaited `next`.
      for (const run of started) await run;
    }, step);
    isOver = true;
    for (const run of started) yield run;
    if (completed && started.length === 0 && !this.scope.isSkipped) {
      step.fail(`${hook.name} never called next(), so the test did not run. Write: await next().`);
    }
  }
}
