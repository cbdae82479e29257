import { isThenable, Promise } from '../model/originals.js';
import { plural } from '../model/text.js';
import type { Scope } from './scope.js';

const ignore = (): void => {};

/** Waits until a scope has no pending work, that which its pending work adds included. It never rejects. */
export async function settle(scope: Scope): Promise<void> {
  while (scope.pending.length > 0) {
    const waiting = [...scope.pending];
    for (const work of waiting) await work.then(ignore, ignore);
    // Removed only now, so that a second caller waits for the same work.
    if (scope.pending[0] === waiting[0]) scope.pending.splice(0, waiting.length);
  }
}

/** What is wrong with the number of assertions in a scope that has a plan. */
export function planProblem({ planned, counted }: Scope): string | undefined {
  if (planned === undefined || planned === counted) return undefined;
  const gap = counted < planned ? `${planned - counted} too few` : `${counted - planned} too many`;
  return `planned ${plural(planned, 'assertion')} but ran ${counted} (${gap})`;
}

/** Has a scope wait for work that its author may forget to await. It may only reject with `Unwind`. */
export function track<T>(scope: Scope, work: Promise<T>): Promise<T> {
  scope.pending.push(work.then(ignore, ignore));
  return work;
}

/** How a call ended. */
export type Ending = { threw: false; value: unknown } | { threw: true; error: unknown };

/** Calls `body`, and waits only if it gives a promise. */
export function attempt(body: () => unknown): Ending | Promise<Ending> {
  try {
    const value = body();
    if (!isThenable(value)) return { threw: false, value };
    return Promise.resolve(value).then(
      (resolved): Ending => ({ threw: false, value: resolved }),
      (error: unknown): Ending => ({ threw: true, error }),
    );
  } catch (error) {
    return { threw: true, error };
  }
}

/** Calls `body` in a scope, and waits for it and for the async assertions that it started, if there are any. */
export function attemptIn(scope: Scope, body: () => unknown): Ending | Promise<Ending> {
  const ending = scope.run(() => attempt(body));
  if (!(ending instanceof Promise) && scope.pending.length === 0) return ending;
  return Promise.resolve(ending).then((ended) => settle(scope).then(() => ended));
}
