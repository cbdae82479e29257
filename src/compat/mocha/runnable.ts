import { failureFromError } from '../../assert/failure.js';
import { currentScope } from '../../assert/scope.js';
import { Skip } from '../../model/errors.js';
import { Promise } from '../../model/originals.js';
import { restartTimeLimit } from '../../run/process/running-steps.js';
import type { Runnable } from './types.js';

/**
 * Runs a test or a hook through mocha's own `Runnable`, which knows `this`, `done` and `this.skip()`. The time limit is
 * ours, since mocha's cannot end an endless loop.
 */
export function runRunnable(runnable: Runnable): void | Promise<void> {
  const scope = currentScope();
  const { timeout } = Object.getPrototypeOf(runnable) as Runnable;
  let outcome: { error: unknown } | undefined;
  let onEnd: (() => void) | undefined;
  const finish = (): void => {
    if (outcome!.error) throw outcome!.error;
    if (runnable.pending) throw new Skip('this.skip()');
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
