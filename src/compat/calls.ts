import { currentScope } from '../assert/scope.js';
import { UserError } from '../model/errors.js';
import { isThenable, Promise } from '../model/originals.js';
import { restartTimeLimit } from '../run/process/running-steps.js';

/** The other runners set no time limit on loading a file. This one is only there to end a file that hangs. */
export const LOAD_TIMEOUT = 60_000;

export type Done = (error?: unknown) => void;

/** Calls a function that ends by calling `done`. A truthy argument is its failure, and a second call throws. */
export function callWithDone(call: (done: Done) => unknown): Promise<void> {
  return new Promise((resolve, reject) => {
    let outcome: { error: unknown } | undefined;
    let hasReturned = false;
    const settle = (): void => (outcome!.error ? reject(outcome!.error) : resolve());
    call((error) => {
      if (outcome) throw new Error('done() was called more than once.', error ? { cause: error } : {});
      outcome = { error };
      if (hasReturned) settle();
    });
    // What the function throws after it has called `done` is still a failure.
    hasReturned = true;
    if (outcome) settle();
  });
}

/** Calls a test that is expected to throw or reject. It fails with `message` if it does neither. */
export async function callExpectingFailure(call: () => unknown, message: string): Promise<void> {
  try {
    const result = call();
    if (isThenable(result)) await result;
  } catch {
    return;
  }
  throw new UserError(message);
}

/** Gives the running test or hook a new time limit, which counts from now. */
export function setStepTimeout(milliseconds: number): void {
  restartTimeLimit(currentScope(), milliseconds);
}

/** Call it while a file loads. `undo` runs when the file's tests have ended, even if it did not load. Last runs first. */
export function afterFile(name: string, undo: () => unknown): void {
  currentScope().cleanups.push({ name, run: undo });
}

/** Code can fail its runner by setting the process's status. Returns the check for that. */
export function watchExitCode(who: string): () => void {
  const before = process.exitCode;
  return () => {
    const { exitCode } = process;
    process.exitCode = before;
    if (exitCode && exitCode !== before) throw new UserError(`${who} set process.exitCode to ${exitCode}.`);
  };
}
