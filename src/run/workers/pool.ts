import { currentContext } from '../../load/context.js';
import type { HarnessEvent, RunEvent } from '../../model/event.js';
import { Promise, setImmediate } from '../../model/originals.js';
import type { PlannedSuite } from '../../model/plan.js';
import { joinFound, type FoundTests, type TestFinder } from '../../plan/find-tests.js';
import { Stopped } from '../attempt.js';
import type { Run } from '../run.js';
import { SuiteRun } from '../suite-run.js';
import { Supervisor } from '../supervisor/supervisor.js';
import { BATCH_TIME, type WorkerConfig } from './messages.js';
import { OrderedEvents } from './ordered-events.js';
import { addUp, outputOf } from './shares.js';
import { runsAlone, SuiteQueue } from './suite-queue.js';
import { WorkerSlot, type SlotHost, type WorkerProcess } from './worker-slot.js';

/** Up to this many files, the main process loads them while the workers start, and any worker can take any class. */
const MOST_FILES_LOADED_HERE = 10;

const { stringify } = JSON;

export interface PoolOptions extends Pick<SlotHost, 'keepsOrder' | 'onCounts' | 'tracer' | 'elapsed'> {
  size: number;
  config: WorkerConfig;
  env: NodeJS.ProcessEnv;
  /** How many milliseconds a suite is expected to take. */
  costOf(suite: PlannedSuite): number;
  onStderr(text: string): void;
}

const runsNoCode = ({ faults, skip }: PlannedSuite): boolean => faults.length > 0 || skip !== undefined;

/** Each process that loads a file finds the same faults and leaks in it. They are reported once. */
function withoutRepeats(): (event: HarnessEvent) => boolean {
  const seen = new Set<string>();
  return (event) => {
    const isOfFile = event.type === 'late' && event.owner !== undefined && event.owner.id === event.owner.file;
    if (!isOfFile && event.type !== 'warning') return true;
    const text = stringify(event);
    return !seen.has(text) && Boolean(seen.add(text));
  };
}

/** Waking for each message of a short test would take more CPU time from the workers than the test does. */
function sleeper(): () => void {
  const cell = new Int32Array(new SharedArrayBuffer(4));
  let isDue = false;
  const sleep = (): void => {
    isDue = false;
    Atomics.wait(cell, 0, 0, 2);
  };
  return () => {
    if (!isDue) setImmediate(sleep);
    isDue = true;
  };
}

/** Has worker processes find and run the suites, and reports them as a serial run would. */
export class Pool implements TestFinder {
  readonly #slots: WorkerSlot[] = [];
  readonly #events: OrderedEvents;
  readonly #host: SlotHost;
  /** The suites that run at the end, one at a time. */
  readonly #alone = new Set<PlannedSuite>();
  /** The slots that may load the next late file. Each runs that file's suites before anything else. */
  #free: WorkerSlot[] | undefined;
  readonly #reserved = new Map<WorkerSlot, PlannedSuite[]>();

  constructor(
    private readonly run: Run,
    private readonly options: PoolOptions,
  ) {
    this.#events = new OrderedEvents(run.emit);
    this.#host = { ...options, run, events: this.#events, spawn: (slot) => this.#spawn(slot), slowDown: sleeper() };
    run.closers.add(this.#abandon);
    run.admits = withoutRepeats();
    run.onStop = (reason, isInterrupt) => {
      for (const slot of this.#slots) slot.send({ type: 'stop', reason, isInterrupt });
    };
  }

  get size(): number {
    return this.#slots.length;
  }

  /** Starts workers ahead of their work, so that they get ready while the parent plans. */
  warmUp(count: number): void {
    for (const slot of this.#slotsFor(count)) slot.start();
  }

  async findAll(files: readonly string[], isEveryFile: boolean): Promise<FoundTests | undefined> {
    if (files.length <= MOST_FILES_LOADED_HERE) return undefined;
    const slots = this.#slots.slice(0, files.length);
    const shareOf = (place: number): string[] => files.filter((_, index) => index % slots.length === place);
    const results = await Promise.all(slots.map((slot, place) => slot.findShare(shareOf(place), isEveryFile)));
    const shares = results.filter((share) => share !== undefined);
    const { isolate } = this.options.config;
    if (shares.length < slots.length || !addUp(shares, isolate)) return undefined;
    for (const entry of outputOf(shares, files, isolate)) this.run.root.record(entry);
    const found = joinFound(shares);
    found.faults.sort(([a], [b]) => files.indexOf(a) - files.indexOf(b));
    return found;
  }

  async findOne(file: string): Promise<FoundTests> {
    if (!this.#free) currentContext().loader.saveCache();
    const slot = (this.#free ??= [...this.#slots]).shift()!;
    const found = await slot.findLate(file);
    if (!found) throw new Stopped();
    for (const [, entry] of found.output) this.run.root.record(entry);
    if (found.suites.length > 0) this.#reserved.set(slot, found.suites);
    else this.#free.push(slot);
    return found;
  }

  async runAll(suites: readonly PlannedSuite[]): Promise<void> {
    currentContext().loader.saveCache();
    this.#events.suites = suites;
    const reserved = new Set([...this.#reserved.values()].flat());
    const pooled = await this.#forPool(suites);
    const finderOf = (suite: PlannedSuite): WorkerSlot | undefined => this.#slots.find((slot) => slot.hasFound(suite));
    const waiting = pooled.filter((suite) => !reserved.has(suite));
    const queue = new SuiteQueue(waiting, this.options.costOf, finderOf);
    const [first, ...others] = this.#slotsFor(pooled.length) as [WorkerSlot, ...WorkerSlot[]];
    const isPooled = new Set(pooled);
    const feed = async (slot: WorkerSlot): Promise<void> => {
      await this.#runInTurn(slot, this.#reserved.get(slot)?.filter((suite) => isPooled.has(suite)) ?? []);
      await this.#feed(slot, queue);
      if (slot !== first) await slot.finish();
    };
    await Promise.all([first, ...others].map(feed));
    await this.#runInTurn(
      first,
      suites.filter((suite) => this.#alone.has(suite)),
    );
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

  /** Reports the suites that need no worker, puts aside those that run alone, and returns the rest. */
  async #forPool(suites: readonly PlannedSuite[]): Promise<PlannedSuite[]> {
    const pooled: PlannedSuite[] = [];
    for (const suite of suites) {
      if (runsNoCode(suite)) await this.#reportHere(suite);
      else if (runsAlone(suite)) this.#alone.add(suite);
      else pooled.push(suite);
    }
    return pooled;
  }

  // Quick suites go in ever larger batches, since a message for each would cost more than they do.
  async #feed(slot: WorkerSlot, queue: SuiteQueue<WorkerSlot>): Promise<void> {
    for (let most = 1; this.run.stopped === undefined;) {
      const batch = queue.take(slot, most);
      if (batch.length === 0) return;
      if (batch[0]!.load) await this.#loadAndRun(slot, batch[0]!);
      else {
        const began = this.options.elapsed();
        queue.putBack(slot, await slot.run(batch));
        const each = (this.options.elapsed() - began) / batch.length;
        most = Math.max(1, Math.min(most * 2, Math.floor(BATCH_TIME / each)));
      }
    }
  }

  async #loadAndRun(slot: WorkerSlot, standIn: PlannedSuite): Promise<void> {
    this.#free = [slot];
    const suites = await standIn.load!().catch((error: unknown) => {
      if (!(error instanceof Stopped)) throw error;
      return [];
    });
    this.#events.end(standIn);
    await this.#runInTurn(slot, await this.#forPool(suites));
  }

  async #runInTurn(slot: WorkerSlot, suites: readonly PlannedSuite[]): Promise<void> {
    for (const suite of suites) if (this.run.stopped === undefined) await slot.run([suite]);
  }

  async #reportHere(suite: PlannedSuite): Promise<void> {
    const { settings, closers, root, stopped } = this.run;
    if (stopped !== undefined) return;
    const emit = (event: RunEvent): void => this.#events.add(suite, event);
    await new SuiteRun(suite, root, { settings, closers, stopped, emit }).run();
    this.#events.end(suite);
  }

  readonly #abandon = (): void => {
    for (const slot of this.#slots) slot.abandon();
    this.#events.flush();
  };
}
