import { AsyncLocalStorage } from 'node:async_hooks';
import type { Domain } from 'node:domain';
import { failureFromError } from '../../assert/failure.js';
import { ambientScope, startingScope, type Scope } from '../../assert/scope.js';
import { CallSite } from '../../assert/site.js';
import { currentContext } from '../../load/context.js';
import { Skip, Unwind } from '../../model/errors.js';
import { orElse } from '../../model/maybe-async.js';
import {
  callbackOwner,
  isSurelyFrom,
  noteOnGuess,
  testsInDoubt,
  whileRecording,
  type Uncaught,
} from '../attribution.js';
import { isWrittenIn } from '../test-source.js';
import { listen, patch, type Undo } from './patches.js';
import { runningTests, unpausedSteps } from './running-steps.js';

const EXCEPTION = 'uncaughtException';
const REJECTION = 'unhandledRejection';
const ERROR_EVENTS = new Set<unknown>([EXCEPTION, REJECTION, 'uncaughtExceptionMonitor']);

const { nextTick } = process;

/** The events whose handlers in the application have started the running code. */
const handling = new AsyncLocalStorage<readonly string[]>();

export const isInHandler = (): boolean => handling.getStore() !== undefined;

/** An error that comes from a handler's own work would go back to that handler, and so on for ever. */
const isFromHandlerOf = (event: string): boolean => handling.getStore()?.includes(event) ?? false;

function ownerOf(uncaught: Uncaught): Scope {
  const starter = ambientScope();
  return whileRecording(uncaught, () => callbackOwner(starter)) ?? starter;
}

function recordUncaught(uncaught: Uncaught, how: string, scope = ownerOf(uncaught)): Scope {
  const { error } = uncaught;
  const { failed, skipped } = scope.lifetime;
  if (Unwind.is(error) && (!(error instanceof Skip) || failed || skipped !== undefined)) return scope;
  const step = unpausedSteps().find((one) => one.scope === scope.lifetime);
  const failure = failureFromError(error, step?.scope.locate());
  if (uncaught.guessedAwayFrom) {
    testsInDoubt.add(scope.lifetime);
    failure.notes = [...(failure.notes ?? []), noteOnGuess(uncaught.guessedAwayFrom)];
  }
  const entry = { kind: 'error', failure: { ...failure, message: `${how}: ${failure.message}` } } as const;
  whileRecording(uncaught, () => scope.record(entry));
  return scope;
}

// The error interrupted a callback, which the test is most likely waiting for. A clean-up is left to finish: the error
// is more likely its test's, and the next test needs what it cleans up.
function onException(error: unknown): void {
  const { lifetime } = recordUncaught({ error }, 'uncaught exception');
  for (const step of unpausedSteps()) if (step.scope === lifetime && !step.isCleanup) step.cancel();
}

/** A test file, or a test that it inherits, may call `process.emit` to try its own listeners. */
function isEmittedByTest(event: string): boolean {
  const [caller] = process.listenerCount(event) > 1 ? new CallSite().callers() : [];
  if (caller === undefined) return false;
  return currentContext().isTestFile(caller.file) || runningTests().some((test) => isWrittenIn(test, [caller]));
}

/** Listens for an event from Node, and ignores one that a test file emits. */
export function listenToNode(event: string, listener: (value: unknown, extra: unknown) => void): Undo {
  return listen(event, (value: unknown, extra: unknown) => void (isEmittedByTest(event) || listener(value, extra)));
}

/** Calls the application's handler of an uncaught error. If it threw, Node would end the process with status 7. */
function callHandler(event: string, handler: Function, args: unknown[], owner: Scope): void {
  if (isFromHandlerOf(event)) return;
  const events = [...(handling.getStore() ?? []), event];
  orElse(
    () => handling.run(events, () => owner.run(() => Reflect.apply(handler, process, args))),
    (error) => error === args[0] || recordUncaught({ error }, 'a handler of uncaught errors threw', owner),
  );
}

/** A listener that exits or throws would keep the later ones from being called, and Node would emit the event again. */
function emitBeforeExit(args: unknown[]): boolean {
  for (const listener of process.rawListeners('beforeExit')) {
    try {
      Reflect.apply(listener, process, args);
    } catch (error) {
      recordUncaught({ error }, 'uncaught exception');
    }
  }
  return true;
}

/** Our listener of one event. A test or a class may remove it to handle an error itself, for as long as it runs. */
interface OwnListener {
  listener: (...args: unknown[]) => void;
  removedBy?: Scope;
}

function shieldListeners(ours: ReadonlyMap<string, OwnListener>): Undo {
  return patch(process, 'emit', (emit) => (event: string, ...args: unknown[]): unknown => {
    if (event === 'beforeExit' && !isEmittedByTest(event)) return emitBeforeExit(args);
    if (!ERROR_EVENTS.has(event) || isEmittedByTest(event)) return Reflect.apply(emit, process, [event, ...args]);
    const { listener, removedBy } = ours.get(event) ?? {};
    const listeners = process.rawListeners(event);
    const others = listeners.filter((one) => one !== listener);
    const owner = ownerOf({ error: args[0], promise: event === REJECTION ? (Object(args[1]) as object) : undefined });
    const isForRemover = removedBy?.ended === false && (owner.isWithin(removedBy) || removedBy.isWithin(owner));
    if (!isForRemover || isFromHandlerOf(event) || others.length === 0 || others.length < listeners.length)
      listener?.(...args);
    // A refused `process.exit` throws `Unwind`. A listener that exits a moment later would get that again, for ever.
    if (!Unwind.is(args[0])) for (const other of others) callHandler(event, other, args, owner);
    return true;
  });
}

function reviveListeners(ours: ReadonlyMap<string, OwnListener>): Undo {
  return listen('removeListener', (event: string, listener: () => void) => {
    const own = ours.get(event);
    if (own?.listener !== listener) return;
    const revive = (): void => {
      if (ours.has(event) && !process.rawListeners(event).includes(listener)) process.on(event, listener);
    };
    const scope = ambientScope().lifetime;
    // Not at once, since `removeAllListeners` is still going through its list.
    if (scope.ended || (scope.kind !== 'test' && scope.kind !== 'suite')) return nextTick(revive);
    own.removedBy = scope;
    scope.restores.push(revive);
  });
}

/** A domain that is never left would pass to the harness's own async work, and from there to every later test. */
function keepHarnessOutOfDomain(setter: Scope): void {
  const domain = Reflect.get(process, 'domain') as Domain | null | undefined;
  if (!domain) return;
  if (!startingScope()) domain.exit();
  else if (!setter.ended && setter.kind !== 'run') setter.restores.push(() => domain.exit());
}

/** Node gives an exception to a capture callback instead of the listeners. Only a test's own may be taken that way. */
function limitCaptureCallbacks(): Undo {
  let latest: unknown;
  return patch(process, 'setUncaughtExceptionCaptureCallback', (set) => (callback: unknown) => {
    if (typeof callback !== 'function') return set((latest = callback) as null);
    const setter = ambientScope().lifetime;
    set((error) => {
      const owner = ownerOf({ error });
      const isItsOwn =
        setter.kind === 'test' && !setter.ended && owner.lifetime === setter && isSurelyFrom(setter, { error });
      // `node:domain` is built on this callback, and a domain has asked for the errors of its own work.
      if (Unwind.is(error) || !(isItsOwn || Reflect.get(process, 'domain'))) {
        onException(error);
        return Unwind.is(error) ? undefined : callHandler(EXCEPTION, callback, [error], owner);
      }
      try {
        callback(error);
      } catch (thrown) {
        onException(thrown);
      }
    });
    latest = callback;
    if (setter.kind === 'test') setter.restores.push(() => void (latest === callback && set(null)));
    keepHarnessOutOfDomain(setter);
  });
}

/** Before Node 24, what a microtask throws has lost its async context. Thrown from a tick, it keeps it. */
function followMicrotasks(): Undo[] {
  if (parseInt(process.versions.node) >= 24) return [];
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

/** Records uncaught exceptions and unhandled rejections, whatever the application's own handlers do. */
export function catchUncaughtErrors(): Undo[] {
  const undos = [
    listenToNode(EXCEPTION, onException),
    listenToNode(REJECTION, (error, promise) => {
      recordUncaught({ error, promise: Object(promise) as object }, 'unhandled rejection');
    }),
  ];
  const ours = new Map(
    [EXCEPTION, REJECTION].map((event) => [event, { listener: process.rawListeners(event).at(-1) } as OwnListener]),
  );
  return [
    ...undos,
    shieldListeners(ours),
    reviveListeners(ours),
    () => ours.clear(),
    limitCaptureCallbacks(),
    // Without a listener, Node warns when a rejection that was reported is handled after all.
    listen('rejectionHandled', () => {}),
    ...followMicrotasks(),
  ];
}
