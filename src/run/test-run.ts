import { ForwardingScope } from '../assert/forwarding-scope.js';
import { Scope } from '../assert/scope.js';
import { planProblem, tryCallIn } from '../assert/settle.js';
import { relativeToRoot } from '../load/root.js';
import { announce } from '../model/heartbeat.js';
import { andThen, type Coroutine } from '../model/maybe-async.js';
import { now } from '../model/originals.js';
import type { PlannedTest } from '../model/plan.js';
import { isFailing, testResult, type Entry, type Status, type TestResult } from '../model/result.js';
import { isInDoubt, testsInDoubt, withDoubtNoted } from './attribution.js';
import { traceForeignWork } from './process/async-origins.js';
import { timeLimit, type RunHost } from './settings.js';
import { Stage } from './stage.js';

/** One test, from its first try to its result. */
export class TestRun {
  /** Set once it has ended. */
  result: TestResult | undefined;
  readonly #started = now();
  readonly #earlierTries: Entry[][] = [];
  #stage!: Stage;
  /** How many assertions the body had made when it ran to its end. */
  #countedInBody: number | undefined;
  /** What a todo's body recorded. Its stray work may fail while a hook is running, so the phase cannot tell. */
  #fromTodoBody: Set<Entry> | undefined;

  constructor(
    private readonly planned: PlannedTest,
    private readonly suite: Stage,
    private readonly host: RunHost,
    private readonly isConcurrent: boolean,
  ) {}

  /** The lifecycle of a test starts here: each of the next three methods is one level inside the one before it. */
  *run(): Coroutine {
    const { test, info } = this.planned;
    const retries = (): number => (test.todo === undefined ? (test.retries ?? this.host.settings.retries) : 0);
    this.host.emit({ type: 'test:start', test: info });
    announce(info.fullName);
    traceForeignWork();
    for (;;) {
      const scope = new Scope('test', this.suite.scope, info, test.locate);
      this.#stage = new Stage(scope, timeLimit(this.host, test.timeout), this.suite.subject);
      if (this.isConcurrent && (test.todo !== undefined || retries() > 0)) this.#noteDoubts(scope);
      yield* this.#tryOnce(this.#stage);
      if (!scope.failed) break;
      if (this.#earlierTries.length >= retries() || testsInDoubt.has(scope) || this.host.stopped !== undefined) break;
      this.#earlierTries.push(scope.entries);
      scope.excused = true;
    }
    this.result = this.#conclude();
  }

  *#tryOnce(stage: Stage): Coroutine {
    const { skip, gate, construct, hooks } = this.planned.test;
    const { scope } = stage;
    this.#countedInBody = undefined;
    scope.skipped = skip;
    const runs = !scope.isSkipped && (!gate || (yield* stage.passGate(gate)));
    if (runs) scope.host.beforeTest?.(scope);
    const exists = runs && (!construct || (yield* stage.construct(() => construct(this.suite.subject))));
    if (exists) yield* stage.around(hooks.aroundAll, () => this.#runWithHooks(stage));
    yield* stage.finish();
    const hasAssertedSince = this.#countedInBody !== undefined && this.#countedInBody !== scope.counted;
    if (hasAssertedSince && !scope.failed) this.#checkPlan(stage);
    if (this.#assertedNothing && this.host.settings.allowNoAssertions === false)
      stage.fail('the test made no assertions');
    stage.end();
  }

  *#runWithHooks(stage: Stage): Coroutine {
    const { aroundAll, setup, aroundBody, teardown, runOnSkip } = this.planned.test.hooks;
    const deferredOutside = stage.scope.cleanups.length;
    const isReady = setup.length === 0 || (yield* stage.setUp(setup));
    const tearsDown = teardown.length > 0 && (runOnSkip || !stage.scope.isSkipped);
    if (isReady) yield* stage.around(aroundBody, () => this.#runBody(stage));
    if (tearsDown) yield* stage.tearDown(teardown);
    // What the test deferred may need what the around hooks provide, such as a transaction.
    if (aroundAll.length > 0) yield* stage.cleanUp((cleanup, at) => at >= deferredOutside && !cleanup.afterAroundHooks);
  }

  *#runBody(stage: Stage): Coroutine {
    const { test } = this.planned;
    const body = (): unknown => test.body(stage.subject);
    const completed = yield* stage.call(test.todo === undefined ? body : () => this.#runTodo(body), stage.step());
    if (!completed) return;
    this.#countedInBody = stage.scope.counted;
    this.#checkPlan(stage);
  }

  #checkPlan(stage: Stage): void {
    const { scope } = stage;
    if (scope.isSkipped || this.planned.test.mayNotAssert) return;
    const isEmpty = scope.ranInBody === 0 && scope.planned === undefined && !scope.failed;
    const problem = planProblem(scope);
    if (problem) stage.fail(problem);
    else if (isEmpty && !this.host.settings.allowNoAssertions) {
      stage.fail('the test made no assertions', [
        'If it passes by not throwing, add pass() or use --allow-no-assertions.',
      ]);
    }
  }

  /** For a test of `--compat`, whose hooks' assertions count too. */
  get #assertedNothing(): boolean {
    const { assertions, failed, isSkipped } = this.#stage.scope;
    return this.planned.test.mayNotAssert === true && assertions === 0 && !failed && !isSkipped;
  }

  #runTodo(body: () => unknown): unknown {
    const recorded = (this.#fromTodoBody ??= new Set());
    const scope = new ForwardingScope(this.#stage.scope, (entry) => (recorded.add(entry), entry));
    scope.isTodo = true;
    return andThen(tryCallIn(scope, body), (completion) => {
      if (completion.threw) throw completion.error;
    });
  }

  #noteDoubts(scope: Scope): void {
    scope.onEntry = (entry) => {
      if (!isFailing(entry) || !isInDoubt(scope, entry)) return;
      testsInDoubt.add(scope);
      Object.assign(entry, withDoubtNoted(entry, scope));
    };
  }

  /** The result so far, when the run cannot wait for the rest. */
  abandon(): TestResult {
    if (!this.#stage.scope.failed) this.#stage.fail('the run ended before this test did');
    this.#stage.end();
    return { ...this.#conclude(), status: 'failed' };
  }

  #statusOf(scope: Scope): Status {
    const { failed, isSkipped, entries } = scope;
    if (!failed) return isSkipped ? 'skipped' : 'passed';
    // A todo excuses only its body: a broken hook is not the failure that was expected.
    const isHookFailure = (entry: Entry): boolean =>
      isFailing(entry) && entry.phase !== undefined && !this.#fromTodoBody?.has(entry);
    return this.planned.test.todo === undefined || testsInDoubt.has(scope) || entries.some(isHookFailure)
      ? 'failed'
      : 'todo';
  }

  #conclude(): TestResult {
    const { scope } = this.#stage;
    const { test, info } = this.planned;
    const { entries, assertions } = scope;
    const status = this.#statusOf(scope);
    const reason = status === 'skipped' ? scope.skipped : status === 'failed' ? undefined : test.todo;
    const result = testResult(info, { entries, assertions, duration: now() - this.#started, status, reason });
    scope.excused = test.todo !== undefined && status !== 'failed';
    if (this.#assertedNothing) result.assertedNothing = true;
    if (this.#earlierTries.length > 0) result.retries = this.#earlierTries;
    const place = scope.failed && test.origin !== undefined ? test.locate() : undefined;
    if (place) result.writtenAt = { ...place, file: relativeToRoot(place.file) };
    return result;
  }
}
