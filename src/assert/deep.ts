import { compare, MATCHING } from '../compare/engine.js';
import { deepProblem } from '../compare/explain.js';
import { itemsOf, unordered } from '../compare/matchers/collections.js';
import { type MethodCall, methods } from '../compare/matchers/objects.js';
import { UserError } from '../model/errors.js';
import { isThenable } from '../model/originals.js';
import { assertValues, type ValueCheck, needs, type NowOrLater } from './record.js';

const checkMatch: ValueCheck = (got, expected) => deepProblem(got, expected, MATCHING);

/** Like `isDeeply`, but a matcher, a type or a Standard Schema may be used anywhere in `expected`. */
export function cmpDeeply<T>(got: T, expected: unknown, description?: string): NowOrLater<T> {
  return assertValues(checkMatch, got, expected, description);
}

function inAnyOrder(name: string, matcher: string): ValueCheck {
  return (got, expected) => {
    const items = itemsOf(expected);
    if (!items) return needs('an array of the expected items', expected, `${name}(got, [1, 2])`);
    return checkMatch(got, unordered(matcher, items, matcher === 'bag', 'neither'));
  };
}

const checkBag = inAnyOrder('cmpBag', 'bag');
const checkSet = inAnyOrder('cmpSet', 'set');

/** Passes if `got` has these items, in any order. Repeats count. */
export function cmpBag<T>(
  got: T,
  expected: readonly unknown[] | ReadonlySet<unknown>,
  description?: string,
): NowOrLater<T> {
  return assertValues(checkBag, got, expected, description);
}

/** Passes if `got` has these items, in any order. Repeats are ignored. */
export function cmpSet<T>(
  got: T,
  expected: readonly unknown[] | ReadonlySet<unknown>,
  description?: string,
): NowOrLater<T> {
  return assertValues(checkSet, got, expected, description);
}

/** Passes if the methods, or getters, of `got` give matching values. See `methods`. */
export function cmpMethods<T>(
  got: T,
  expected: Readonly<Record<PropertyKey, unknown>> | readonly unknown[],
  description?: string,
): NowOrLater<T> {
  const matcher = Array.isArray(expected)
    ? methods(...(expected as MethodCall[]))
    : methods(expected as Record<string, unknown>);
  return assertValues(checkMatch, got, matcher, description);
}

/** Whether `cmpDeeply` would pass. It is not an assertion, and records nothing. */
export function eqDeeply(got: unknown, expected: unknown): boolean {
  if (typeof got === 'object' && isThenable(got) && got !== expected && !isThenable(expected)) {
    throw new UserError('eqDeeply was given a promise, but it is synchronous. Write eqDeeply(await got, expected).');
  }
  return compare(got, expected, MATCHING) === undefined;
}
