import { Buffer } from 'node:buffer';
import { isDeepStrictEqual } from 'node:util';
import { plural } from '../model/text.js';
import { briefly } from './format.js';
import { compareKeys, stepTo } from './keys.js';
import { bytesOf, type Fields, namedKeysOf, numbersOf } from './kinds.js';
import { ABSENT, type Comparison, type Difference, differs, differsAt, HOLE } from './matcher.js';

/** The item at an index, `HOLE` for a hole, or `ABSENT` past the end. */
function itemAt(list: ArrayLike<unknown>, index: number): unknown {
  const item = list[index];
  if (item !== undefined || Object.hasOwn(list, index)) return item;
  return index < list.length ? HOLE : ABSENT;
}

/** The difference of two lists that are equal except for one range of items that only the longer has. */
function lengthDifference(index: number, got: ArrayLike<unknown>, expected: ArrayLike<unknown>): Difference {
  const surplus = got.length - expected.length;
  const item = itemAt(surplus > 0 ? got : expected, index);
  const count = Math.abs(surplus);
  const reason = () => {
    const what = plural(count, `${surplus > 0 ? 'extra' : 'missing'} item`);
    const lengths = `expected ${plural(expected.length, 'item')}, got ${got.length}`;
    return `${what}${count > 1 ? ', from' : ','} ${briefly(item)} (${lengths})`;
  };
  return differsAt(stepTo(index), surplus > 0 ? item : ABSENT, surplus > 0 ? ABSENT : item, reason);
}

function* agreeAtEnd(got: unknown[], expected: unknown[], count: number): Comparison<boolean> {
  for (let back = 1; back <= count; back++) {
    const pair = { got: itemAt(got, got.length - back), expected: itemAt(expected, expected.length - back) };
    if (pair.got === HOLE || pair.expected === HOLE || (yield pair)) return false;
  }
  return true;
}

// A sparse array may be billions long, so it is walked by its keys.
function* compareSparse(got: unknown[], expected: unknown[], from: number): Comparison {
  const end = Math.min(got.length, expected.length);
  const indexes = [...new Set([...Object.keys(got), ...Object.keys(expected)].map(Number))];
  for (const index of indexes.filter((at) => Number.isInteger(at) && at > from && at < end).sort((a, b) => a - b)) {
    const difference = yield* compareItems(itemAt(got, index), itemAt(expected, index), index);
    if (difference) return difference;
  }
  return undefined;
}

function* compareItems(got: unknown, expected: unknown, index: number): Comparison {
  if (got === HOLE && typeof expected !== 'object' && got !== expected) return differsAt(stepTo(index), got, expected);
  return yield { got: got === HOLE && expected !== HOLE ? undefined : got, expected, step: stepTo(index) };
}

export function* compareArrays(got: unknown[], expected: unknown[]): Comparison {
  const shared = Math.min(got.length, expected.length);
  for (let index = 0; index < shared; index++) {
    const gotItem = itemAt(got, index);
    const expectedItem = itemAt(expected, index);
    if (gotItem === HOLE && expectedItem === HOLE) {
      const difference = yield* compareSparse(got, expected, index);
      if (difference) return difference;
      break;
    }
    if (Object.is(gotItem, expectedItem)) continue;
    const difference = yield* compareItems(gotItem, expectedItem, index);
    if (!difference) continue;
    const isShifted = got.length !== expected.length && (yield* agreeAtEnd(got, expected, shared - index));
    return isShifted ? lengthDifference(index, got, expected) : difference;
  }
  if (got.length !== expected.length) return lengthDifference(shared, got, expected);
  return yield* compareKeys(got as never, expected as never, namedKeysOf);
}

const CHUNK = 1 << 16;

function firstDifferentByte(a: Uint8Array, b: Uint8Array): number {
  const end = Math.min(a.length, b.length);
  let at = 0;
  while (at + CHUNK <= end && Buffer.compare(a.subarray(at, at + CHUNK), b.subarray(at, at + CHUNK)) === 0) at += CHUNK;
  while (at < end && a[at] === b[at]) at++;
  return at;
}

/** Compares typed arrays, buffers or data views of one type. */
export function* compareBytes(got: Fields, expected: Fields): Comparison {
  const [gotItems, expectedItems] = [numbersOf(got), numbersOf(expected)];
  if (Buffer.compare(bytesOf(got), bytesOf(expected)) !== 0) {
    const index = Math.floor(firstDifferentByte(bytesOf(got), bytesOf(expected)) / gotItems.BYTES_PER_ELEMENT);
    if (index >= Math.min(gotItems.length, expectedItems.length))
      return lengthDifference(index, gotItems, expectedItems);
    return differsAt(stepTo(index), gotItems[index], expectedItems[index]);
  }
  // Only Node can find the named keys of a long typed array without listing every index.
  if (isDeepStrictEqual(got, expected)) return undefined;
  if (gotItems.length <= CHUNK) return yield* compareKeys(got, expected, namedKeysOf);
  if (got.constructor !== expected.constructor) return undefined;
  return differs(got, expected, () => 'the bytes are equal, but the named properties are not');
}
