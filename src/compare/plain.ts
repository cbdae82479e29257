import { type Fields, isObject, keysOf } from './kinds.js';
import { ruleOf } from './matcher.js';

const { toString } = Object.prototype;

const MOST_OBJECTS = 64;
const LONGEST_LIST = 32;

function isPlain(value: unknown): value is Fields {
  if (!isObject(value)) return false;
  const isList = Array.isArray(value);
  const Class = isList ? Array : Object;
  if (Object.getPrototypeOf(value) !== Class.prototype || value.constructor !== Class) return false;
  return toString.call(value) === (isList ? '[object Array]' : '[object Object]');
}

/**
 * A fast path for the common case: small, equal trees of plain objects and arrays. It is several times faster than the
 * engine. False means only that the engine must decide.
 */
export function arePlainAndEqual(got: unknown, expected: unknown, seen: unknown[] = []): boolean {
  if (Object.is(got, expected)) return true;
  if (!isPlain(got) || !isPlain(expected) || got.constructor !== expected.constructor || ruleOf(expected)) return false;
  if (Array.isArray(got) && (got.length !== expected.length || got.length > LONGEST_LIST)) return false;
  if (seen.includes(got) || seen.includes(expected) || seen.push(got, expected) > MOST_OBJECTS) return false;
  const gotKeys = keysOf(got);
  const keys = keysOf(expected);
  if (gotKeys.length !== keys.length) return false;
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index]!;
    if (key !== gotKeys[index] || !arePlainAndEqual(got[key], expected[key], seen)) return false;
  }
  return true;
}
