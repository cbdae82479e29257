import { isRegExp } from 'node:util/types';
import type { Problem } from '../compare/explain.js';
import { briefly } from '../compare/format.js';
import { Unwind } from '../model/errors.js';
import { isThenable, Promise } from '../model/originals.js';
import type { AssertionEntry } from '../model/result.js';
import { failureFromError, isUserError, placed } from './failure.js';
import { currentScope, type Scope } from './scope.js';
import { tryCall, type Completion, track } from './settle.js';
import { CallSite } from './site.js';
import { callAt } from './source.js';

/** `Now`, or a promise of it where `T` is a promise. */
export type NowOrLater<T, Now = boolean> = 0 extends 1 & T
  ? Now
  : [T] extends [never]
    ? Now
    : T extends PromiseLike<unknown>
      ? Promise<Now>
      : Now;

function nameFrom(description: unknown): string | undefined {
  return typeof description === 'string' || description === undefined ? description : briefly(description);
}

/** A description that is not text suggests that it was put first, as in some libraries. */
function withOrderNote(problem: Problem, description: unknown): Problem {
  if (typeof description === 'string' || description === undefined) return problem;
  const note = `The description, ${briefly(description)}, is not text. It goes last: (got, expected, description).`;
  return { ...problem, notes: [...(problem.notes ?? []), note] };
}

/** Testing Library's `waitFor` tries again only after an error, and our assertions throw none. */
function withWaitNote(problem: Problem, site: CallSite): Problem {
  if (!site.includes('checkCallback') || !site.includes('@testing-library')) return problem;
  const note =
    'waitFor tries again only if its callback throws, and this assertion does not. Use eventually, or findBy….';
  return { ...problem, notes: [...(problem.notes ?? []), note] };
}

/** A pattern or a class in the description's place was meant to be checked, as in `diesOk(fn, /gone/)`. */
function uncheckedArgument(description: unknown): Problem | undefined {
  if (typeof description !== 'function' && !isRegExp(description)) return undefined;
  return {
    message: `nothing is checked against ${briefly(description)}. Use throwsOk for an error, or like for text.`,
  };
}

/** `ok(total, 3)` passes for any total but 0. */
function warnOfDescription(scope: Scope, description: unknown, site: CallSite | undefined): void {
  if (!scope.host.warn || description === null) return;
  const [place] = (site ?? new CallSite()).frames();
  const call = (place && callAt(place)) ?? 'An assertion';
  scope.host.warn(
    `${call} takes ${briefly(description)} as its description, and checks nothing against it. ` +
      'To compare two values, write is(got, expected). A description should be text.',
    place,
  );
}

/** Records one assertion, which passed unless there is a `problem`. Without a `site`, the caller's stack is used. */
export function record(problem: Problem | undefined, description: unknown, site?: CallSite): boolean {
  const scope = currentScope();
  const name = nameFrom(description);
  if (name !== description) problem ??= uncheckedArgument(description);
  if (problem === undefined && !scope.ended) {
    if (name !== description) warnOfDescription(scope, description, site);
    scope.record({ kind: 'assertion', passed: true, name });
    return true;
  }
  const called = site ?? new CallSite();
  const frames = called.frames();
  const entry: AssertionEntry = {
    kind: 'assertion',
    passed: problem === undefined,
    name: name || (frames[0] && callAt(frames[0])),
    failure: placed(
      problem
        ? withWaitNote(withOrderNote(problem, description), called)
        : { message: 'an assertion ran after its test had ended' },
      frames,
    ),
  };
  scope.record(entry);
  if (!entry.passed && !scope.ended) scope.onFailure?.(entry);
  return entry.passed;
}

/** The problem of an assertion that is called wrongly. */
export function misuse(fault: string, usage: string): Problem {
  return { message: `${fault}. Write ${usage}.` };
}

/** The problem of an argument of the wrong type. */
export function needs(what: string, given: unknown, usage: string): Problem {
  return misuse(`${/^\w+/.exec(usage)![0]} needs ${what}, not ${briefly(given)}`, usage);
}

/** The problem of an error that nobody expected. It rethrows `Unwind`, which is not an error. */
export function unexpected(lead: string, error: unknown): Problem {
  if (Unwind.is(error)) throw error;
  const cause = failureFromError(error);
  return { message: `${lead}: ${cause.message.split('\n', 1)[0]}`, causes: [cause] };
}

/** Calls `next` with how a call ended. For an async call, the test waits for it and the caller's site is kept. */
export function whenEnded<T>(
  completion: Completion | Promise<Completion>,
  next: (completion: Completion, site?: CallSite) => T,
): T | Promise<T> {
  return completion instanceof Promise ? whenSettled(completion, next) : next(unlessUnwound(completion));
}

function whenSettled<T>(
  completion: Promise<Completion>,
  next: (completion: Completion, site: CallSite) => T,
): Promise<T> {
  const site = new CallSite();
  return track(
    currentScope(),
    completion.then((ended) => next(unlessUnwound(ended), site)),
  );
}

function unlessUnwound(completion: Completion): Completion {
  if (completion.threw && Unwind.is(completion.error)) throw completion.error;
  return completion;
}

/** Finds what is wrong with two values, if anything is. */
export type ValueCheck = (got: unknown, expected: unknown) => Problem | undefined;

export function runCheck(check: ValueCheck, got: unknown, expected: unknown): Problem | undefined {
  try {
    return check(got, expected);
  } catch (error) {
    return isUserError(error) ? { message: error.message } : unexpected('the check threw', error);
  }
}

function isPromised(value: unknown): boolean {
  return typeof value === 'object' && isThenable(value);
}

function assertPromised(check: ValueCheck, got: unknown, expected: unknown, description: unknown): unknown {
  const values = tryCall(() => (got === expected ? Promise.resolve([got, got]) : Promise.all([got, expected])));
  return whenEnded(values, (completion, site) => {
    if (completion.threw) return record(unexpected('the promise was rejected', completion.error), description, site);
    return record(runCheck(check, ...(completion.value as [unknown, unknown])), description, site);
  });
}

/** Records a check of two values. A promise stands for its value, so that a forgotten `await` cannot pass by chance. */
export function assertValues<T>(check: ValueCheck, got: T, expected: unknown, description: unknown): NowOrLater<T> {
  if (isPromised(got) || isPromised(expected)) return assertPromised(check, got, expected, description) as never;
  return record(runCheck(check, got, expected), description) as never;
}
