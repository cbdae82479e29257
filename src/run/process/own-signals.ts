import { startingScope } from '../../assert/scope.js';
import { countWork } from '../../model/async-work.js';
import { setImmediate } from '../../model/originals.js';
import { refuse } from './exit.js';
import { othersListening, patch, type Undo } from './patches.js';
import { isInHandler } from './uncaught-errors.js';

/** A real signal would reach the harness's listener too, and stop the run. */
function giveToApplication(signal: string): true {
  const { signals } = (require('node:os') as typeof import('node:os')).constants;
  setImmediate(() => {
    for (const listener of othersListening(signal)) listener.call(process, signal, Reflect.get(signals, signal));
  });
  return true;
}

/** Watches the signals that the user's code sends to its own process. */
export function watchOwnSignals(): Undo {
  return patch(process, 'kill', (kill) => (...args: Parameters<typeof kill>) => {
    const [pid, signal = 'SIGTERM'] = args;
    // A signal is heard only when the event loop turns.
    countWork();
    if (pid === process.pid && signal !== 0 && startingScope()) {
      if (typeof signal === 'string' && othersListening(signal).length > 0) return giveToApplication(signal);
      if (isInHandler()) refuse(`process.kill(process.pid, '${signal}')`, 'kill');
    }
    return kill.apply(process, args);
  });
}
