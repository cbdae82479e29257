import { types } from 'node:util';
import { Engine, MATCHING } from '../engine.js';
import { stepTo } from '../keys.js';
import { type Comparison, differs } from '../matcher.js';
import { pairWithRepeats, type Leftovers, pairUp } from '../pairing.js';
import { describeLeftovers } from '../unordered.js';
import { deepMatcher, type Matcher } from './make.js';
import { notA } from './objects.js';

/** The items of an array or a `Set`. */
export function itemsOf(value: unknown): unknown[] | undefined {
  return Array.isArray(value) || types.isSet(value) ? Array.from(value) : undefined;
}

/** Which side may have items that the other lacks. */
type Spare = 'neither' | 'got' | 'expected';

/** A matcher of a list in any order. With `repeats`, items are paired one to one. */
export function unordered(name: string, expected: readonly unknown[], repeats: boolean, spare: Spare): Matcher {
  function* leftoversIn(items: unknown[]): Comparison<Leftovers> {
    const left = yield* repeats ? pairUp(items, expected, spare !== 'expected') : pairWithRepeats(items, expected);
    return { ...left, ...(spare === 'got' && { extra: [] }), ...(spare === 'expected' && { missing: [] }) };
  }
  return deepMatcher(name, expected, (self) => ({
    *compare(got) {
      const items = itemsOf(got);
      if (!items) return notA('an array', got, self);
      const left = yield* leftoversIn(items);
      if (left.extra.length + left.missing.length === 0) return undefined;
      return differs(got, self, () => describeLeftovers(left, items, expected));
    },
    // For the diff, each extra item is replaced by a missing one.
    forDiff(got) {
      const items = itemsOf(got);
      if (!items) return undefined;
      const left = new Engine(MATCHING).drive(leftoversIn(items));
      if (left.partial) return undefined;
      const extra = new Set(left.extra);
      const missing = left.missing.map((index) => expected[index]).reverse();
      const corrected = items.flatMap((item, index) => (extra.has(index) ? missing.splice(-1) : [item]));
      return { got: items, expected: corrected.concat(missing.reverse()) };
    },
  }));
}

/** Matches an array of these items in any order. Each item is paired with exactly one, so repeats count. */
export function bag(...items: unknown[]): Matcher {
  return unordered('bag', items, true, 'neither');
}

/** Like `bag`, but the array may have further items. */
export function superbagof(...items: unknown[]): Matcher {
  return unordered('superbagof', items, true, 'got');
}

/** Like `bag`, but the array may lack some of the items. */
export function subbagof(...items: unknown[]): Matcher {
  return unordered('subbagof', items, true, 'expected');
}

/** Matches an array of these items in any order. Repeats are ignored. */
export function set(...items: unknown[]): Matcher {
  return unordered('set', items, false, 'neither');
}

/** Like `set`, but the array may have further items. */
export function supersetof(...items: unknown[]): Matcher {
  return unordered('supersetof', items, false, 'got');
}

/** Like `set`, but the array may lack some of the items. */
export function subsetof(...items: unknown[]): Matcher {
  return unordered('subsetof', items, false, 'expected');
}

/** Matches an array whose items all match `expected`. */
export function arrayEach(expected: unknown): Matcher {
  return deepMatcher('arrayEach', [expected], (self) => ({
    *compare(got) {
      const items = itemsOf(got);
      if (!items) return notA('an array', got, self);
      for (const [index, item] of items.entries()) {
        const difference = yield { got: item, expected, step: stepTo(index) };
        if (difference) return difference;
      }
      return undefined;
    },
    forDiff(got) {
      const engine = new Engine(MATCHING);
      const items = itemsOf(got);
      return items && { got: items, expected: items.map((item) => (engine.compare(item, expected) ? expected : item)) };
    },
  }));
}
