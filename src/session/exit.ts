import { createHook } from 'node:async_hooks';
import { startingScope } from '../assert/scope.js';
import { clearInterval, setInterval } from '../model/originals.js';
import { mayBeInFileOperation, openBeyond, openResources } from '../run/process/drain.js';
import { patch } from '../run/process/patches.js';
import { printError } from './terminal.js';

// Saved early: `process.exit` stays blocked while user code can run, which includes 'exit' listeners.
const reallyExit = (process as unknown as { reallyExit(status: number): never }).reallyExit.bind(process);
const exit = process.exit.bind(process);

const OPENS_NOTHING = new Set(['PROMISE', 'TickObject', 'Microtask']);

/** Process-wide, since a process exits once. `scriptStatus` is that of a runner script's first failed run. */
const state = { isExiting: false, failedAfterVerdict: false, scriptStatus: 0 };

/** Prints a failure that came after the verdict, and makes the exit status non-zero. */
export function failAfterVerdict(text: string): void {
  printError(text);
  state.failedAfterVerdict = true;
  if (!process.exitCode) process.exitCode = 1;
}

function guardAgainstBlockedExit(): void {
  if (mayBeInFileOperation()) (require('./blocked-exit.js') as typeof import('./blocked-exit.js')).killIfExitBlocks();
}

/** Exits even if handles are open. An 'exit' listener may turn status 0 into a failure, but not the reverse. */
export function exitWith(status: number): never {
  process.exitCode = status;
  try {
    if (!state.isExiting) {
      state.isExiting = true;
      Reflect.set(process, '_exiting', true);
      process.emit('exit', status);
    }
  } catch (error) {
    failAfterVerdict(`A listener for the process's exit threw ${String(error)}\n`);
  }
  guardAgainstBlockedExit();
  return reallyExit(status || Number(process.exitCode) || (state.failedAfterVerdict ? 1 : 0));
}

/** Sets a runner script's exit status. The script may reset it to 0; code that tests left running may not. */
export function setScriptStatus(status: number): void {
  let atExit = 0;
  process.exitCode = state.scriptStatus ||= status;
  if (status === 0) return;
  process.prependOnceListener('exit', (code) => {
    atExit = code || (startingScope() ? status : 0);
    patch(process, 'reallyExit' as 'exit', () => (last: number) => reallyExit(last || atExit));
  });
  process.once('exit', () => void (process.exitCode ||= atExit));
}

/** Lets a runner script finish its own work, then exits despite the handles that tests leaked. */
export function exitWhenOnlyLeaksRemain(isRunning: () => boolean): void {
  const leaks = openResources();
  let hasOwnWork = false;
  let quietPolls = 0;
  const timer = setInterval(() => {
    const isBusy = isRunning() || (hasOwnWork && openBeyond(leaks).length > 0);
    quietPolls = isBusy ? 0 : quietPolls + 1;
    if (quietPolls < 4) return;
    clearInterval(timer);
    guardAgainstBlockedExit();
    exit();
  }, 50).unref();
  // Leaked work can open more handles, so only those opened outside any test count as the script's own.
  const hook = createHook({
    init(_, type) {
      if (OPENS_NOTHING.has(type) || startingScope()) return;
      hasOwnWork = true;
      hook.disable();
    },
  }).enable();
}
