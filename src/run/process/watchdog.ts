import path from 'node:path';
import type { Worker } from 'node:worker_threads';
import { placed } from '../../assert/failure.js';
import { currentScope } from '../../assert/scope.js';
import { CallSite } from '../../assert/site.js';
import { shared, SLOTS } from '../../model/heartbeat.js';
import { clearInterval, setInterval } from '../../model/originals.js';
import { realFs } from '../../model/real-fs.js';
import type { Undo } from './patches.js';
import { activeSteps, reportAlive, setLimitBetweenSteps } from './running-steps.js';
import { watch, type WatchdogData } from './watchdog-thread.js';

const IDLE_BEAT = 250;

/** The name of the global symbol whose function the watchdog calls on the main thread. */
const ALARM = 'testsfor.stuck';

let spare: Worker | undefined;

/** Keeps a blank thread, which was started early, for the watchdog. */
export function keepThread(thread: Worker): void {
  spare = thread;
}

/** A running thread for the watchdog. */
function takeThread(): Worker {
  const thread = spare ?? (require(path.join(__dirname, 'blank-thread.js')) as () => Worker)();
  const data: WatchdogData = { shared, slots: SLOTS, alarm: `globalThis[Symbol.for('${ALARM}')]()` };
  spare = undefined;
  thread.postMessage({ source: `(${watch})`, data });
  return thread;
}

/** Runs on top of the stack of the endless loop, and so in its async context. */
function blameLoop(defaultTimeout: number, isWorker: boolean): string {
  const scope = currentScope().lifetime;
  const step = activeSteps.findLast((one) => one.scope === scope);
  const message = `timed out after ${step?.timeout ?? defaultTimeout} ms in a synchronous loop`;
  const notes = [
    isWorker
      ? 'Nothing can interrupt it, so its worker ends here, with no clean-ups.'
      : 'Nothing can interrupt it, so the run ends here, with no clean-ups. With --jobs, the other classes go on.',
  ];
  const frames = new CallSite().frames();
  const place = step?.scope.locate();
  scope.record({ kind: 'error', failure: placed({ message, notes }, frames.length > 0 || !place ? frames : [place]) });
  return `${scope.owner?.fullName ?? 'the run'} is stuck in a loop`;
}

/**
 * Watches from another thread for code that blocks this one past its time limit. A failure is then recorded
 * for that code, and `onStuck` must end the process.
 */
export function startWatchdog(defaultTimeout: number, onStuck: (reason: string) => void, isWorker = false): Undo {
  Reflect.set(globalThis, Symbol.for(ALARM), () => {
    // Node would take the watchdog for a debugger, and say on standard error that it waits for it.
    process.on('exit', () => realFs.closeSync(2));
    onStuck(blameLoop(defaultTimeout, isWorker));
  });
  const thread = takeThread();
  // With no step running, a thread whose timers fire is only waiting.
  const timer = setInterval(() => activeSteps.length === 0 && reportAlive(), IDLE_BEAT).unref();
  return () => {
    clearInterval(timer);
    setLimitBetweenSteps(0);
    void thread.terminate();
  };
}
