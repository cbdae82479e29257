import { startingScope } from '../../assert/scope.js';
import { countWork } from '../../model/async-work.js';
import { setImmediate } from '../../model/originals.js';
import { refuse } from './exit.js';
import { othersListening, patch, type Undo } from './patches.js';
import { isInHandler } from './uncaught-errors.js';

/** With no listener these end the process. Those that the harness listens to, and those of a crash, are left alone. */
const ENDS_PROCESS = /^SIG(?:USR2|QUIT|ALRM|VTALRM|XCPU|IO|POLL|PWR|STKFLT|SYS|TRAP)$/;

const signals = (): object => (require('node:os') as typeof import('node:os')).constants.signals;

function nameOf(signal: string | number): string {
  if (typeof signal === 'string') return signal;
  return Object.entries(signals()).find(([, number]) => number === signal)?.[0] ?? String(signal);
}

/** A real signal would reach the harness's listener too, and stop the run. */
function giveToApplication(signal: string): true {
  setImmediate(() => {
    for (const listener of othersListening(signal)) listener.call(process, signal, Reflect.get(signals(), signal));
  });
  return true;
}

/** Watches the signals that the user's code sends to its own process. */
export function watchOwnSignals(): Undo {
  return patch(process, 'kill', (kill) => (...args: Parameters<typeof kill>) => {
    const [pid, signal = 'SIGTERM'] = args;
    // A signal is heard only when the event loop turns.
    countWork();
    if (Number(pid) === process.pid && signal !== 0 && startingScope()) {
      const name = nameOf(signal);
      if (othersListening(name).length > 0) return giveToApplication(name);
      if (isInHandler() || ENDS_PROCESS.test(name)) refuse(`process.kill(process.pid, '${name}')`, 'kill');
    }
    return kill.apply(process, args);
  });
}
