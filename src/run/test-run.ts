import { ForwardingScope } from '../assert/forwarding-scope.js';
import { Scope } from '../assert/scope.js';
import { tryCallIn, planProblem } from '../assert/settle.js';
import { relativeToRoot } from '../load/root.js';
import { andThen, type Coroutine } from '../model/maybe-async.js';
import { now } from '../model/originals.js';
import type { PlannedTest } from '../model/plan.js';
import { isFailing, type Entry, type Outcome, type TestResult } from '../model/result.js';
import type { EachHooks } from '../model/suite.js';
import { timeLimit, type RunContext } from './settings.js';
import { announce } from '../model/heartbeat.js';
import { Stage } from './stage.js';

const excused = new WeakSet<Scope>();
const fromTodoBody = new WeakSet<Entry>();

/** Whether the failure of a test's scope was expected, or made up for by a retry, so that its stray work is too. */
export function isExcused(scope: Scope): boolean {
  return excused.has(scope);
}

/** Notes what a todo's body records, since its stray work may fail while a hook is running. */
function followTodo(scope: Scope, body: () => unknown): unknown {
  const relay = new ForwardingScope(scope, (entry) => (fromTodoBody.add(entry), entry));
  return andThen(tryCallIn(relay, body), (ending) => {
    if (ending.threw) throw ending.error;
  });
}

function hasAny({ aroundAll, setup, aroundBody, teardown }: EachHooks): boolean {
  return aroundAll.length + setup.length + aroundBody.length + teardown.length > 0;
}

/** One test, from its first try to its result. */
export class TestRun {
  /** Set once it has ended. */
  result: TestResult | undefined;
  readonly #started = now();
  readonly #earlierTries: Entry[][] = [];
  #stage!: Stage;
  /** How many assertions the body had made when it ran to its end. */
  #countedInBody: number | undefined;

  constructor(
    private readonly planned: PlannedTest,
    private readonly subject: unknown,
    private readonly parent: Scope,
    private readonly context: RunContext,
  ) {}

  *run(): Coroutine {
    const { test, info } = this.planned;
    const retries = test.todo === undefined ? (test.retries ?? this.context.settings.retries) : 0;
    this.context.emit({ type: 'test:start', test: info });
    announce(info.fullName);
    for (;;) {
      const scope = new Scope('test', this.parent, info);
      this.#stage = new Stage(scope, timeLimit(this.context, test.timeout), test.locate);
      yield* this.#tryOnce(this.#stage);
      if (!scope.failed || this.#earlierTries.length >= retries || this.context.stopped !== undefined) break;
      this.#earlierTries.push(scope.entries);
      excused.add(scope);
    }
    this.result = this.#conclude();
  }

  /** The result so far, when the run cannot wait for the rest. */
  abandon(): TestResult {
    if (!this.#stage.scope.failed) this.#stage.fail('the run ended before this test did');
    this.#stage.end();
    return { ...this.#conclude(), status: 'failed' };
  }

  /** The lifecycle of a test. */
  *#tryOnce(stage: Stage): Coroutine {
    const { skip, gate, hooks } = this.planned.test;
    const { scope } = stage;
    this.#countedInBody = undefined;
    scope.skipped = skip;
    if (skip === undefined && (!gate || (yield stage.pass(gate)))) {
      const running = hasAny(hooks) ? this.#runWrapped(stage) : this.#runBody(stage);
      if (running) yield running;
    }
    do {
      if (scope.cleanups.length > 0) yield stage.cleanUp();
      const turn = stage.flush();
      if (turn) yield turn;
    } while (scope.cleanups.length > 0);
    if (!scope.failed && this.#countedInBody !== undefined && this.#countedInBody !== scope.counted)
      this.#checkPlan(stage);
    stage.end();
  }

  #runWrapped(stage: Stage): Promise<void> {
    return stage.wrap(this.planned.test.hooks.aroundAll, this.subject, () => this.#runWithHooks(stage));
  }

  async #runWithHooks(stage: Stage): Promise<void> {
    const { subject } = this;
    const { hooks } = this.planned.test;
    const { scope } = stage;
    const deferredByWrappers = scope.cleanups.length;
    const isReady = hooks.setup.length === 0 || (await stage.prepare(hooks.setup, subject));
    const wasSkipped = scope.skipped !== undefined;
    if (isReady) await stage.wrap(hooks.aroundBody, subject, async () => this.#runBody(stage));
    if (hooks.teardown.length > 0 && (!wasSkipped || hooks.runOnSkip)) await stage.finish(hooks.teardown, subject);
    if (hooks.aroundAll.length === 0) return;
    // What the test deferred still has what the wrappers provide, such as a transaction.
    await stage.cleanUp((cleanup, index) => index >= deferredByWrappers && !cleanup.outlastsWrappers);
  }

  #runBody(stage: Stage): void | Promise<void> {
    const { test } = this.planned;
    const body = (): unknown => test.body(this.subject);
    const step = stage.step(undefined, test.todo === undefined ? body : () => followTodo(stage.scope, body));
    return typeof step === 'boolean' ? this.#afterBody(stage, step) : step.then((done) => this.#afterBody(stage, done));
  }

  #afterBody(stage: Stage, completed: boolean): void {
    if (!completed) return;
    this.#countedInBody = stage.scope.counted;
    this.#checkPlan(stage);
  }

  #checkPlan(stage: Stage): void {
    const { scope } = stage;
    if (scope.skipped !== undefined) return;
    const isEmpty = scope.counted === 0 && scope.planned === undefined && !scope.failed;
    const problem = planProblem(scope);
    if (problem) stage.fail(problem);
    else if (isEmpty && !this.context.settings.allowNoAssertions) {
      stage.fail('the test made no assertions', [
        'If it passes by not throwing, as with node:assert or expect, add pass() or use --allow-no-assertions.',
      ]);
    }
  }

  // A todo excuses its body alone: a broken hook is not the failure that was expected.
  #verdict({ failed, skipped, entries }: Scope): Pick<Outcome, 'status' | 'reason'> {
    const { todo } = this.planned.test;
    if (!failed)
      return skipped === undefined ? { status: 'passed', reason: todo } : { status: 'skipped', reason: skipped };
    const isOfHook = (entry: Entry): boolean =>
      isFailing(entry) && entry.phase !== undefined && !fromTodoBody.has(entry);
    const isExpected = todo !== undefined && !entries.some(isOfHook);
    return isExpected ? { status: 'todo', reason: todo } : { status: 'failed' };
  }

  #conclude(): TestResult {
    const { scope } = this.#stage;
    const { test, info } = this.planned;
    const { entries, assertions } = scope;
    const { id, name, fullName, file, line, suite, tags, origin, top } = info;
    const { status, reason } = this.#verdict(scope);
    const duration = now() - this.#started;
    // Spelled out, since a spread is several times slower.
    const result: TestResult = {
      entries,
      assertions,
      duration,
      id,
      name,
      fullName,
      file,
      line,
      suite,
      tags,
      origin,
      top,
      status,
      reason,
    };
    if (test.todo !== undefined && result.status !== 'failed') excused.add(scope);
    if (this.#earlierTries.length > 0) result.retries = this.#earlierTries;
    const place = scope.failed && test.origin !== undefined ? test.locate() : undefined;
    if (place) result.writtenAt = { ...place, file: relativeToRoot(place.file) };
    return result;
  }
}
