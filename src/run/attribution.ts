import path from 'node:path';
import { enteredScope, type Scope } from '../assert/scope.js';
import { CallSite, DEEP_STACK } from '../assert/site.js';
import { projectRoot } from '../load/root.js';
import { safely } from '../model/errors.js';
import type { Entry, Frame } from '../model/result.js';
import { isInInterval, originsOf } from './process/async-origins.js';
import { latestScope, runningTests } from './process/running-steps.js';
import { isThrownWhereMade, isWrittenIn, isWrittenInStep, rethrowsInCallback } from './test-source.js';

/** An uncaught exception or an unhandled rejection. */
export interface Uncaught {
  error: unknown;
  promise?: object | undefined;
  /** Whose work it came from, if it went to a running test on no more than a guess. */
  guessedAwayFrom?: Scope;
}

/** The engine and assertion libraries throw these as they make them. */
const FROM_A_CHECK = /^(?:Type|Reference|Range|Syntax|Assertion)Error$/;

/** The one that is being recorded. Its stack tells more than that of the listener which caught it. */
let uncaught: Uncaught | undefined;

/** The tests that have a failure which no todo or retry may excuse. */
export const testsInDoubt = new WeakSet<Scope>();

export function whileRecording<T>(current: Uncaught, record: () => T): T {
  uncaught = current;
  try {
    return record();
  } finally {
    uncaught = undefined;
  }
}

function currentSite(): CallSite {
  return uncaught ? CallSite.of(uncaught.error) : new CallSite(DEEP_STACK);
}

/** The subtest that a test is in, if it is in just one, or else the test. */
function innermostOf(test: Scope): Scope {
  const open = [...(test.openSubtests ?? [])];
  return open.find((subtest) => open.every((other) => subtest.isWithin(other))) ?? test;
}

/** Whether the running code carries on from such a callback, as a handler does after an `await`. */
function isStartedByCallback(test: Scope): boolean {
  return originsOf(uncaught?.promise).some(
    (origin) =>
      origin.tests.some((other) => other !== test) && (origin.isInInterval || isCalledBack(test, origin.site)),
  );
}

/** An emitter throws an error that has no listener, and marks it as it does so. */
function isThrownByEmitter(error: unknown): boolean {
  return Object.getOwnPropertySymbols(error).some(({ description }) => description === 'kEnhanceStackBeforeInspector');
}

/** Whether something else, such as an emitter or a pool, called this code of the test. Others can reach that too. */
function isCalledBack(test: Scope, site: CallSite): boolean {
  const callers = site.callers();
  if (isWrittenInStep(test, site.frames().slice(callers.length))) return false;
  return callers.length > 0 && (!isWrittenInStep(test, callers.slice(-1)) || site.isDispatched());
}

/** An error keeps the stack of where it was made, so a callback that throws it again leaves no trace there. */
function rethrower(opener: Scope, tests: readonly Scope[], site: CallSite): Scope | undefined {
  if (!uncaught || uncaught.promise || rethrowsInCallback(opener)) return undefined;
  const { error } = uncaught;
  const frames = site.callers();
  const isThrownByCheck = safely(() => 'matcherResult' in (error as Error) || FROM_A_CHECK.test((error as Error).name));
  if (safely(() => isThrownByEmitter(error))) return undefined;
  if (isThrownByCheck || isThrownWhereMade(frames[0]) || (isWrittenIn(opener, frames) && !isInInterval()))
    return undefined;
  const suspects = tests.filter(rethrowsInCallback);
  return suspects.length === 1 ? suspects[0] : undefined;
}

/**
 * A server, a pool or a child process calls every listener in the async context of whoever opened it: a hook, a file or
 * an earlier test. So the call stack decides: a callback that is written in one running test belongs to that test, and
 * so does the async work that the callback starts.
 */
export function callbackOwner(scope: Scope): Scope | undefined {
  const opener = scope.lifetime;
  if (opener.kind === 'test' && !opener.ended) return undefined;
  const isCandidate = (test: Scope): boolean => !opener.isWithin(test);
  const running = runningTests().filter(isCandidate);
  const now = running.length > 0 ? { site: currentSite(), tests: running } : undefined;
  const byRethrow = now && rethrower(opener, running, now.site);
  for (const { site, tests } of [now ?? [], originsOf(uncaught?.promise)].flat()) {
    const frames = site.callers();
    const owners = tests.filter((test) => isCandidate(test) && isWrittenIn(test, frames));
    // One method may run many times. What an earlier run left behind is still that run's, unless it would be excused.
    const innermost = frames.find((frame) => [opener, ...owners].some((test) => isWrittenIn(test, [frame])));
    const isOpeners = opener.kind === 'test' && innermost !== undefined && isWrittenIn(opener, [innermost]);
    if (isOpeners && !(opener.excused && (isCalledBack(opener, site) || isInInterval()))) continue;
    if (owners.length === 1) return innermostOf(owners[0]!);
  }
  if (byRethrow) uncaught!.guessedAwayFrom = opener;
  return byRethrow && innermostOf(byRethrow);
}

function framesIn(entry: Entry): Frame[] {
  const { stack, place } = ('failure' in entry && entry.failure) || {};
  return (stack ?? (place ? [place] : [])).map((frame) => ({
    ...frame,
    file: path.resolve(projectRoot(), frame.file),
  }));
}

/**
 * Whether the failure that is being recorded in a test's context may be the doing of other code, which used a server
 * or a timer that the test opened. If so, the test's todo or retry must not excuse it.
 */
export function isInDoubt(test: Scope, entry?: Entry): boolean {
  if (enteredScope()?.lifetime === test) return false;
  if (test.ended && latestScope() === test && runningTests().every((other) => test.isWithin(other))) return false;
  const site = currentSite();
  // The harness itself reports a timeout, a missed plan, an async subtest and what the test's own code throws.
  if (!uncaught && entry?.kind !== 'assertion' && !test.ended && site.callers().length === 0) return false;
  return (
    !isWrittenInStep(test, [...site.frames(), ...(entry ? framesIn(entry) : [])]) ||
    isCalledBack(test, site) ||
    isInInterval() ||
    isStartedByCallback(test)
  );
}

/** Whether an uncaught error is surely that of a running test, and not the doing of one that overlaps it. */
export function isSurelyFrom(test: Scope, current: Uncaught): boolean {
  const isAlone = latestScope() === test && runningTests().every((other) => test.isWithin(other));
  return isAlone || !whileRecording(current, () => isInDoubt(test));
}

/** Whether a server, an interval or the like has called the running code, while a test may be using it. */
export function isInSharedWork(): boolean {
  return runningTests().length > 0 && (isInInterval() || currentSite().isDispatched());
}

/** The entry, with a note that its owner is in doubt. */
export function withDoubtNoted(entry: Entry, test: Scope, isExcusable = true): Entry {
  if (!('failure' in entry) || !entry.failure) return entry;
  const others = runningTests().flatMap((other) => (test.isWithin(other) ? [] : (other.owner?.fullName ?? [])));
  const note =
    `This came from work that ${test.owner?.fullName} started, but ${others.join(' or ') || 'other code'} may have ` +
    `caused it${isExcusable ? ', so no todo or retry excuses it' : ''}. Open what tests share in test_startup or a fixture.`;
  return { ...entry, failure: { ...entry.failure, notes: [...(entry.failure.notes ?? []), note] } };
}

/** The note for an error that a test is only suspected of having thrown again. */
export function noteOnGuess({ owner }: Scope): string {
  return (
    `This came from work that ${owner?.fullName ?? 'the run'} started, and a callback of this test seems to have ` +
    'thrown it again. That is not certain, so no todo or retry excuses it.'
  );
}
