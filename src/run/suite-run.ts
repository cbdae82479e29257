import { Scope } from '../assert/scope.js';
import type { RunEvent } from '../model/event.js';
import { andThen, drive, valueOf, type Coroutine } from '../model/maybe-async.js';
import { now } from '../model/originals.js';
import type { PlannedSuite, PlannedTest } from '../model/plan.js';
import type { Outcome, Status, SuiteResult } from '../model/result.js';
import { timeLimit, type RunContext } from './settings.js';
import { announce } from '../model/heartbeat.js';
import { Stage } from './stage.js';
import { runGroup } from './test-group.js';

type Verdict = Pick<Outcome, 'status' | 'reason'>;

/** Reports all that is in a suite which could not start, or was skipped, without running any of it. */
export function reportUnrun(nodes: PlannedSuite['children'], verdict: Verdict, emit: RunContext['emit']): void {
  for (const node of nodes) {
    const outcome = { ...verdict, entries: [], assertions: 0, duration: 0 };
    if ('test' in node) {
      emit({
        type: 'test:end',
        result: { ...node.info, ...outcome, ...(verdict.status === 'failed' && { blocked: true }) },
      });
      continue;
    }
    emit({ type: 'suite:start', suite: node.info });
    reportUnrun(node.children, verdict, emit);
    // Its own mistakes still count, even where what holds it is skipped.
    const own = node.faults.length > 0 && { status: 'failed' as const, entries: [...node.faults] };
    emit({ type: 'suite:end', result: { ...node.info, ...outcome, ...own, entriesBefore: 0 } });
  }
}

/** The context of what is inside a suite, through which the suite sees how each part ends. */
class Inside implements RunContext {
  readonly statuses = new Set<Status>();
  readonly settings: RunContext['settings'];
  readonly closers: RunContext['closers'];

  constructor(private readonly outer: RunContext) {
    this.settings = outer.settings;
    this.closers = outer.closers;
  }

  get stopped(): string | undefined {
    return this.outer.stopped;
  }

  readonly emit = (event: RunEvent): void => {
    if (event.type === 'test:end' || event.type === 'suite:end') this.statuses.add(event.result.status);
    this.outer.emit(event);
  };
}

/** One class, instance or block, from its startup to its result. */
export class SuiteRun {
  readonly #started = now();
  readonly #stage: Stage;
  readonly #inner: Inside;
  #entriesBefore: number | undefined;

  constructor(
    private readonly planned: PlannedSuite,
    parent: Scope,
    private readonly context: RunContext,
  ) {
    const { info, suite } = planned;
    this.#stage = new Stage(new Scope('suite', parent, info), timeLimit(context, suite.timeout), suite.locate);
    this.#inner = new Inside(context);
  }

  run(): void | Promise<void> {
    return drive(this.#run());
  }

  *#run(): Coroutine {
    const { info, faults, skip } = this.planned;
    const stage = this.#stage;
    const close = (): void => {
      stage.end();
      this.context.closers.delete(close);
      this.context.emit({ type: 'suite:end', result: this.#conclude() });
    };
    this.context.emit({ type: 'suite:start', suite: info });
    this.context.closers.add(close);
    announce(info.fullName);
    for (const fault of faults) stage.scope.record(fault);
    if (faults.length === 0) stage.scope.skipped = skip;
    if (faults.length > 0 || skip !== undefined) this.#passOverChildren();
    else yield* this.#live();
    close();
  }

  /** The lifecycle of a suite. */
  *#live(): Coroutine {
    const { gate, construct, startup, shutdown, runHooksOnSkip } = this.planned.suite;
    const stage = this.#stage;
    let subject: unknown;
    const isOpen = !gate || (yield stage.pass(gate));
    const make = (): unknown => andThen(construct!(), (made) => void ({ subject } = made));
    const exists = isOpen && (!construct || (yield* valueOf(stage.step('construction', make))));
    if (stage.hasStartedWork) yield;
    const isReady = exists && (startup.length === 0 || (yield stage.prepare(startup, subject)));
    this.#entriesBefore = stage.scope.entries.length;
    if (isReady) yield* this.#runChildren(subject);
    else this.#passOverChildren();
    announce(this.planned.info.fullName);
    const shutsDown = exists && shutdown.length > 0 && (stage.scope.skipped === undefined || runHooksOnSkip);
    if (shutsDown) yield stage.finish(shutdown, subject);
    if (stage.scope.cleanups.length > 0) yield stage.cleanUp();
    const turn = stage.flush();
    if (turn) yield turn;
  }

  // Tests that stand side by side may overlap; a suite among them runs alone.
  *#runChildren(subject: unknown): Coroutine {
    const { children, suite } = this.planned;
    const { scope } = this.#stage;
    const tests: PlannedTest[] = [];
    const runTests = (): Coroutine => runGroup(tests.splice(0), suite.concurrency, subject, scope, this.#inner);
    scope.phase = undefined;
    for (const child of children) {
      if ('test' in child) tests.push(child);
      else {
        if (tests.length > 0) yield* runTests();
        if (this.context.stopped === undefined) yield* new SuiteRun(child, scope, this.#inner).#run();
      }
    }
    yield* runTests();
  }

  #passOverChildren(): void {
    const { skipped, entries } = this.#stage.scope;
    this.#entriesBefore = entries.length;
    const verdict: Verdict = skipped === undefined ? { status: 'failed' } : { status: 'skipped', reason: skipped };
    reportUnrun(this.planned.children, verdict, this.#inner.emit);
  }

  #conclude(): SuiteResult {
    const { failed, skipped, entries, assertions } = this.#stage.scope;
    const wasSkipped = skipped !== undefined && !this.#inner.statuses.has('passed');
    const status = failed || this.#inner.statuses.has('failed') ? 'failed' : wasSkipped ? 'skipped' : 'passed';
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
