import { Scope } from '../assert/scope.js';
import type { Emit } from '../model/event.js';
import { announce } from '../model/heartbeat.js';
import { drive, type Coroutine } from '../model/maybe-async.js';
import { now, Promise } from '../model/originals.js';
import type { PlannedSuite, PlannedTest } from '../model/plan.js';
import type { Outcome, Status, SuiteResult } from '../model/result.js';
import { timeLimit, type RunHost } from './settings.js';
import { Stage } from './stage.js';
import { TestRun } from './test-run.js';

/** One class, instance or block, from its startup to its result. It is the host of its children, to see how they end. */
export class SuiteRun implements RunHost {
  readonly settings: RunHost['settings'];
  readonly closers: RunHost['closers'];
  readonly #started = now();
  readonly #stage: Stage;
  readonly #childStatuses = new Set<Status>();
  #entriesBefore: number | undefined;

  constructor(
    private readonly planned: PlannedSuite,
    parent: Scope,
    private readonly host: RunHost,
  ) {
    const { info, suite } = planned;
    this.settings = host.settings;
    this.closers = host.closers;
    this.#stage = new Stage(new Scope('suite', parent, info, suite.locate), timeLimit(host, suite.timeout));
  }

  get stopped(): string | undefined {
    return this.host.stopped;
  }

  readonly emit: Emit = (event) => {
    if (event.type === 'test:end' || event.type === 'suite:end') this.#childStatuses.add(event.result.status);
    this.host.emit(event);
  };

  run(): void | Promise<void> {
    return drive(this.#run());
  }

  *#run(): Coroutine {
    const { info, faults, skip } = this.planned;
    const { scope } = this.#stage;
    const close = (): void => {
      this.#stage.end();
      this.closers.delete(close);
      this.host.emit({ type: 'suite:end', result: this.#conclude() });
    };
    this.host.emit({ type: 'suite:start', suite: info });
    this.closers.add(close);
    announce(info.fullName);
    for (const fault of faults) scope.record(fault);
    if (faults.length === 0) scope.skipped = skip;
    if (faults.length > 0 || scope.isSkipped) this.#reportChildrenUnrun();
    else yield* this.#runWithHooks(this.#stage);
    close();
  }

  /** The lifecycle of a suite. */
  *#runWithHooks(stage: Stage): Coroutine {
    const { gate, mocks, construct, startup, shutdown, runHooksOnSkip } = this.planned.suite;
    const mayRun = (!gate || (yield* stage.passGate(gate))) && (!mocks?.length || (yield* stage.resumeMocks(mocks)));
    const exists = mayRun && (!construct || (yield* stage.construct(construct)));
    const isReady = exists && (yield* stage.setUp(startup));
    yield* stage.runMicrotasks();
    this.#entriesBefore = stage.scope.entries.length;
    if (isReady) yield* this.#runChildren();
    else this.#reportChildrenUnrun();
    announce(this.planned.info.fullName);
    if (exists && (runHooksOnSkip || !stage.scope.isSkipped)) yield* stage.tearDown(shutdown);
    yield* stage.finish();
  }

  // Adjacent tests may run concurrently. A nested suite runs alone.
  *#runChildren(): Coroutine {
    const { scope } = this.#stage;
    const tests: PlannedTest[] = [];
    scope.phase = undefined;
    for (const child of this.planned.children) {
      if ('test' in child && child.test.runsAlone) {
        yield* this.#runTests(tests.splice(0));
        yield* this.#runTests([child]);
      } else if ('test' in child) tests.push(child);
      else {
        if (tests.length > 0) yield* this.#runTests(tests.splice(0));
        if (this.stopped === undefined) yield* new SuiteRun(child, scope, this).#run();
      }
    }
    yield* this.#runTests(tests);
  }

  /** Runs as many tests at once as the suite allows, and reports them in the order given. */
  *#runTests(tests: PlannedTest[]): Coroutine {
    const { concurrency } = this.planned.suite;
    const waiting = tests.toReversed();
    const unreported: TestRun[] = [];
    const close = (): void => {
      for (const run of unreported.splice(0)) this.emit({ type: 'test:end', result: run.result ?? run.abandon() });
    };
    this.closers.add(close);
    if (concurrency === 1) yield* this.#runInTurn(waiting, unreported);
    else yield Promise.all(tests.slice(0, concurrency).map(() => drive(this.#runInTurn(waiting, unreported))));
    this.closers.delete(close);
  }

  *#runInTurn(waiting: PlannedTest[], unreported: TestRun[]): Coroutine {
    // A failure that is not reported yet has not stopped the run yet.
    const willBail = (): boolean => this.settings.bail && unreported.some(({ result }) => result?.status === 'failed');
    while (waiting.length > 0 && this.stopped === undefined && !willBail()) {
      const run = new TestRun(waiting.pop()!, this.#stage, this, this.planned.suite.concurrency > 1);
      unreported.push(run);
      // Driven by itself, so that each of its waits does not resume every coroutine around it.
      const running = drive(run.run());
      if (running) yield running;
      while (unreported[0]?.result) this.emit({ type: 'test:end', result: unreported.shift()!.result! });
    }
  }

  #reportChildrenUnrun(): void {
    const { skipped: reason, entries } = this.#stage.scope;
    this.#entriesBefore = entries.length;
    reportUnrun(
      this.planned.children,
      reason === undefined ? { status: 'failed' } : { status: 'skipped', reason },
      this.emit,
    );
  }

  #conclude(): SuiteResult {
    const { failed, skipped, entries, assertions } = this.#stage.scope;
    const wasSkipped = skipped !== undefined && !this.#childStatuses.has('passed');
    const status = failed || this.#childStatuses.has('failed') ? 'failed' : wasSkipped ? 'skipped' : 'passed';
    const { id, name, fullName, file, line, kind } = this.planned.info;
    const entriesBefore = this.#entriesBefore ?? entries.length;
    const duration = now() - this.#started;
    // Spelled out, since a spread is several times slower.
    const result: SuiteResult = {
      id,
      name,
      fullName,
      file,
      line,
      kind,
      status,
      entries,
      entriesBefore,
      assertions,
      duration,
    };
    if (status === 'skipped') result.reason = skipped;
    return result;
  }
}

/** Reports the contents of a suite that was skipped or could not start, without running them. */
export function reportUnrun(
  nodes: PlannedSuite['children'],
  verdict: Pick<Outcome, 'status' | 'reason'>,
  emit: Emit,
): void {
  for (const node of nodes) {
    const outcome = { ...verdict, entries: [], assertions: 0, duration: 0 };
    if ('test' in node) {
      const blocked = verdict.status === 'failed' && { blocked: true };
      emit({ type: 'test:end', result: { ...node.info, ...outcome, ...blocked } });
      continue;
    }
    emit({ type: 'suite:start', suite: node.info });
    reportUnrun(node.children, verdict, emit);
    // Its own errors count even if the suite around it is skipped.
    const own = node.faults.length > 0 && { status: 'failed' as const, entries: [...node.faults] };
    emit({ type: 'suite:end', result: { ...node.info, ...outcome, ...own, entriesBefore: 0 } });
  }
}
