import type { FileCounts } from '../../load/counter.js';
import { currentContext } from '../../load/context.js';
import type { RunEvent } from '../../model/event.js';
import { Promise } from '../../model/originals.js';
import { plannedTests, type PlannedSuite } from '../../model/plan.js';
import type { Run } from '../run.js';
import { SuiteRun } from '../suite-run.js';
import { Supervisor } from '../supervisor/supervisor.js';
import type { WorkerConfig } from './messages.js';
import { OrderedEvents } from './ordered-events.js';
import { WorkerSlot, type SlotHost, type WorkerProcess } from './worker-slot.js';

/** The tag of a test whose class must not run beside any other. */
const ALONE = 'noparallel';

const { stringify } = JSON;

export interface PoolOptions {
  size: number;
  config: WorkerConfig;
  env: NodeJS.ProcessEnv;
  /** How long a suite is expected to take, in any unit. */
  costOf(suite: PlannedSuite): number;
  onStderr(text: string): void;
  onCounts?: ((counts: readonly FileCounts[]) => void) | undefined;
  elapsed(): number;
}

interface Queued {
  suite: PlannedSuite;
  index: number;
}

const runsNoCode = ({ faults, skip }: PlannedSuite): boolean => faults.length > 0 || skip !== undefined;
const runsAlone = ({ suite }: Queued): boolean => plannedTests(suite).some(({ info }) => info.tags.includes(ALONE));

/** Each process that loads a file finds the same faults and leaks in it. They are reported once. */
function withoutRepeats(): (event: RunEvent) => boolean {
  const seen = new Set<string>();
  return (event) => {
    const isOfFile = event.type === 'late' && event.owner !== undefined && event.owner.id === event.owner.file;
    if (!isOfFile && event.type !== 'warning') return true;
    const text = stringify(event);
    return !seen.has(text) && Boolean(seen.add(text));
  };
}

/** Hands suites to worker processes, and reports them as a serial run would. */
export class Pool {
  readonly #slots: WorkerSlot[] = [];
  readonly #events: OrderedEvents;
  readonly #host: SlotHost;

  constructor(
    private readonly run: Run,
    private readonly options: PoolOptions,
  ) {
    this.#events = new OrderedEvents(run.emit);
    const { onCounts, elapsed } = options;
    const report = (index: number, event: RunEvent): void => this.#events.add(index, event);
    this.#host = { run, spawn: (slot) => this.#spawn(slot), report, onCounts, elapsed };
    run.closers.add(this.#abandon);
    run.admits = withoutRepeats();
    run.onStop = (reason, isInterrupt) => {
      for (const slot of this.#slots) slot.send({ type: 'stop', reason, isInterrupt });
    };
  }

  /** Starts workers ahead of their work, so that they get ready while the parent plans. */
  warmUp(count: number): void {
    for (const slot of this.#slotsFor(count)) slot.start();
  }

  async runAll(suites: readonly PlannedSuite[]): Promise<void> {
    currentContext().loader.saveCache();
    const queued: Queued[] = [];
    for (const [index, suite] of suites.entries()) {
      if (runsNoCode(suite)) await this.#reportHere(suite, index);
      else queued.push({ suite, index });
    }
    const alone = queued.filter(runsAlone);
    const costs = new Map(queued.map((each) => [each, this.options.costOf(each.suite)]));
    const pooled = queued.filter((each) => !runsAlone(each)).sort((a, b) => costs.get(b)! - costs.get(a)!);
    const [first, ...others] = this.#slotsFor(pooled.length) as [WorkerSlot, ...WorkerSlot[]];
    const shared = pooled.values();
    await Promise.all([
      this.#feed(first, shared),
      ...others.map((slot) => this.#feed(slot, shared).then(() => slot.finish())),
    ]);
    await this.#feed(first, alone.values());
  }

  /** Resolves when every worker has cleaned up and exited. */
  async close(): Promise<void> {
    await Promise.all(this.#slots.map((slot) => slot.finish()));
    this.#events.flush();
    this.run.closers.delete(this.#abandon);
  }

  #spawn(slot: number): WorkerProcess {
    const { config, onStderr } = this.options;
    const env = { ...this.options.env, TESTSFOR_WORKER: String(slot) };
    const stdio = ['inherit', 'inherit', 'pipe'] as const;
    const worker: WorkerProcess = new Supervisor({ script: 'worker', cwd: config.context.root, env, stdio, onStderr });
    worker.send({ type: 'start', config });
    return worker;
  }

  #slotsFor(count: number): WorkerSlot[] {
    const wanted = Math.max(1, Math.min(count, this.options.size));
    while (this.#slots.length < wanted) this.#slots.push(new WorkerSlot(this.#slots.length + 1, this.#host));
    return this.#slots;
  }

  async #feed(slot: WorkerSlot, queue: Iterable<Queued>): Promise<void> {
    for (const { suite, index } of queue) {
      if (this.run.stopped !== undefined) return;
      await slot.run(suite, index);
      this.#events.end(index);
    }
  }

  async #reportHere(suite: PlannedSuite, index: number): Promise<void> {
    const { settings, closers, root, stopped } = this.run;
    if (stopped !== undefined) return;
    await new SuiteRun(suite, root, {
      settings,
      closers,
      stopped,
      emit: (event) => this.#events.add(index, event),
    }).run();
    this.#events.end(index);
  }

  readonly #abandon = (): void => {
    for (const slot of this.#slots) slot.abandon();
    this.#events.flush();
  };
}
