import type { Emit, RunEvent, RunInfo } from '../model/event.js';
import { now } from '../model/originals.js';
import { Tally } from '../model/tally.js';
import { failAfterVerdict } from './exit.js';
import { printError } from './terminal.js';

/** An event as text for standard error, where there is no report to put it in. */
export function asText(event: RunEvent): string {
  if (event.type === 'output') return event.text;
  if (event.type === 'warning') return `warning: ${event.message}\n`;
  if (event.type !== 'late' || !('failure' in event.entry)) return '';
  const { message, place } = event.entry.failure ?? {};
  const where = place ? ` (${place.file}${place.line ? `:${place.line}` : ''})` : '';
  return `${event.owner?.fullName ?? 'The run'} failed: ${message}${where}\n`;
}

/** Keeps a run's events between `run:start` and `run:end`, counts the verdict, and hands each to the listeners. */
export class EventStream {
  readonly #tally = new Tally();
  readonly #began = now();
  /** What came before `run:start`. */
  #early: RunEvent[] | undefined = [];
  #hasEnded = false;
  #depth = 0;
  #suiteBegan = 0;

  constructor(private readonly listeners: readonly Emit[]) {}

  get hasStarted(): boolean {
    return !this.#early;
  }

  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  /** Milliseconds into the run. */
  get elapsed(): number {
    return now() - this.#began;
  }

  readonly emit = (event: RunEvent): void => {
    if (this.#early) return void this.#early.push(event);
    if (this.#hasEnded) return (event.type === 'late' ? failAfterVerdict : printError)(asText(event));
    if (event.type === 'suite:start' && this.#depth++ === 0) this.#suiteBegan = this.elapsed;
    if (event.type === 'suite:end' && --this.#depth === 0) event.timeline ??= { worker: 1, start: this.#suiteBegan };
    this.#tally.add(event);
    for (const listener of this.listeners) listener(event);
  };

  start(run: RunInfo): void {
    const early = this.#early ?? [];
    this.#early = undefined;
    for (const event of [{ type: 'run:start', run } as const, ...early]) this.emit(event);
  }

  /** Gives the verdict, and returns whether the run passed. */
  end(stopped: string | undefined): boolean {
    const summary = this.#tally.summary(this.elapsed, stopped);
    this.emit({ type: 'run:end', summary });
    this.#hasEnded = true;
    return summary.passed;
  }

  /** Gives up on a run that never started, with no report. What it had to say goes to standard error. */
  discard(): void {
    printError((this.#early ?? []).map(asText).join(''));
    this.#early = undefined;
    this.#hasEnded = true;
  }
}
