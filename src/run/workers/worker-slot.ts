import { failureAt } from '../../assert/failure.js';
import type { FileCounts } from '../../load/counter.js';
import type { RunEvent } from '../../model/event.js';
import { Promise } from '../../model/originals.js';
import { toOutline, withoutCode, type PlannedSuite } from '../../model/plan.js';
import type { Failure } from '../../model/result.js';
import { joinFound } from '../../plan/find-tests.js';
import type { FileTracer } from '../process/file-tracer.js';
import type { Run } from '../run.js';
import type { ProcessExit, Supervisor } from '../supervisor/supervisor.js';
import { crashFailure } from './crash.js';
import type { WorkerCommand, WorkerMessage } from './messages.js';
import type { OrderedEvents } from './ordered-events.js';
import { unpack, type PackedSuite } from './packed-suite.js';
import type { Share } from './shares.js';
import { SuiteTracker } from './suite-tracker.js';

export type WorkerProcess = Supervisor<WorkerCommand, WorkerMessage>;

/** What a slot needs from its pool. */
export interface SlotHost {
  readonly run: Run;
  spawn(slot: number): WorkerProcess;
  readonly events: OrderedEvents;
  /** Whether the tests of a suite run in the order in which a worker finds them. */
  readonly keepsOrder: boolean;
  readonly tracer: FileTracer | undefined;
  onCounts?: ((counts: readonly FileCounts[]) => void) | undefined;
  /** Says that many more messages will follow before this worker needs an answer. */
  slowDown(): void;
  /** Milliseconds into the run. */
  elapsed(): number;
}

/** Holds one worker of the pool. A worker that dies is replaced when the next command comes. */
export class WorkerSlot {
  #worker: WorkerProcess | undefined;
  #exited: Promise<void> | undefined;
  /** Ends the wait for the current command. It gets the cause if the worker has died. */
  #onDone: ((crash?: Failure) => void) | undefined;
  /** The suites of the current command that have not ended, and the tracker of the first. */
  #batch: PlannedSuite[] = [];
  #tracker: SuiteTracker | undefined;
  #share: Share<PackedSuite> | undefined;
  /** The suites that its worker has found, and still holds. */
  readonly #found = new Set<PlannedSuite>();
  #foundLate: readonly PlannedSuite[] = [];
  /** An event between suites is reported after all of these, so that it follows its owner. */
  readonly #ran = new Set<PlannedSuite>();
  #hasFinished = false;
  #quitReason: string | undefined;

  /** `number` counts from 1. */
  constructor(
    private readonly number: number,
    private readonly host: SlotHost,
  ) {}

  /** Starts its worker, unless it has one. */
  start(): void {
    if (this.#worker) return;
    this.#hasFinished = false;
    this.#worker = this.host.spawn(this.number);
    this.#worker.listen((message) => this.#onMessage(message));
    this.#exited = this.#worker.exited.then((exit) => this.#onExit(exit));
  }

  hasFound(suite: PlannedSuite): boolean {
    return this.#found.has(suite);
  }

  /** Resolves to `undefined` if the worker died, or the run was stopped. */
  async findShare(files: readonly string[], isEveryFile: boolean): Promise<Share<PlannedSuite> | undefined> {
    await this.#ask({ type: 'find', files, isEveryFile, isLate: false });
    return this.#takeShare();
  }

  /** Resolves to `undefined` if the run was stopped. The worker lets go of the late file before this one. */
  async findLate(file: string): Promise<Share<PlannedSuite> | undefined> {
    for (const suite of this.#foundLate) this.#found.delete(suite);
    const crash = await this.#ask({ type: 'find', files: [file], isEveryFile: false, isLate: true });
    const share = this.#takeShare();
    this.#foundLate = share?.suites ?? [];
    if (!crash) return share;
    const entry = { kind: 'error', failure: failureAt(crash.message, { file }, crash.notes) } as const;
    return { ...joinFound([]), faults: [[file, [entry]]], output: [], hasDoubts: false };
  }

  /** Runs the first of these suites, and as many more as take little time. Resolves to those that did not start. */
  async run(suites: readonly PlannedSuite[]): Promise<PlannedSuite[]> {
    if (this.#quitReason !== undefined) await this.#exited;
    if (this.host.run.stopped !== undefined) return [...suites];
    // A suite whose file has to load goes alone, so that a crash while it loads is attributed to it.
    const batch = suites.every((suite) => this.hasFound(suite)) ? suites : suites.slice(0, 1);
    const isAsFound = (suite: PlannedSuite): boolean => this.host.keepsOrder && this.hasFound(suite);
    this.#batch = [...batch];
    this.#track(batch[0]!);
    await this.#ask({
      type: 'run',
      suites: batch.map((suite) => (isAsFound(suite) ? suite.info.id : toOutline(suite))),
    });
    this.#tracker = undefined;
    return [...this.#batch.splice(0), ...suites.slice(batch.length)];
  }

  send(command: WorkerCommand): void {
    this.#worker?.send(command);
  }

  /** Lets its worker clean up, and resolves when it has exited. */
  async finish(): Promise<void> {
    this.send({ type: 'finish' });
    await this.#exited;
  }

  /** Kills its worker, and reports what was running as unfinished. */
  abandon(): void {
    void this.#worker?.kill();
    if (this.#tracker?.hasStarted) this.#tracker.fail({ message: 'the run ended before this did' });
  }

  async #ask(command: WorkerCommand): Promise<Failure | undefined> {
    if (this.#quitReason !== undefined) await this.#exited;
    this.start();
    this.send(command);
    return new Promise((resolve) => (this.#onDone = resolve));
  }

  #takeShare(): Share<PlannedSuite> | undefined {
    const share = this.#share && { ...this.#share, suites: this.#share.suites.map(unpack).map(withoutCode) };
    this.#share = undefined;
    for (const suite of share?.suites ?? []) this.#found.add(suite);
    return share;
  }

  #track(planned: PlannedSuite): SuiteTracker {
    const { events, elapsed } = this.host;
    const timeline = { worker: this.number, start: elapsed() };
    const tracker = new SuiteTracker(planned, (event) => {
      if (event.type === 'suite:start' && event.suite.id === planned.info.id) timeline.start = elapsed();
      if (event.type === 'suite:end' && tracker.hasEnded) event.timeline = timeline;
      events.add(planned, event);
      if (!tracker.hasEnded) return;
      this.#batch.shift();
      events.end(planned);
    });
    this.#ran.add(planned);
    return (this.#tracker = tracker);
  }

  #onMessage(message: WorkerMessage): void {
    const { run } = this.host;
    if (this.#batch.length > 2) this.host.slowDown();
    if (message.type === 'next' || message.type === 'passed') {
      if (message.passed) this.#tracker!.passNextTest(message.passed);
      if (message.type === 'next') this.#tracker!.startNextTest();
    } else if (message.type === 'test:end') this.#tracker!.add(message);
    else if (message.type === 'suite:start' || message.type === 'suite:end')
      (this.#tracker!.hasEnded ? this.#track(this.#batch[0]!) : this.#tracker!).add(message);
    else if (message.type === 'done') this.#end();
    else if (message.type === 'found') this.#share = message.share;
    else if (message.type === 'stop') run.bail(message.reason);
    else if (message.type === 'snapshots') run.emit(message);
    else if (message.type === 'counts') this.host.onCounts?.(message.counts);
    else if (message.type === 'traces') this.host.tracer?.add(message.traces);
    else if (message.type === 'finished') this.#hasFinished = true;
    else if (message.type === 'quit') {
      this.#quitReason = message.reason;
      if (run.stopped === undefined) this.#tracker?.expectNoMore(this.#quitFailure());
    } else this.#report(message);
  }

  #report(event: RunEvent): void {
    this.host.events.add(this.host.events.lastOf(this.#ran), event);
  }

  #quitFailure(): Failure {
    return { message: `the worker had to end: ${this.#quitReason}` };
  }

  #onExit(exit: ProcessExit): void {
    const { run } = this.host;
    const tracker = this.#tracker;
    const hasQuit = this.#quitReason !== undefined;
    const isExpected = run.wasInterrupted && !tracker?.hasStarted;
    const isClean = this.#hasFinished && !hasQuit && exit.status === 0;
    const cause = hasQuit ? this.#quitFailure() : crashFailure(exit);
    this.#worker = this.#quitReason = undefined;
    this.#found.clear();
    if (isExpected || isClean) return this.#end();
    // A crash while it finds tests is for the caller to report.
    if (this.#onDone && !tracker) return this.#end(cause);
    if (!tracker?.fail(cause) && !(hasQuit && tracker)) {
      const failure = { ...cause, message: `${cause.message}, outside any test` };
      this.#report({ type: 'late', entry: { kind: 'error', failure } });
    }
    if (run.settings.bail) run.bail(cause.message);
    this.#end();
  }

  #end(crash?: Failure): void {
    this.#onDone?.(crash);
    this.#onDone = undefined;
  }
}
