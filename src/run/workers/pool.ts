import type { FileCounts } from '../../load/counter.js';
import { saveCache } from '../../load/loader.js';
import type { RunEvent } from '../../model/event.js';
import { Promise } from '../../model/originals.js';
import { plannedTests, type PlannedSuite } from '../../model/plan.js';
import type { Run } from '../run.js';
import { SuiteRun } from '../suite-run.js';
import { InOrder } from './in-order.js';
import { Lane, type LaneHost } from './lane.js';
import type { Briefing, Message } from './messages.js';
import { WorkerProcess } from './worker-process.js';

/** The tag of a test whose class must have the machine to itself. */
const ALONE = 'noparallel';

const { stringify } = JSON;

export interface PoolOptions {
  size: number;
  briefing: Briefing;
  env: NodeJS.ProcessEnv;
  /** How long a suite is expected to take, in any unit. */
  costOf(suite: PlannedSuite): number;
  onStderr(text: string): void;
  onCounts?: ((counts: readonly FileCounts[]) => void) | undefined;
  elapsed(): number;
}

interface Queued {
  suite: PlannedSuite;
  place: number;
}

const runsNoCode = ({ faults, skip }: PlannedSuite): boolean => faults.length > 0 || skip !== undefined;
const runsAlone = ({ suite }: Queued): boolean => plannedTests(suite).some(({ info }) => info.tags.includes(ALONE));

/** Each process that loads a file finds its faults and its leaks for itself, but one report of each will do. */
function saidOnce(): (event: RunEvent) => boolean {
  const said = new Set<string>();
  return (event) => {
    const isOfFile = event.type === 'late' && event.owner !== undefined && event.owner.id === event.owner.file;
    if (!isOfFile && event.type !== 'warning') return true;
    const text = stringify(event);
    return !said.has(text) && Boolean(said.add(text));
  };
}

/** Hands suites to worker processes, and reports them as a serial run would. */
export class Pool implements LaneHost {
  readonly #lanes: Lane[] = [];
  readonly #inOrder: InOrder;

  constructor(
    readonly run: Run,
    private readonly options: PoolOptions,
  ) {
    this.#inOrder = new InOrder(run.emit);
    run.closers.add(this.#abandon);
    run.admits = saidOnce();
    run.onStop = (reason, isInterrupt) => {
      for (const lane of this.#lanes) lane.send({ type: 'stop', reason, isInterrupt });
    };
  }

  /** Starts workers ahead of their work, so that they get ready while the parent plans. */
  warmUp(count: number): void {
    for (const lane of this.#lanesFor(count)) lane.start();
  }

  async runAll(suites: readonly PlannedSuite[]): Promise<void> {
    saveCache();
    const queued: Queued[] = [];
    for (const [place, suite] of suites.entries()) {
      if (runsNoCode(suite)) await this.#reportHere(suite, place);
      else queued.push({ suite, place });
    }
    const alone = queued.filter(runsAlone);
    const costs = new Map(queued.map((each) => [each, this.options.costOf(each.suite)]));
    const pooled = queued.filter((each) => !runsAlone(each)).sort((a, b) => costs.get(b)! - costs.get(a)!);
    const [first, ...others] = this.#lanesFor(pooled.length) as [Lane, ...Lane[]];
    const shared = pooled.values();
    await Promise.all([
      this.#feed(first, shared),
      ...others.map((lane) => this.#feed(lane, shared).then(() => lane.finish())),
    ]);
    await this.#feed(first, alone.values());
  }

  /** Resolves when every worker has cleaned up and exited. */
  async close(): Promise<void> {
    await Promise.all(this.#lanes.map((lane) => lane.finish()));
    this.#inOrder.flush();
    this.run.closers.delete(this.#abandon);
  }

  spawn(lane: number, onMessage: (message: Message) => void): WorkerProcess {
    const { briefing, env, onStderr } = this.options;
    const own = { ...env, TESTSFOR_WORKER: String(lane) };
    return new WorkerProcess(briefing, briefing.loader.root, own, { onMessage, onStderr });
  }

  report(place: number, event: RunEvent): void {
    this.#inOrder.add(place, event);
  }

  addCounts(counts: readonly FileCounts[]): void {
    this.options.onCounts?.(counts);
  }

  elapsed(): number {
    return this.options.elapsed();
  }

  #lanesFor(count: number): Lane[] {
    const wanted = Math.max(1, Math.min(count, this.options.size));
    while (this.#lanes.length < wanted) this.#lanes.push(new Lane(this.#lanes.length + 1, this));
    return this.#lanes;
  }

  async #feed(lane: Lane, queue: Iterable<Queued>): Promise<void> {
    for (const { suite, place } of queue) {
      if (this.run.stopped !== undefined) return;
      await lane.perform(suite, place);
      this.#inOrder.end(place);
    }
  }

  async #reportHere(suite: PlannedSuite, place: number): Promise<void> {
    const { settings, closers, root, stopped } = this.run;
    if (stopped !== undefined) return;
    await new SuiteRun(suite, root, { settings, closers, stopped, emit: (event) => this.report(place, event) }).run();
    this.#inOrder.end(place);
  }

  readonly #abandon = (): void => {
    for (const lane of this.#lanes) lane.abandon();
    this.#inOrder.flush();
  };
}
