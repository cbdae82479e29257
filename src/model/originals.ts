import timers from 'node:timers';

// Taken before any test loads, since tests fake timers and clocks and replace globals.
export const { setTimeout, clearTimeout, setInterval, clearInterval, setImmediate } = timers;
export const { Promise } = globalThis;

/** The longest delay of a timer, in milliseconds. Node fires a longer one at once. */
export const LONGEST_TIMER = 2 ** 31 - 1;

const { hrtime } = process;

/** Milliseconds on a clock that tests cannot fake. */
export function now(): number {
  const time = hrtime();
  return time[0] * 1e3 + time[1] / 1e6;
}

/** Whether `await` would wait for the value. It never throws, not even for a revoked proxy. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  try {
    return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
  } catch {
    return false;
  }
}
