import { createHook } from 'node:async_hooks';
import { startingScope } from '../assert/scope.js';
import { clearInterval, setInterval } from '../model/originals.js';
import { mayBeInFileOperation, openBeyond, openResources } from '../run/process/drain.js';
import { patch } from '../run/process/patches.js';
import { printError } from './terminal.js';

// Taken now: `process.exit` is refused for as long as the user's code can run, which it does in listeners for 'exit'.
const reallyExit = (process as unknown as { reallyExit(status: number): never }).reallyExit.bind(process);
const exit = process.exit.bind(process);

const OPENS_NOTHING = new Set(['PROMISE', 'TickObject', 'Microtask']);

let isExiting = false;
let failedAfterwards = false;
/** That of a script's first run that did not pass. */
let scriptStatus = 0;

/** Notes a failure that came after the run's verdict, so that the process still does not end with status 0. */
export function failAfterVerdict(text: string): void {
  printError(text);
  failedAfterwards = true;
  if (!process.exitCode) process.exitCode = 1;
}

function limitExit(): void {
  if (mayBeInFileOperation()) (require('./blocked-exit.js') as typeof import('./blocked-exit.js')).killIfExitBlocks();
}

/** Ends the process, whatever is still open. A listener for 'exit' can make a status of 0 worse, but never a bad one 0. */
export function exitWith(status: number): never {
  process.exitCode = status;
  try {
    if (!isExiting) {
      isExiting = true;
      Reflect.set(process, '_exiting', true);
      process.emit('exit', status);
    }
  } catch (error) {
    failAfterVerdict(`A listener for the process's exit threw ${String(error)}\n`);
  }
  limitExit();
  return reallyExit(status || Number(process.exitCode) || (failedAfterwards ? 1 : 0));
}

/** Gives a runner script its status, and lets only the script itself clear it: not the tests' stray work or listeners. */
export function setScriptStatus(status: number): void {
  let atExit = 0;
  process.exitCode = scriptStatus ||= status;
  if (status === 0) return;
  process.prependOnceListener('exit', (code) => {
    atExit = code || (startingScope() ? status : 0);
    patch(process, 'reallyExit' as 'exit', () => (last: number) => reallyExit(last || atExit));
  });
  process.once('exit', () => void (process.exitCode ||= atExit));
}

/** Ends a runner script once only what the tests left open keeps it alive, so that its own work can finish first. */
export function exitWhenOnlyLeaksRemain(isRunning: () => boolean): void {
  const leaks = openResources();
  let hasOwnWork = false;
  let quietPolls = 0;
  const timer = setInterval(() => {
    const isBusy = isRunning() || (hasOwnWork && openBeyond(leaks).length > 0);
    quietPolls = isBusy ? 0 : quietPolls + 1;
    if (quietPolls < 4) return;
    clearInterval(timer);
    limitExit();
    exit();
  }, 50).unref();
  // A leak may keep opening more, so what is new need not be the script's.
  const hook = createHook({
    init(_, type) {
      if (OPENS_NOTHING.has(type) || startingScope()) return;
      hasOwnWork = true;
      hook.disable();
    },
  }).enable();
}
