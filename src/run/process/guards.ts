import { syncBuiltinESMExports } from 'node:module';
import { failureFromError, placed } from '../../assert/failure.js';
import { ambientScope, currentScope, setFallbackScope, type Scope } from '../../assert/scope.js';
import { callersOf, CallSite } from '../../assert/site.js';
import { watchWarnings } from '../../assert/warning-watch.js';
import { relativeToRoot } from '../../load/root.js';
import { countWork } from '../../model/async-work.js';
import { Skip, Unwind } from '../../model/errors.js';
import { setTimeout } from '../../model/originals.js';
import { isTestFile } from '../../model/test-files.js';
import { callbackOwner } from '../attribution.js';
import { listen, patch, undoAll, type Undo } from './patches.js';
import type { Run } from '../run.js';
import { unpausedSteps, type RunningStep } from './running-steps.js';

/** How long to wait once the event loop is empty, since an unref'd timer may still settle a promise. */
const GRACE = 2000;

// A clean-up is left to finish: the error is more likely its test's, and the next test needs what it cleans up.
function cancelStepsOf(scope: Scope): void {
  for (const step of unpausedSteps()) if (step.scope === scope.lifetime && !step.isCleanup) step.cancel();
}

function recordUncaught(thrown: unknown, how: string): Scope {
  const starter = ambientScope();
  const scope = callbackOwner(starter, () => callersOf(thrown)) ?? starter;
  const { failed, skipped } = scope.lifetime;
  if (Unwind.is(thrown) && (!(thrown instanceof Skip) || failed || skipped !== undefined)) return scope;
  const step = unpausedSteps().find((one) => one.scope === scope.lifetime);
  const failure = failureFromError(thrown, step?.scope.locate());
  scope.record({ kind: 'error', failure: { ...failure, message: `${how}: ${failure.message}` } });
  return scope;
}

/** Listens for an event from Node. A test file may call `process.emit` to test its own listeners; that is ignored. */
function listenToNode(event: string, listener: (thrown: unknown) => void): Undo {
  const isFromTest = (): boolean => {
    const [caller] = process.listenerCount(event) > 1 ? new CallSite().callers() : [];
    return caller !== undefined && isTestFile(relativeToRoot(caller.file));
  };
  return listen(event, (thrown: unknown) => void (isFromTest() || listener(thrown)));
}

function catchStrayErrors(): Undo[] {
  return [
    // The error interrupted a callback, which the test is most likely waiting for.
    listenToNode('uncaughtException', (error) => cancelStepsOf(recordUncaught(error, 'uncaught exception'))),
    listenToNode('unhandledRejection', (reason) => void recordUncaught(reason, 'unhandled rejection')),
    // Without a listener, Node warns when a rejection that was reported is handled after all.
    listen('rejectionHandled', () => {}),
  ];
}

/** Before Node 24, what a microtask throws has lost its async context. Thrown from a tick, it keeps it. */
function followMicrotasks(): Undo[] {
  if (parseInt(process.versions.node) >= 24) return [];
  const { nextTick } = process;
  const followed = (callback: () => void) => (): void => {
    try {
      callback();
    } catch (error) {
      nextTick(() => {
        throw error;
      });
    }
  };
  const replace = (queue: typeof queueMicrotask) => (callback: () => void) =>
    queue(typeof callback === 'function' ? followed(callback) : callback);
  return [patch(globalThis, 'queueMicrotask', replace)];
}

function refuseExit(name: 'exit' | 'reallyExit' | 'abort'): Undo {
  return patch(process, name as 'exit', () => (status?: unknown) => {
    const message = `process.${name}(${status ?? ''}) was called`;
    const notes = ['It would have ended the run. Throw or return, or replace it with takeover(process, { exit }).'];
    currentScope().record({ kind: 'error', failure: placed({ message, notes }, new CallSite().frames()) });
    throw new Unwind(message);
  });
}

/** A signal that a test sends to its own process is heard only when the event loop turns. */
function countSignals(): Undo {
  return patch(
    process,
    'kill',
    (kill) =>
      (...args: Parameters<typeof kill>) => (countWork(), kill.apply(process, args)),
  );
}

function failWhatCannotSettle(): Undo {
  let suspects: RunningStep[] = [];
  return listenToNode('beforeExit', () => {
    const waiting = unpausedSteps();
    const stuck = waiting.filter((step) => suspects.includes(step));
    // A step that runs a class waits for the steps of that class, so the innermost are at fault.
    const outer = new Set(stuck.flatMap((step) => ancestorsOf(step.scope)));
    for (const step of stuck) {
      if (!outer.has(step.scope)) step.cancel('it waits for a promise that can never settle: nothing is left to run');
    }
    suspects = stuck.length > 0 ? [] : waiting;
    if (waiting.length > 0) setTimeout(() => {}, stuck.length > 0 ? 0 : GRACE);
  });
}

function ancestorsOf({ parent }: Scope): Scope[] {
  return parent ? [parent, ...ancestorsOf(parent)] : [];
}

/** Keeps the user's code from ending the process, and attributes uncaught errors to whoever started the work. */
export function guardErrorsAndExit(run: Run): Undo {
  const fallback = setFallbackScope(() => run.root);
  const undo = undoAll([
    syncBuiltinESMExports,
    () => void setFallbackScope(fallback),
    ...catchStrayErrors(),
    ...followMicrotasks(),
    refuseExit('exit'),
    refuseExit('reallyExit'),
    refuseExit('abort'),
    countSignals(),
    failWhatCannotSettle(),
    watchWarnings(),
  ]);
  // For `import { exit } from 'node:process'` in a module that Node has loaded already.
  syncBuiltinESMExports();
  return undo;
}
