import { failureFromError } from '../../assert/failure.js';
import { currentScope } from '../../assert/scope.js';
import { Skip, UserError } from '../../model/errors.js';
import { Promise } from '../../model/originals.js';
import { restartTimeLimit } from '../../run/process/running-steps.js';
import type { Runnable } from './types.js';

export const PENDING_IS_FORBIDDEN = "The test is pending, which 'forbid-pending' forbids.";

/**
 * Runs a test or a hook through mocha's own `Runnable`, which knows `this`, `done` and `this.skip()`. The time limit is
 * ours, since mocha's cannot end an endless loop.
 */
export function runRunnable(runnable: Runnable, forbidsPending = false): void | Promise<void> {
  const scope = currentScope();
  const { timeout } = Object.getPrototypeOf(runnable) as Runnable;
  let outcome: { error: unknown } | undefined;
  let onEnd: (() => void) | undefined;
  const finish = (): void => {
    // In an async function, `this.skip()` also rejects the promise.
    if (runnable.pending) throw forbidsPending ? new UserError(PENDING_IS_FORBIDDEN) : new Skip('this.skip()');
    if (outcome!.error) throw outcome!.error;
  };
  runnable.resetTimeout = () => {};
  runnable.timeout = (...limit) => {
    const result = timeout.apply(runnable, limit);
    if (limit.length > 0 && !outcome) restartTimeLimit(scope, runnable.timeout());
    return result;
  };
  runnable.removeAllListeners('error');
  runnable.on('error', (error) => scope.record({ kind: 'error', failure: failureFromError(error, scope.locate()) }));
  restartTimeLimit(scope, runnable.timeout());
  runnable.run((error) => {
    // Our own step reports the time limit.
    outcome = { error: (error as NodeJS.ErrnoException)?.code === 'ERR_MOCHA_TIMEOUT' ? undefined : error };
    onEnd?.();
  });
  return outcome ? finish() : new Promise<void>((resolve) => (onEnd = resolve)).then(finish);
}
