import fs from 'node:fs';
import { placed } from '../../assert/failure.js';
import { currentScope } from '../../assert/scope.js';
import { CallSite } from '../../assert/site.js';
import { clearInterval, setInterval } from '../../model/originals.js';
import type { Undo } from './patches.js';
import { activeSteps, reportIdle, setLimitBetweenSteps } from '../step.js';
import { ALARM, takeThread } from './watchdog-start.js';

const IDLE_BEAT = 250;

const { closeSync } = fs;

/** Runs on top of the stack of the endless loop, and so in its async context. */
function blameLoop(defaultTimeout: number, isWorker: boolean): string {
  const scope = currentScope().lifetime;
  const step = activeSteps.findLast(({ call }) => call.scope === scope);
  const message = `timed out after ${step?.call.timeout ?? defaultTimeout} ms in a synchronous loop`;
  const notes = [
    isWorker
      ? 'Nothing can interrupt it, so its worker ends here, with no clean-ups.'
      : 'Nothing can interrupt it, so the run ends here, with no clean-ups. With --jobs, the other classes go on.',
  ];
  const frames = new CallSite().frames();
  const place = step?.call.locate();
  scope.record({ kind: 'error', failure: placed({ message, notes }, frames.length > 0 || !place ? frames : [place]) });
  return `${scope.owner?.fullName ?? 'the run'} is stuck in a loop`;
}

/**
 * Watches from another thread for code that blocks this one past its time limit. That code is then charged with a
 * failure, and `onStuck` must end the process.
 */
export function startWatchdog(defaultTimeout: number, onStuck: (reason: string) => void, parent?: number): Undo {
  Reflect.set(globalThis, Symbol.for(ALARM), () => {
    // Node would take the watchdog for a debugger, and say on standard error that it waits for it.
    process.on('exit', () => closeSync(2));
    onStuck(blameLoop(defaultTimeout, parent !== undefined));
  });
  const thread = takeThread(parent);
  const timer = setInterval(reportIdle, IDLE_BEAT).unref();
  return () => {
    clearInterval(timer);
    setLimitBetweenSteps(0);
    void thread.terminate();
  };
}
