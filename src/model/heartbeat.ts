import { now } from './originals.js';

/** The slots of the memory that the main thread shares with the watchdog. */
export const SLOTS = { beats: 0, limit: 1, paused: 2, nameLength: 3 } as const;

const NAME_OFFSET = 16;
const LONGEST_LIMIT = 2 ** 31 - 1;

const memory = new SharedArrayBuffer(NAME_OFFSET + 512);
const pulse = new Int32Array(memory, 0, 4);
const name = Buffer.from(memory, NAME_OFFSET);

/** What the watchdog reads. */
export const shared = { pulse, name };

/** Says that the main thread is alive, and will say so again within `limit` milliseconds; 0 means no limit. */
export function beat(limit: number): void {
  pulse[SLOTS.beats]!++;
  pulse[SLOTS.limit] = Math.min(limit, LONGEST_LIMIT);
}

/** Records what is running, so that the watchdog can name it if the main thread is blocked. */
export function announce(fullName: string): void {
  pulse[SLOTS.nameLength] = name.write(fullName);
}

let pausedFor = 0;

/** Milliseconds on the clock of time limits, which is paused inside `withoutTimeLimit`. */
export function watchedTime(): number {
  return now() - pausedFor;
}

/** Sets that clock back to an earlier reading, so that each part of a long job has the whole limit. */
export function rewindTo(time: number): void {
  pausedFor = now() - time;
  pulse[SLOTS.beats]!++;
}

/** Runs work of the harness that is allowed to block, such as a write to a slow pipe. */
export function withoutTimeLimit<T>(work: () => T): T {
  const began = watchedTime();
  try {
    return withoutWatchdog(work, undefined);
  } finally {
    rewindTo(began);
  }
}

/** A cheaper `withoutTimeLimit`, for when no step is running. */
export function withoutWatchdog<Argument, T>(work: (argument: Argument) => T, argument: Argument): T {
  pulse[SLOTS.paused]!++;
  try {
    return work(argument);
  } finally {
    pulse[SLOTS.paused]!--;
    pulse[SLOTS.beats]!++;
  }
}
