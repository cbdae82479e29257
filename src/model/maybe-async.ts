import { isThenable } from './originals.js';

/** `then` for a value that may be a promise. Sync work stays sync. */
export function andThen<A, B>(value: A | Promise<A>, next: (value: A) => B | Promise<B>): B | Promise<B> {
  return isThenable(value) ? (value as Promise<A>).then(next) : next(value);
}

/** `catch` for a function that may be async. Sync work stays sync. */
export function orElse(call: () => unknown, recover: (error: unknown) => unknown): unknown {
  try {
    const result = call();
    return isThenable(result) ? result.then(undefined, recover) : result;
  } catch (error) {
    return recover(error);
  }
}
