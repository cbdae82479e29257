import type { FileCounts } from '../../load/counter.js';
import type { RunEvent } from '../../model/event.js';
import { Promise } from '../../model/originals.js';
import type { PlannedSuite } from '../../model/plan.js';
import type { Failure } from '../../model/result.js';
import type { Run } from '../run.js';
import { assignmentOf } from './assignment.js';
import { deathOf } from './death.js';
import type { Message, Order } from './messages.js';
import { Task } from './task.js';
import type { Exit, WorkerProcess } from './worker-process.js';

/** What a lane needs from its pool. */
export interface LaneHost {
  readonly run: Run;
  spawn(lane: number, onMessage: (message: Message) => void): WorkerProcess;
  /** Takes an event, which belongs after the start of the suite at `place` in the plan. */
  report(place: number, event: RunEvent): void;
  addCounts(counts: readonly FileCounts[]): void;
  /** Milliseconds into the run. */
  elapsed(): number;
}

/** One of the n places for a worker. A worker that is lost is replaced when the next suite comes. */
export class Lane {
  #worker: WorkerProcess | undefined;
  #gone: Promise<void> | undefined;
  #current: { task: Task; end(): void } | undefined;
  /** What a worker says between suites follows the last of them in the plan, as its owner is among them. */
  #furthest = -1;
  #hasFinished = false;
  #quitBecause: string | undefined;

  /** `number` counts from 1. */
  constructor(
    private readonly number: number,
    private readonly host: LaneHost,
  ) {}

  /** Starts its worker, unless it has one. */
  start(): void {
    if (this.#worker) return;
    this.#hasFinished = false;
    this.#quitBecause = undefined;
    this.#worker = this.host.spawn(this.number, (message) => this.#hear(message));
    this.#gone = this.#worker.exited.then((exit) => this.#bury(exit));
  }

  /** Runs a suite, and resolves once all of it is reported. */
  async perform(planned: PlannedSuite, place: number): Promise<void> {
    if (this.#quitBecause !== undefined) await this.#gone;
    if (this.host.run.stopped !== undefined) return;
    const timeline = { worker: this.number, start: this.host.elapsed() };
    const task = new Task(planned, (event) => {
      if (event.type === 'suite:start' && event.suite.id === planned.info.id) timeline.start = this.host.elapsed();
      if (event.type === 'suite:end' && event.result.id === planned.info.id) event.timeline = timeline;
      this.host.report(place, event);
    });
    this.#furthest = Math.max(this.#furthest, place);
    this.start();
    this.send({ type: 'run', assignment: assignmentOf(planned) });
    await new Promise<void>((end) => (this.#current = { task, end }));
  }

  send(order: Order): void {
    this.#worker?.send(order);
  }

  /** Lets its worker clean up, and resolves when it has exited. */
  async finish(): Promise<void> {
    this.send({ type: 'finish' });
    await this.#gone;
  }

  /** Kills its worker, and reports what was running as unfinished. */
  abandon(): void {
    this.#worker?.kill();
    if (this.#current?.task.hasStarted) this.#current.task.fail({ message: 'the run ended before this did' });
  }

  #hear(message: Message): void {
    const { run } = this.host;
    if (message.type === 'done') this.#endTask();
    else if (message.type === 'stop') run.bail(message.reason);
    else if (message.type === 'counts') this.host.addCounts(message.counts);
    else if (message.type === 'finished') this.#hasFinished = true;
    else if (message.type === 'quit') {
      this.#quitBecause = message.reason;
      if (run.stopped === undefined) this.#current?.task.expectNoMore(this.#quitFailure());
    } else if (/^(?:test|suite):/.test(message.type)) this.#current!.task.add(message);
    else this.host.report(this.#furthest, message);
  }

  #quitFailure(): Failure {
    return { message: `the worker had to end: ${this.#quitBecause}` };
  }

  #bury(exit: Exit): void {
    const { run } = this.host;
    const task = this.#current?.task;
    const hasQuit = this.#quitBecause !== undefined;
    const isExpected = run.wasInterrupted && !task?.hasStarted;
    const isClean = this.#hasFinished && !hasQuit && exit.how === undefined;
    this.#worker = undefined;
    if (!isExpected && !isClean) {
      const cause = hasQuit ? this.#quitFailure() : deathOf(exit);
      if (!task?.fail(cause) && !(hasQuit && task)) {
        const failure = { ...cause, message: `${cause.message}, outside any test` };
        this.host.report(this.#furthest, { type: 'late', entry: { kind: 'error', failure } });
      }
      if (run.settings.bail) run.bail(cause.message);
    }
    this.#endTask();
  }

  #endTask(): void {
    this.#current?.end();
    this.#current = undefined;
  }
}
