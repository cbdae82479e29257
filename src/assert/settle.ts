import { Unwind } from '../model/errors.js';
import { isThenable, Promise } from '../model/originals.js';
import { plural } from '../model/text.js';
import type { Scope } from './scope.js';

const ignore = (): void => {};

/** Waits until a scope has no pending work, that which its pending work adds included. It never rejects. */
export async function settle(scope: Scope): Promise<void> {
  while (scope.pending.length > 0) {
    const work = scope.pending.at(-1)!;
    await work.then(ignore, ignore);
    // Removed only now, so that a second caller waits for the same work.
    const index = scope.pending.lastIndexOf(work);
    if (index !== -1) scope.pending.splice(index, 1);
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
  // Work that is awaited at once is the last, so a long loop of it keeps nothing.
  const forget = (): void => void (scope.pending.at(-1) === watched && scope.pending.pop());
  const watched: Promise<void> = work.then(forget, forget);
  scope.pending.push(watched);
  return work;
}

/** How a call ended. */
export type Completion = { threw: false; value: unknown } | { threw: true; error: unknown };

/** Calls `body`, and waits only if it gives a promise. */
export function tryCall(body: () => unknown): Completion | Promise<Completion> {
  try {
    const value = body();
    if (!isThenable(value)) return { threw: false, value };
    return Promise.resolve(value).then(
      (resolved): Completion => ({ threw: false, value: resolved }),
      (error: unknown): Completion => ({ threw: true, error }),
    );
  } catch (error) {
    return { threw: true, error };
  }
}

/** Calls `body` in a scope, and waits for it and for the async assertions that it started, if there are any. */
export function tryCallIn(scope: Scope, body: () => unknown): Completion | Promise<Completion> {
  const ending = scope.run(() => tryCall(body));
  if (!(ending instanceof Promise) && scope.pending.length === 0) return ending;
  return Promise.resolve(ending).then((ended) => settle(scope).then(() => ended));
}

/** Has a scope wait for work that may reject. If its author forgets it, a rejection is an unhandled one, as ever. */
export function trackLoudly<T>(scope: Scope, work: Promise<T>): Promise<T> {
  work.catch((error: unknown) => void (Unwind.is(error) && handed.catch(ignore)));
  const handed = track(scope, work).then((value) => value);
  return handed;
}
