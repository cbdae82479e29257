import { createHook } from 'node:async_hooks';

/** From Node 24 on, AsyncLocalStorage needs no hooks. Promises are then cheap, and a hook of ours would slow every one. */
export const HOOKS_ARE_FREE = parseInt(process.versions.node) < 24;

let work = 0;
let isCounting = false;
let observer: ((resource: object) => void) | undefined;

const hook = createHook({
  init(_id, _type, _trigger, resource) {
    work++;
    observer?.(resource);
  },
  promiseResolve: countWork,
});

/** Counts something whose effect shows only after a turn of the event loop. */
export function countWork(): void {
  work++;
}

/** Two marks are equal only if no async work was started between them, and no promise was settled. */
export function markWork(): number {
  if (!HOOKS_ARE_FREE) return NaN;
  if (!isCounting) hook.enable();
  isCounting = true;
  return work;
}

/** Sets or removes the function that sees each new promise, timer, socket or other async resource. */
export function observeWork(next: typeof observer): void {
  if (next === observer) return;
  observer = next;
  if (next) hook.enable();
  else if (!isCounting) hook.disable();
}
