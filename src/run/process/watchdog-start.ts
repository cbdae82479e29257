import path from 'node:path';
import type { Worker } from 'node:worker_threads';
import { shared, SLOTS } from '../../model/heartbeat.js';
import { watch, type WatchdogData } from './watchdog-thread.js';

/** The name of the global symbol whose function the watchdog calls on the main thread. */
export const ALARM = 'testsfor.stuck';

let spare: Worker | undefined;

/** Keeps a blank thread, which was started early, for the watchdog. */
export function keepThread(thread: Worker): void {
  spare = thread;
}

/** A running thread for the watchdog. `parent` is the id of a process that this one must not outlive. */
export function takeThread(parent: number | undefined): Worker {
  const thread = spare ?? (require(path.join(__dirname, 'blank-thread.js')) as () => Worker)();
  const data: WatchdogData = { shared, slots: SLOTS, parent, alarm: `globalThis[Symbol.for('${ALARM}')]()` };
  spare = undefined;
  thread.postMessage({ source: `(${watch})`, data });
  return thread;
}
