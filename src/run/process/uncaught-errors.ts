import { failureFromError } from '../../assert/failure.js';
import { ambientScope, type Scope } from '../../assert/scope.js';
import { callersOf, CallSite } from '../../assert/site.js';
import { relativeToRoot } from '../../load/root.js';
import { Skip, Unwind } from '../../model/errors.js';
import { isTestFile } from '../../model/test-files.js';
import { callbackOwner } from '../attribution.js';
import { listen, patch, type Undo } from './patches.js';
import { unpausedSteps } from './running-steps.js';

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
export function listenToNode(event: string, listener: (thrown: unknown) => void): Undo {
  const isFromTest = (): boolean => {
    const [caller] = process.listenerCount(event) > 1 ? new CallSite().callers() : [];
    return caller !== undefined && isTestFile(relativeToRoot(caller.file));
  };
  return listen(event, (thrown: unknown) => void (isFromTest() || listener(thrown)));
}

/** Attributes uncaught exceptions and unhandled rejections to the scope that started the work. */
export function catchUncaughtErrors(): Undo[] {
  return [
    // The error interrupted a callback, which the test is most likely waiting for.
    listenToNode('uncaughtException', (error) => cancelStepsOf(recordUncaught(error, 'uncaught exception'))),
    listenToNode('unhandledRejection', (reason) => void recordUncaught(reason, 'unhandled rejection')),
    // Without a listener, Node warns when a rejection that was reported is handled after all.
    listen('rejectionHandled', () => {}),
    ...followMicrotasks(),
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
