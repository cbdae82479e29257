import { failureAt } from '../../assert/failure.js';
import type { Emit, RunEvent } from '../../model/event.js';
import { now } from '../../model/originals.js';
import type { PlannedSuite } from '../../model/plan.js';
import {
  isFailing,
  testResult,
  type Entry,
  type Failure,
  type NodeInfo,
  type SuiteResult,
  type TestInfo,
} from '../../model/result.js';
import { reportUnrun } from '../suite-run.js';
import { placeOf } from './assignment.js';
import type { Pass } from './messages.js';

interface OpenSuite {
  planned: PlannedSuite;
  /** How many of its children have started, which they do in order. */
  reached: number;
  since: number;
}

function errorIn(node: NodeInfo, { message, notes }: Failure): Entry {
  return { kind: 'error', failure: failureAt(message, placeOf(node), notes) };
}

/** Follows one top-level suite through its worker, so that its report can be completed if the worker dies. */
export class SuiteTracker {
  hasStarted = false;
  hasEnded = false;
  readonly #open: OpenSuite[] = [];
  /** When each test started that has no result yet. Results come in the order in which tests start. */
  readonly #running: number[] = [];
  /** Why the tests that have not started never will. */
  #abortCause: Failure | undefined;

  constructor(
    private readonly planned: PlannedSuite,
    private readonly emit: Emit,
  ) {}

  add(event: RunEvent): void {
    const inner = this.#open.at(-1);
    if (event.type === 'test:start') this.#running.push(now());
    else if (event.type === 'test:end') {
      this.#running.shift();
      inner!.reached++;
    } else if (event.type === 'suite:start') {
      const planned = inner ? (inner.planned.children[inner.reached++] as PlannedSuite) : this.planned;
      this.#open.push({ planned, reached: 0, since: now() });
      this.hasStarted = true;
    } else if (event.type === 'suite:end') {
      event.result = this.#complete(this.#open.pop()!, event.result);
      this.hasEnded = this.#open.length === 0;
    }
    this.emit(event);
  }

  startNextTest(): void {
    this.add({ type: 'test:start', test: this.#testAfter(this.#running.length) });
  }

  passNextTest([assertions, duration]: Pass): void {
    const result = testResult(this.#testAfter(0), { status: 'passed', entries: [], assertions, duration });
    this.add({ type: 'test:end', result });
  }

  #testAfter(skipped: number): TestInfo {
    const { planned, reached } = this.#open.at(-1)!;
    return planned.children[reached + skipped]!.info as TestInfo;
  }

  /** The worker is quitting. It still reports the tests that are running, but not the later ones. */
  expectNoMore(cause: Failure): void {
    this.#abortCause = cause;
  }

  /** The worker has died, so what was running fails with `cause`. Returns false if the suite had already ended. */
  fail(cause: Failure): boolean {
    if (!this.hasStarted) this.add({ type: 'suite:start', suite: this.planned.info });
    if (this.#open.length === 0) return false;
    let isReported = this.#failRunningTests(cause);
    while (this.#open.length > 0) {
      const { planned, since } = this.#open.at(-1)!;
      const entries = isReported ? [] : [errorIn(planned.info, cause)];
      const outcome = { status: 'failed', entries, entriesBefore: 0, assertions: 0, duration: now() - since } as const;
      this.add({ type: 'suite:end', result: { ...planned.info, ...outcome } });
      isReported = true;
    }
    return true;
  }

  #failRunningTests(cause: Failure): boolean {
    const { planned, reached } = this.#open.at(-1)!;
    const running = planned.children.slice(reached, reached + this.#running.length).filter((child) => 'test' in child);
    const shared = running.length > 1 ? [`${running.length} tests were running; any of them may be the cause.`] : [];
    for (const { info } of running) {
      const entries = [errorIn(info, { ...cause, notes: [...shared, ...(cause.notes ?? [])] })];
      const duration = now() - this.#running[0]!;
      this.add({ type: 'test:end', result: { ...info, status: 'failed', entries, assertions: 0, duration } });
    }
    const culprits = running.map(({ info }) => info.fullName).join(', ') || planned.info.fullName;
    this.#abortCause = { message: `${cause.message} in ${culprits}` };
    return running.length > 0;
  }

  #complete({ planned, reached }: OpenSuite, result: SuiteResult): SuiteResult {
    const rest = planned.children.slice(reached);
    if (!this.#abortCause || rest.length === 0) return result;
    reportUnrun(rest, { status: 'failed' }, this.emit);
    const cause = result.entries.some(isFailing) ? [] : [errorIn(planned.info, this.#abortCause)];
    return { ...result, status: 'failed', entries: [...result.entries, ...cause] };
  }
}
