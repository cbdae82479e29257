import { briefly } from './format.js';
import { type Fields, hasKey } from './kinds.js';
import { ABSENT, type Comparison, differsAt, type PathStep } from './matcher.js';
import { isIdentifier, quote } from './quote.js';

/** `.name`, `['odd key']` or `[3]`. */
export function stepTo(key: PropertyKey): PathStep {
  return () => (isIdentifier(key) ? `.${key}` : `[${typeof key === 'string' ? quote(key, 60) : String(key)}]`);
}

/** `.get('key')`, for an entry of a `Map`. */
export const stepToEntry =
  (key: unknown): PathStep =>
  () =>
    `.get(${briefly(key)})`;

/** Compares the values under some keys, which may be inherited or missing. */
export function* compareFields(got: Fields, expected: Fields, keys: readonly PropertyKey[]): Comparison {
  for (const key of keys) {
    const difference = yield { got: got[key], expected: expected[key], step: stepTo(key) };
    if (difference) return difference;
  }
  return undefined;
}

/** Compares the keys that `list` finds on each side, and their values. */
export function* compareKeys(got: Fields, expected: Fields, list: (value: object) => PropertyKey[]): Comparison {
  const gotKeys = list(got);
  const keys = list(expected);
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index]!;
    if (gotKeys[index] !== key && !hasKey(got, key)) return differsAt(stepTo(key), ABSENT, expected[key]);
    const gotPart = got[key];
    const expectedPart = expected[key];
    if (Object.is(gotPart, expectedPart)) continue;
    const difference = yield { got: gotPart, expected: expectedPart, step: stepTo(key) };
    if (difference) return difference;
  }
  const extra = gotKeys.length > keys.length ? gotKeys.find((key) => !hasKey(expected, key)) : undefined;
  return extra === undefined ? undefined : differsAt(stepTo(extra), got[extra], ABSENT);
}
