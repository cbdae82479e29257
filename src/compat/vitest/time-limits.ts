// vitest times each test and hook itself, and then goes on to the clean-ups. Our own limit is kept a little beyond its
// limits, for what it cannot end: an endless loop, or a fixture that never finishes.
import { startingScope, type Scope } from '../../assert/scope.js';
import { clearInterval, LONGEST_TIMER, setInterval } from '../../model/originals.js';
import { setStepTimeout } from '../calls.js';

const MARGIN = 2000;

/** The longest limit that vitest has set in each running test or suite. */
const longest = new WeakMap<Scope, number>();

function allow(scope: Scope, milliseconds: number): void {
  longest.set(scope, milliseconds);
  setStepTimeout(milliseconds === Infinity ? 0 : milliseconds + MARGIN);
}

/** vitest saves `setTimeout` while it loads, and starts a timer for each limit. This gives it one that tells us. */
export async function followingTimers<Result>(
  start: (callback: () => void, delay: number) => NodeJS.Timeout,
  loadVitest: () => Promise<Result>,
): Promise<Result> {
  const original = globalThis.setTimeout;
  globalThis.setTimeout = ((callback: () => void, delay = 0) => {
    const scope = startingScope();
    if (scope && longest.has(scope) && delay > MARGIN / 2) allow(scope, Math.max(longest.get(scope)!, delay));
    return start(callback, delay);
  }) as typeof setTimeout;
  try {
    return await loadVitest();
  } finally {
    globalThis.setTimeout = original;
  }
}

/** `limit` is the first of vitest's limits for the work; 0 for none. */
export async function underVitestLimits(limit: number, work: () => Promise<void>): Promise<void> {
  const scope = startingScope()!;
  allow(scope, limit > 0 ? limit : Infinity);
  // vitest's timers are unref'd, and rely on its channel to keep the process alive.
  const keepAlive = longest.get(scope) === Infinity ? undefined : setInterval(() => {}, LONGEST_TIMER);
  scope.restores.push(() => clearInterval(keepAlive));
  try {
    await work();
  } finally {
    longest.delete(scope);
    clearInterval(keepAlive);
  }
}
