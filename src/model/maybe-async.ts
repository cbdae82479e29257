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

/** An async function written as a generator, in which `yield` means `await`. */
export type Coroutine<Result = void> = Generator<unknown, Result, unknown>;

/** Runs a coroutine. If it never yields, no promise is made: under AsyncLocalStorage, each promise calls several hooks. */
export function drive<Result>(routine: Coroutine<Result>): Result | Promise<Result> {
  const first = routine.next();
  return first.done ? first.value : resume(routine, first);
}

async function resume<Result>(routine: Coroutine<Result>, step: IteratorResult<unknown, Result>): Promise<Result> {
  while (!step.done) {
    let value: unknown;
    try {
      value = await step.value;
    } catch (error) {
      step = routine.throw(error);
      continue;
    }
    step = routine.next(value);
  }
  return step.value;
}
