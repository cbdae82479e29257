import type { HarnessEvent, RunEvent, RunInfo } from '../model/event.js';
import { now } from '../model/originals.js';
import { ResultTree, type RunListener } from '../model/result-tree.js';
import type { SnapshotEvent } from '../model/snapshot.js';
import type { Place } from '../model/result.js';
import { placeText } from '../report/text.js';
import { failAfterVerdict } from './exit.js';
import { printError } from './terminal.js';

const at = (place: Place | undefined): string => (place ? ` (${placeText(place)})` : '');

/** An event as text for standard error, where there is no report to put it in. */
export function asText(event: RunEvent): string {
  if (event.type === 'output') return event.text;
  if (event.type === 'warning') return `warning: ${event.message}${at(event.place)}\n`;
  if (event.type !== 'late' || !('failure' in event.entry)) return '';
  const { message, place } = event.entry.failure ?? {};
  return `${event.owner?.fullName ?? 'The run'} failed: ${message}${at(place)}\n`;
}

/** Passes a run's events to its tree of results and then to the listeners, from `run:start` to `run:end`. */
export class EventStream {
  readonly results = new ResultTree();
  /** They are stored at the end of the run. */
  readonly snapshots: SnapshotEvent[] = [];
  readonly #began = now();
  /** What came before `run:start`. */
  #early: RunEvent[] | undefined = [];
  #hasEnded = false;
  #suiteBegan = 0;

  constructor(private readonly listeners: readonly RunListener[]) {}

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

  readonly emit = (event: HarnessEvent): void => {
    if (event.type === 'snapshots') return void this.snapshots.push(event);
    // `run:start` has the totals up to that moment.
    if (this.#early) return void (event.type === 'run:plan' || this.#early.push(event));
    if (this.#hasEnded) return (event.type === 'late' ? failAfterVerdict : printError)(asText(event));
    const { results } = this;
    if (event.type === 'suite:start' && results.depth === 0) this.#suiteBegan = this.elapsed;
    if (event.type === 'suite:end' && results.depth === 1) event.timeline ??= { worker: 1, start: this.#suiteBegan };
    results.add(event);
    for (const listener of this.listeners) listener(event, results);
  };

  start(run: RunInfo): void {
    const early = this.#early ?? [];
    this.#early = undefined;
    for (const event of [{ type: 'run:start', run } as const, ...early]) this.emit(event);
  }

  /** Gives the verdict, and returns whether the run passed. */
  end(stopped: string | undefined): boolean {
    const summary = this.results.summarize(this.elapsed, stopped);
    this.emit({ type: 'run:end', summary });
    this.#hasEnded = true;
    return summary.passed;
  }

  /** Ends a run that never started. There is no report, so its events go to standard error. */
  discard(): void {
    printError((this.#early ?? []).map(asText).join(''));
    this.#early = undefined;
    this.#hasEnded = true;
  }
}
