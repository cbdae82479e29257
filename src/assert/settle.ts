import { Unwind } from '../model/errors.js';
import { isThenable, Promise } from '../model/originals.js';
import { plural } from '../model/text.js';
import type { Scope } from './scope.js';

const ignore = (): void => {};

/** Waits for a scope's pending work, including any that is added meanwhile. It never rejects. */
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
export function planProblem({
  planned,
  counted,
  libraryChecks,
  ranInBody: ran,
  planIsMinimum,
}: Scope): string | undefined {
  // A plan of 0 is met by none of our assertions, whatever other libraries checked.
  if (planned === undefined || planned === counted || planned === ran || (planIsMinimum && ran > planned))
    return undefined;
  const gap = ran < planned ? `${planned - ran} too few` : `${ran - planned} too many`;
  const problem = `planned ${plural(planned, 'assertion')} but ran ${ran} (${gap})`;
  if (ran > planned || counted === 0 || libraryChecks === 0) return problem;
  return `${problem}. The checks of other libraries do not count toward the plan of a test that also uses testsfor's assertions.`;
}

/** Makes a scope wait for work that its author may forget to await. It may only reject with `Unwind`. */
export function track<T>(scope: Scope, work: Promise<T>): Promise<T> {
  // Work that is awaited at once is the last in the list. Removing it keeps a long loop from using memory.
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
  const completion = scope.run(() => tryCall(body));
  if (!(completion instanceof Promise) && scope.pending.length === 0) return completion;
  return Promise.resolve(completion).then((ended) => settle(scope).then(() => ended));
}

/** Makes a scope wait for work that may reject. If its author forgets it, a rejection stays unhandled. */
export function trackRejectable<T>(scope: Scope, work: Promise<T>): Promise<T> {
  work.catch((error: unknown) => void (Unwind.is(error) && handed.catch(ignore)));
  const handed = track(scope, work).then((value) => value);
  return handed;
}
