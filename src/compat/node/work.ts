import { UserError } from '../../model/errors.js';
import { clearInterval, now, Promise, setInterval } from '../../model/originals.js';
import { openBeyond, openResources } from '../../run/process/drain.js';
import { LOAD_TIMEOUT } from '../calls.js';

const POLL = 5;

/** Node waits for a file's process to end. The result waits for the timers, files and sockets that are opened from now on. */
export function watchWork(): () => Promise<void> | undefined {
  const known = openResources();
  return () => {
    if (openBeyond(known).length === 0) return undefined;
    const deadline = now() + LOAD_TIMEOUT;
    return new Promise((resolve, reject) => {
      const timer = setInterval(() => {
        const isDone = openBeyond([...known, 'Timeout']).length === 0;
        if (!isDone && now() < deadline) return;
        clearInterval(timer);
        if (isDone) resolve();
        else reject(new UserError('The file declares no test, and never ends. Close its timers and servers.'));
      }, POLL);
    });
  };
}
