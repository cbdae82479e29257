import { syncBuiltinESMExports } from 'node:module';
import { setFallbackScope } from '../../assert/scope.js';
import { watchWarnings } from '../../assert/warning-watch.js';
import type { Run } from '../run.js';
import { timeLimit } from '../settings.js';
import { keepOrigins } from './async-origins.js';
import { captureOutput } from './capture.js';
import { failWhatCannotSettle } from './deadlock.js';
import { refuseExit } from './exit.js';
import { noticeNodeTest } from './node-test.js';
import { watchOwnSignals } from './own-signals.js';
import { undoAll, type Undo } from './patches.js';
import { setLimitBetweenSteps } from './running-steps.js';
import { outlastStubsOfEmit } from './stubbed-emit.js';
import { catchUncaughtErrors } from './uncaught-errors.js';
import { startWatchdog } from './watchdog.js';

export interface GuardOptions {
  /** Whether a report that programs read goes to standard output. */
  ownsStdout: boolean;
  /** Must end the process: the user's code has blocked the thread past its time limit. */
  onStuck(reason: string): void;
  isWorker?: boolean;
}

/** The changes to the process that every run needs. */
function patchProcess(run: Run): Undo {
  const fallback = setFallbackScope(() => run.root);
  const undo = undoAll([
    syncBuiltinESMExports,
    () => void setFallbackScope(fallback),
    ...catchUncaughtErrors(),
    outlastStubsOfEmit(),
    noticeNodeTest(),
    refuseExit('exit'),
    refuseExit('reallyExit'),
    refuseExit('abort'),
    watchOwnSignals(),
    failWhatCannotSettle(),
    watchWarnings(),
    captureOutput(),
    // After the output's streams have been opened, so that they are not taken for a test's.
    keepOrigins(),
  ]);
  // For `import { exit } from 'node:process'` in a module that Node has loaded already.
  syncBuiltinESMExports();
  return undo;
}

/** Makes this process safe to run the user's code in. */
export function guardProcess(run: Run, { ownsStdout, onStuck, isWorker }: GuardOptions): Undo {
  const undos = [patchProcess(run)];
  if (ownsStdout) undos.push((require('./reserve-stdout.js') as typeof import('./reserve-stdout.js')).reserveStdout());
  if (run.settings.timed && process.features.inspector) undos.push(startWatchdog(timeLimit(run), onStuck, isWorker));
  setLimitBetweenSteps(timeLimit(run));
  return undoAll(undos);
}
