import { types } from 'node:util';
import { safely } from '../../model/errors.js';
import { plainAnswer } from '../answer.js';
import { textToMatch } from '../error-text.js';
import { briefly } from '../format.js';
import { isError, isObject } from '../kinds.js';
import { differs } from '../matcher.js';
import { deepMatcher, flatMatcher, type Matcher, misused } from './make.js';

/** Matches any value. Its key or item must still be there. */
export function ignore(): Matcher {
  return flatMatcher('ignore', [], () => true);
}

/** Matches only this exact value, as `is` does. */
export function shallow(expected: unknown): Matcher {
  const reason = (got: unknown): string =>
    `expected the very same value as ${briefly(expected)}, got ${isObject(got) ? 'another: ' : ''}${briefly(got)}`;
  return flatMatcher('shallow', [expected], (got) => Object.is(got, expected) || reason(got));
}

/**
 * Matches a string, a number or an error in which the pattern is found. If `captures` is given, the list of what the pattern's
 * groups captured must match it; with the `g` flag, that list holds the groups of every match.
 */
export function re(pattern: RegExp | string, captures?: unknown): Matcher {
  if (typeof pattern !== 'string' && !types.isRegExp(pattern)) return misused('re', 'a pattern', pattern, 're(/text/)');
  return deepMatcher('re', [pattern, captures], (self) => ({
    *compare(got) {
      if (!['string', 'number', 'bigint'].includes(typeof got) && !isError(got)) return differs(got, self);
      // A copy has no `lastIndex` left from an earlier use.
      const regex = new RegExp(pattern);
      const text = isError(got) ? textToMatch(got, regex) : String(got);
      const matches = regex.global ? [...text.matchAll(regex)] : [regex.exec(text)];
      if (!matches[0]) return differs(got, self);
      if (captures === undefined) return undefined;
      const found = matches.flatMap((match) => match!.slice(regex.global && match!.length === 1 ? 0 : 1));
      return yield { got: found, expected: captures, step: () => '.captures' };
    },
  }));
}

const textOf = (value: unknown): string | undefined => safely(() => String(value));

/** Matches a value that `String()` turns into this text. */
export function str(expected: string | number | bigint | boolean | { toString(): string }): Matcher {
  const text = textOf(expected);
  if (text === undefined || text === '[object Object]') return misused('str', 'text', expected, "str('text')");
  return flatMatcher('str', [expected], (got) => textOf(got) === text);
}

function numberOf(value: unknown): number {
  const primitive = isObject(value) && typeof value.valueOf === 'function' ? (value.valueOf() as unknown) : value;
  if (typeof primitive === 'string') return primitive.trim() === '' ? NaN : Number(primitive);
  return typeof primitive === 'number' || typeof primitive === 'bigint' ? Number(primitive) : NaN;
}

/** Matches a number, or text or an object that converts to one, that is at most `tolerance` from `expected`. */
export function num(expected: number | bigint, tolerance?: number): Matcher {
  const [target, margin] = [numberOf(expected), tolerance ?? 0];
  if (Number.isNaN(target)) return misused('num', 'a number', expected, 'num(1.5, 0.01)');
  if (typeof margin !== 'number' || !(margin >= 0))
    return misused('num', 'a tolerance of 0 or more', tolerance, 'num(1.5, 0.01)');
  return flatMatcher('num', [expected, tolerance], (got) => {
    if (typeof got === 'bigint' && typeof expected === 'bigint') return Math.abs(Number(got - expected)) <= margin;
    return numberOf(got) === target || Math.abs(numberOf(got) - target) <= margin;
  });
}

/** Matches a truthy value if `expected` is truthy, and a falsy one if it is falsy. */
export function bool(expected: unknown): Matcher {
  return flatMatcher('bool', [expected], (got) => Boolean(got) === Boolean(expected));
}

/** Matches a value for which `test` returns something truthy. It may return `[passed, reason]` to explain a failure. */
export function code<T = unknown>(test: (got: T) => unknown): Matcher {
  if (typeof test !== 'function') return misused('code', 'a function', test, 'code((got) => got > 0)');
  return flatMatcher('code', [test], (got) => {
    const answer = plainAnswer(test(got as T), 'The function given to code()');
    const [passed, reason]: unknown[] = Array.isArray(answer) ? answer : [answer];
    return Boolean(passed) || (typeof reason === 'string' && reason);
  });
}
