import { clearInterval, now, Promise, setInterval } from '../../model/originals.js';
import { plural } from '../../model/text.js';
import { listen } from './patches.js';
import { seeThroughStubOfEmit } from './stubbed-emit.js';

const LONGEST_WAIT = 1000;
const POLL = 20;

const UNLISTED = 'worker thread or native handle';

const PLAIN_NAMES: Record<string, string> = {
  Timeout: 'timer',
  Immediate: 'timer',
  TCPServerWrap: 'TCP server',
  TCPSocketWrap: 'TCP socket',
  UDPWrap: 'UDP socket',
  PipeWrap: 'pipe',
  ProcessWrap: 'child process',
  FSEventWrap: 'file watcher',
  StatWatcher: 'file watcher',
  MessagePort: 'worker thread or message port',
};

/** Node's names for the resources that keep the process alive. */
export const openResources = process.getActiveResourcesInfo.bind(process);

/** What is open now, beyond `known`. */
export function openBeyond(known: readonly string[]): string[] {
  const rest = [...known];
  return openResources().filter((name) => !(rest.includes(name) && rest.splice(rest.indexOf(name), 1)));
}

let wasLeftOpen = false;

/** Whether a file operation may be under way. Node 26 leaves some out of its list, so any leak may hide one. */
export function mayBeInFileOperation(): boolean {
  return wasLeftOpen || openResources().some((name) => name.startsWith('FSReq'));
}

/** Waits a moment for stray work to end, unless there is none, and returns what is still open beyond `known`. */
export function drain(known: readonly string[]): Promise<string[]> {
  seeThroughStubOfEmit();
  const deadline = now() + LONGEST_WAIT;
  return new Promise((resolve) => {
    const finish = (open: string[]): void => {
      clearInterval(timer);
      unlisten();
      wasLeftOpen = open.length > 0;
      resolve(open);
    };
    // Node's list leaves out some work, such as hashing, so only an empty loop proves that all work is done.
    // If a resource was open before the run, the loop is never empty, and the list is the best evidence.
    const isLoopHeld = known.some(
      (name) => !['TTYWrap', 'PipeWrap', 'CloseReq', 'FSReqCallback', 'FSReqPromise'].includes(name),
    );
    const unlisten = listen('beforeExit', () => finish([]));
    const timer = setInterval(() => {
      const open = openBeyond(known);
      if (isLoopHeld && open.length === 0) finish(open);
      else if (now() >= deadline) finish(open.length > 0 || process.channel ? open : [UNLISTED]);
    }, POLL).unref();
  });
}

/** The warning about what the tests left open. */
export function leakWarning(open: readonly string[]): string {
  const names = open.map((name) => PLAIN_NAMES[name] ?? name);
  const counts = [...new Set(names)].map((name) =>
    plural(names.filter((other) => other === name).length, name, name.endsWith('s') ? `${name}es` : undefined),
  );
  return `Still open ${LONGEST_WAIT / 1000} s after the last test: ${counts.join(', ')}. Close each in a teardown or with test_defer.`;
}
