import { types } from 'node:util';
import { EXACT } from '../compare/engine.js';
import { deepProblem, explainUnequal, type Problem } from '../compare/explain.js';
import { briefly } from '../compare/format.js';
import { nameOf } from '../compare/kinds.js';
import { PARTS_MARK } from '../load/compiled.js';
import { assertValues, type ValueCheck, misuse, type NowOrLater, record } from './record.js';

/** A function with no name, or a name such as `isReady`, was meant to be called. */
function isUncalled(value: unknown): boolean {
  return (
    typeof value === 'function' && !types.isProxy(value) && /^(?:$|(?:is|has|can|should)[A-Z])/.test(nameOf(value))
  );
}

/** `user.age is 15`, for each part of the expression that the compiler kept, in the order of evaluation. */
function partNotes(parts: object): Pick<Problem, 'notes'> {
  const shown = Object.entries(parts).filter(([label, value]) => label !== '' && typeof value !== 'function');
  const notes = new Set(shown.map(([label, value]) => `${label.trimEnd()} is ${briefly(value)}`));
  return notes.size > 0 ? { notes: [[...notes].join('\n')] } : {};
}

const checkOk: ValueCheck = (got, parts) => {
  if (!got) return { message: `expected a truthy value, got ${briefly(got)}`, ...partNotes(parts ?? {}) };
  if (!isUncalled(got)) return undefined;
  const fault = `ok was given ${briefly(got)}, and a function is always truthy`;
  return misuse(fault, "ok(fn()) for its result, or is(typeof fn, 'function')");
};

/** Passes if `got` is truthy. A failure shows the value of each part of the expression. */
export function ok<T>(got: T, description?: string): NowOrLater<T>;
export function ok<T>(got: T, description?: string, parts?: Record<string, unknown>): NowOrLater<T> {
  return assertValues(checkOk, got, parts?.[''] === PARTS_MARK ? parts : undefined, description);
}

const checkIs: ValueCheck = (got, expected) => (Object.is(got, expected) ? undefined : explainUnequal(got, expected));

/** Passes if `got` is the same value as `expected`, by `Object.is`. */
export function is<T>(got: T, expected: unknown, description?: string): NowOrLater<T> {
  return assertValues(checkIs, got, expected, description);
}

const checkIsnt: ValueCheck = (got, unwanted) => {
  if (Object.is(got, unwanted)) return { message: `expected anything but ${briefly(got)}` };
  if (!isUncalled(got) || typeof (unwanted ?? got) === 'function') return undefined;
  return misuse(`isnt was given ${briefly(got)}, and a function is never ${briefly(unwanted)}`, 'isnt(fn(), unwanted)');
};

/** Passes unless `got` is the same value as `unwanted`. */
export function isnt<T>(got: T, unwanted: unknown, description?: string): NowOrLater<T> {
  return assertValues(checkIsnt, got, unwanted, description);
}

export const checkDeeply: ValueCheck = (got, expected) => deepProblem(got, expected, EXACT);

/**
 * Passes if the two values have equal contents, as for `util.isDeepStrictEqual` in the newest Node. State in
 * `#private` fields is compared through public getters and `toJSON`.
 */
export function isDeeply<T>(got: T, expected: unknown, description?: string): NowOrLater<T> {
  return assertValues(checkDeeply, got, expected, description);
}

/** An assertion that passes. */
export function pass(description?: string): boolean {
  return record(undefined, description);
}

/** An assertion that fails. */
export function fail(description?: string): boolean {
  return record({ message: 'fail() was called' }, description);
}
