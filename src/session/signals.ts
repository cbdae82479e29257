import { now } from '../model/originals.js';
import { listen, undoAll, type Undo } from '../run/process/patches.js';

/** The status of a run that Ctrl-C has ended. */
export const INTERRUPTED = 130;

const STATUSES = { SIGHUP: 129, SIGINT: INTERRUPTED, SIGTERM: 143 };

/** The status of a process that SIGPIPE would have ended. */
export const CLOSED_PIPE = 141;

/** A Ctrl-C arrives twice under npm: from the terminal and from npm. Signals this close count as one. */
const DUPLICATE_MS = 100;

/** Calls `onSignal` for each termination signal. */
export function watchSignals(onSignal: (reason: string, status: number, isRepeat: boolean) => void): Undo {
  let first: number | undefined;
  return undoAll(
    Object.entries(STATUSES).map(([signal, status]) =>
      listen(signal, (_name: unknown, number: unknown) => {
        // Only a real signal has a number; a test that calls process.emit('SIGINT') is testing its own listener.
        if (number === undefined || (first !== undefined && now() - first < DUPLICATE_MS)) return;
        const isRepeat = first !== undefined;
        first ??= now();
        onSignal(`interrupted by ${signal}`, status, isRepeat);
      }),
    ),
  );
}
