import { captureOutput } from './capture.js';
import { timeLimit } from '../settings.js';
import { guardErrorsAndExit } from './guards.js';
import { undoAll, type Undo } from './patches.js';
import type { Run } from '../run.js';
import { setLimitBetweenSteps } from './running-steps.js';
import { startWatchdog } from './watchdog.js';

export interface GuardOptions {
  /** Whether a report that programs read goes to standard output. */
  ownsStdout: boolean;
  /** Must end the process: the user's code has blocked the thread past its time limit. */
  onStuck(reason: string): void;
  /** The id of a process that this one must not outlive. */
  parent?: number;
}

/** Makes this process safe to run the user's code in. */
export function guardProcess(run: Run, { ownsStdout, onStuck, parent }: GuardOptions): Undo {
  const undos = [guardErrorsAndExit(run), captureOutput()];
  if (ownsStdout) undos.push((require('./reserve-stdout.js') as typeof import('./reserve-stdout.js')).reserveStdout());
  if (run.settings.timed && process.features.inspector) undos.push(startWatchdog(timeLimit(run), onStuck, parent));
  setLimitBetweenSteps(timeLimit(run));
  return undoAll(undos);
}
