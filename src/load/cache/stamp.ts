import type { Stats } from 'node:fs';

const { now } = Date;

// File systems take the time from a clock that moves in ticks; some keep only every other second.
const FINE_TICK = 25;
const COARSE_TICK = 2500;

/** The wall clock, which tests cannot fake. */
export function wallClock(): number {
  return now();
}

/** Text that differs after any change to the file or folder, provided that it `isSettled`. */
export function stampOf(stats: Stats | undefined): string {
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : 'missing';
}

/** Whether the last change came so long before `time` that another one could not get the same stamp. */
export function isSettled(stats: Stats | undefined, time: number): boolean {
  return !stats || stats.ctimeMs + (stats.ctimeMs % 10 === 0 ? COARSE_TICK : FINE_TICK) < time;
}
