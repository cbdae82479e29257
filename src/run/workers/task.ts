import { failureAt } from '../../assert/failure.js';
import type { Emit, RunEvent } from '../../model/event.js';
import { now } from '../../model/originals.js';
import type { PlannedSuite } from '../../model/plan.js';
import { isFailing, type Entry, type Failure, type NodeInfo, type SuiteResult } from '../../model/result.js';
import { reportUnrun } from '../suite-run.js';
import { placeOf } from './assignment.js';

interface OpenSuite {
  planned: PlannedSuite;
  /** How many of its children have started, which they do in order. */
  reached: number;
  since: number;
}

function errorIn(node: NodeInfo, { message, notes }: Failure): Entry {
  return { kind: 'error', failure: failureAt(message, placeOf(node), notes) };
}

/** Follows one top-level suite through its worker, so that its report can be made whole if that worker is lost. */
export class Task {
  hasStarted = false;
  readonly #open: OpenSuite[] = [];
  /** When each test started that has no result yet. */
  readonly #running = new Map<string, number>();
  /** Why the tests that have not started never will. */
  #lostTo: Failure | undefined;

  constructor(
    private readonly planned: PlannedSuite,
    private readonly emit: Emit,
  ) {}

  add(event: RunEvent): void {
    const inner = this.#open.at(-1);
    if (event.type === 'test:start') this.#running.set(event.test.id, now());
    else if (event.type === 'test:end') {
      this.#running.delete(event.result.id);
      inner!.reached++;
    } else if (event.type === 'suite:start') {
      const planned = inner ? (inner.planned.children[inner.reached++] as PlannedSuite) : this.planned;
      this.#open.push({ planned, reached: 0, since: now() });
      this.hasStarted = true;
    } else if (event.type === 'suite:end') event.result = this.#whole(this.#open.pop()!, event.result);
    this.emit(event);
  }

  /** The worker is giving up. It still reports what is running, but not what would have followed. */
  expectNoMore(cause: Failure): void {
    this.#lostTo = cause;
  }

  /** The worker has gone: what was running fails with `cause`. Returns whether anything was left to charge with it. */
  fail(cause: Failure): boolean {
    if (!this.hasStarted) this.add({ type: 'suite:start', suite: this.planned.info });
    if (this.#open.length === 0) return false;
    let isCharged = this.#failRunningTests(cause);
    while (this.#open.length > 0) {
      const { planned, since } = this.#open.at(-1)!;
      const entries = isCharged ? [] : [errorIn(planned.info, cause)];
      const outcome = { status: 'failed', entries, entriesBefore: 0, assertions: 0, duration: now() - since } as const;
      this.add({ type: 'suite:end', result: { ...planned.info, ...outcome } });
      isCharged = true;
    }
    return true;
  }

  #failRunningTests(cause: Failure): boolean {
    const { planned, reached } = this.#open.at(-1)!;
    const running = planned.children.slice(reached, reached + this.#running.size).filter((child) => 'test' in child);
    const shared = running.length > 1 ? [`${running.length} tests were under way; any of them may be the cause.`] : [];
    for (const { info } of running) {
      const entries = [errorIn(info, { ...cause, notes: [...shared, ...(cause.notes ?? [])] })];
      const duration = now() - this.#running.get(info.id)!;
      this.add({ type: 'test:end', result: { ...info, status: 'failed', entries, assertions: 0, duration } });
    }
    const culprits = running.map(({ info }) => info.fullName).join(', ') || planned.info.fullName;
    this.#lostTo = { message: `${cause.message} in ${culprits}` };
    return running.length > 0;
  }

  #whole({ planned, reached }: OpenSuite, result: SuiteResult): SuiteResult {
    const rest = planned.children.slice(reached);
    if (!this.#lostTo || rest.length === 0) return result;
    reportUnrun(rest, { status: 'failed' }, this.emit);
    const cause = result.entries.some(isFailing) ? [] : [errorIn(planned.info, this.#lostTo)];
    return { ...result, status: 'failed', entries: [...result.entries, ...cause] };
  }
}
