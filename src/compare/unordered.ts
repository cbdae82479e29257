import { plural } from '../model/text.js';
import { isRef } from '../model/values.js';
import { listed } from './format.js';
import { stepToEntry } from './keys.js';
import { isObject } from './kinds.js';
import { ABSENT, type Comparison, differs, differsAt, ruleOf } from './matcher.js';
import { type Leftovers, pairUp } from './pairing.js';

/** `1 missing item: 2; 1 extra item: 3`. */
export function describeLeftovers(left: Leftovers, got: readonly unknown[], expected: readonly unknown[]): string {
  const describe = (indexes: number[], items: readonly unknown[], noun: string) =>
    indexes.length > 0 ? [`${plural(indexes.length, noun)}: ${listed(indexes.map((index) => items[index]))}`] : [];
  const parts = [...describe(left.missing, expected, 'missing item'), ...describe(left.extra, got, 'extra item')];
  return (left.partial ? 'at least ' : '') + parts.join('; ');
}

function* compareUnordered(got: object, expected: object, gotItems: unknown[], expectedItems: unknown[]): Comparison {
  // Primitives come here only once they are known to have no partner.
  const left = expectedItems.some(isRef)
    ? yield* pairUp(gotItems, expectedItems)
    : { extra: [...gotItems.keys()], missing: [...expectedItems.keys()] };
  if (left.missing.length + left.extra.length === 0) return undefined;
  return differs(got, expected, () => describeLeftovers(left, gotItems, expectedItems));
}

export function compareSets(got: Set<unknown>, expected: Set<unknown>): Comparison {
  const gotItems = [...got];
  const expectedItems = [...expected];
  // Items that both sets have can be left out, unless a matcher might need them.
  if (expectedItems.some(isRef)) return compareUnordered(got, expected, gotItems, expectedItems);
  const extra = gotItems.filter((item) => !expected.has(item));
  const missing = expectedItems.filter((item) => !got.has(item));
  return compareUnordered(got, expected, extra, missing);
}

export function* compareMaps(got: Map<unknown, unknown>, expected: Map<unknown, unknown>): Comparison {
  const isPlainKey = (key: unknown) => !isObject(key) && !ruleOf(key);
  const unpaired: [unknown, unknown][] = [];
  for (const [key, value] of expected) {
    if (!isPlainKey(key)) unpaired.push([key, value]);
    else if (!got.has(key)) return differsAt(stepToEntry(key), ABSENT, value);
    else {
      const difference = yield { got: got.get(key), expected: value, step: stepToEntry(key) };
      if (difference) return difference;
    }
  }
  const others = [...got].filter(([key]) => !isPlainKey(key) || !expected.has(key));
  if (unpaired.length > 0) return yield* compareUnordered(got, expected, others, unpaired);
  return others[0] && differsAt(stepToEntry(others[0][0]), others[0][1], ABSENT);
}
