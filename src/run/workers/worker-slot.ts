import type { FileCounts } from '../../load/counter.js';
import type { RunEvent } from '../../model/event.js';
import { Promise } from '../../model/originals.js';
import type { PlannedSuite } from '../../model/plan.js';
import type { Failure } from '../../model/result.js';
import type { Run } from '../run.js';
import type { ProcessExit, Supervisor } from '../supervisor/supervisor.js';
import { assignmentOf } from './assignment.js';
import type { WorkerCommand, WorkerMessage } from './messages.js';
import { SuiteTracker } from './suite-tracker.js';

const STDERR_LINES = 12;
const NATIVE_FRAME = /^\s*\d+: (?:0x)?[\dA-F]{4,}|^-+ Native stack trace/i;

export type WorkerProcess = Supervisor<WorkerCommand, WorkerMessage>;

/** What a slot needs from its pool. */
export interface SlotHost {
  readonly run: Run;
  spawn(slot: number): WorkerProcess;
  /** Takes an event that belongs after the start of the plan's suite with this index. */
  report(index: number, event: RunEvent): void;
  onCounts: ((counts: readonly FileCounts[]) => void) | undefined;
  /** Milliseconds into the run. */
  elapsed(): number;
}

/** Why a worker ended early, with the end of its standard error. */
function crashFailure({ status, description, stderr }: ProcessExit): Failure {
  const lines = stderr.split(/\r?\n/).filter((line) => line.trim() !== '' && !NATIVE_FRAME.test(line));
  const isOutOfMemory = lines.some((line) => /^FATAL ERROR:.*out of memory/i.test(line));
  const message = `the worker ${isOutOfMemory ? 'ran out of memory, and ' : ''}${status === 0 ? 'exited' : description}`;
  const notes = lines.length > 0 ? [['Its standard error ended with:', ...lines.slice(-STDERR_LINES)].join('\n')] : [];
  return { message, notes };
}

/** Holds one worker of the pool. A worker that dies is replaced when the next suite comes. */
export class WorkerSlot {
  #worker: WorkerProcess | undefined;
  #exited: Promise<void> | undefined;
  #current: { tracker: SuiteTracker; end(): void } | undefined;
  /** The highest plan index that it has run. Events between suites are reported after it, so that they follow their owner. */
  #lastIndex = -1;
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
    this.#quitReason = undefined;
    this.#worker = this.host.spawn(this.number);
    this.#worker.listen((message) => this.#onMessage(message));
    this.#exited = this.#worker.exited.then((exit) => this.#onExit(exit));
  }

  /** Runs a suite, and resolves once all of it is reported. */
  async run(planned: PlannedSuite, index: number): Promise<void> {
    if (this.#quitReason !== undefined) await this.#exited;
    if (this.host.run.stopped !== undefined) return;
    const timeline = { worker: this.number, start: this.host.elapsed() };
    const tracker = new SuiteTracker(planned, (event) => {
      if (event.type === 'suite:start' && event.suite.id === planned.info.id) timeline.start = this.host.elapsed();
      if (event.type === 'suite:end' && event.result.id === planned.info.id) event.timeline = timeline;
      this.host.report(index, event);
    });
    this.#lastIndex = Math.max(this.#lastIndex, index);
    this.start();
    this.send({ type: 'run', assignment: assignmentOf(planned) });
    await new Promise<void>((end) => (this.#current = { tracker, end }));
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
    if (this.#current?.tracker.hasStarted) this.#current.tracker.fail({ message: 'the run ended before this did' });
  }

  #onMessage(message: WorkerMessage): void {
    const { run } = this.host;
    if (message.type === 'done') this.#endSuite();
    else if (message.type === 'stop') run.bail(message.reason);
    else if (message.type === 'counts') this.host.onCounts?.(message.counts);
    else if (message.type === 'finished') this.#hasFinished = true;
    else if (message.type === 'quit') {
      this.#quitReason = message.reason;
      if (run.stopped === undefined) this.#current?.tracker.expectNoMore(this.#quitFailure());
    } else if (/^(?:test|suite):/.test(message.type)) this.#current!.tracker.add(message);
    else this.host.report(this.#lastIndex, message);
  }

  #quitFailure(): Failure {
    return { message: `the worker had to end: ${this.#quitReason}` };
  }

  #onExit(exit: ProcessExit): void {
    const { run } = this.host;
    const tracker = this.#current?.tracker;
    const hasQuit = this.#quitReason !== undefined;
    const isExpected = run.wasInterrupted && !tracker?.hasStarted;
    const isClean = this.#hasFinished && !hasQuit && exit.status === 0;
    this.#worker = undefined;
    if (!isExpected && !isClean) {
      const cause = hasQuit ? this.#quitFailure() : crashFailure(exit);
      if (!tracker?.fail(cause) && !(hasQuit && tracker)) {
        const failure = { ...cause, message: `${cause.message}, outside any test` };
        this.host.report(this.#lastIndex, { type: 'late', entry: { kind: 'error', failure } });
      }
      if (run.settings.bail) run.bail(cause.message);
    }
    this.#endSuite();
  }

  #endSuite(): void {
    this.#current?.end();
    this.#current = undefined;
  }
}
