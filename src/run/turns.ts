import { createHook, type AsyncHook } from 'node:async_hooks';
import { now, Promise, setImmediate } from '../model/originals.js';

/** Signals, progress and messages from a parent process all wait for a turn. */
const LONGEST_WITHOUT_TURN = 10;

// From Node 24 on, AsyncLocalStorage needs no hooks, and one of ours would slow every promise. A turn costs little there.
const IS_COUNTING = parseInt(process.versions.node) < 24;

let lastTurn = -Infinity;
let counter: AsyncHook | undefined;
let work = 0;

const count = (): void => void work++;

/** Two marks are equal only if no async work was started between them, and no promise was settled. */
export function markWork(): number {
  if (!IS_COUNTING) return NaN;
  counter ??= createHook({ init: count, promiseResolve: count }).enable();
  return work;
}

/** Gives the event loop a turn, in which Node reports the rejections that nothing has handled. */
export function takeTurn(): Promise<void> {
  lastTurn = now();
  return new Promise((resolve) => setImmediate(resolve));
}

export function isTurnOverdue(): boolean {
  return now() - lastTurn >= LONGEST_WITHOUT_TURN;
}
