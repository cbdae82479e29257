import { createHook, type AsyncHook } from 'node:async_hooks';

// From Node 24 on, AsyncLocalStorage needs no hooks. Promises are then cheap, and a hook of ours would slow every one.
const IS_COUNTING = parseInt(process.versions.node) < 24;

let counter: AsyncHook | undefined;
let work = 0;

/** Counts something whose effect shows only after a turn of the event loop. */
export function countWork(): void {
  work++;
}

/** Two marks are equal only if no async work was started between them, and no promise was settled. */
export function markWork(): number {
  if (!IS_COUNTING) return NaN;
  counter ??= createHook({ init: countWork, promiseResolve: countWork }).enable();
  return work;
}
