import { Worker } from 'node:worker_threads';
import { shared, SLOTS } from './heartbeat.js';
import { watch, type WatchdogData } from './watchdog-thread.js';

/** The name of the global symbol whose function the watchdog calls on the main thread. */
export const ALARM = 'testsfor.stuck';

let spare: Worker | undefined;

function newThread(parent: number | undefined): Worker {
  const workerData: WatchdogData = { shared, slots: SLOTS, parent, alarm: `globalThis[Symbol.for('${ALARM}')]()` };
  const source = `(${watch})(require('node:worker_threads').workerData, require)`;
  const thread = new Worker(source, { eval: true, workerData, execArgv: [], env: {}, stdout: true, stderr: true });
  thread.on('error', () => {}).unref();
  return thread;
}

/**
 * Starts a thread before it is needed; it does nothing until a time limit is set. A process cannot exit while a thread
 * of its is still starting, and that takes longer than a short run does.
 */
export function startThreadEarly(): void {
  if (process.features.inspector) spare = newThread(undefined);
}

/** A running thread for the watchdog. `parent` is the id of a process that this one must not outlive. */
export function takeThread(parent: number | undefined): Worker {
  const thread = spare ?? newThread(parent);
  spare = undefined;
  return thread;
}
