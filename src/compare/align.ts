import { DIFF_WORK, limits } from './limits.js';

/** A range of two sequences in which all items are equal, or all differ. */
export interface Hunk {
  same: boolean;
  /** Where it starts on each side. */
  got: number;
  expected: number;
  gotCount: number;
  expectedCount: number;
}

type Same = (got: number, expected: number) => boolean;

/** Adds a hunk, or extends the last one if it is of the same kind. */
function extend(hunks: Hunk[], same: boolean, gotCount: number, expectedCount: number): void {
  const last = hunks.at(-1);
  if (gotCount + expectedCount === 0) return;
  if (last?.same === same) {
    last.gotCount += gotCount;
    last.expectedCount += expectedCount;
    return;
  }
  const [got, expected] = last ? [last.got + last.gotCount, last.expected + last.expectedCount] : [0, 0];
  hunks.push({ same, got, expected, gotCount, expectedCount });
}

function range(from: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => from + index);
}

/** Adds the fewest edits that turn one range into the other, if they can be found within the limits. */
function addEdits(hunks: Hunk[], got: number[], expected: number[], same: Same, isOverBudget: () => boolean): boolean {
  const { diffArrays } = require('diff') as typeof import('diff');
  const comparator = (expectedAt: number, gotAt: number) => !isOverBudget() && same(gotAt, expectedAt);
  const changes = diffArrays(expected, got, { comparator, maxEditLength: DIFF_WORK.edits });
  if (!changes || isOverBudget()) return false;
  for (const { added, removed, count } of changes)
    extend(hunks, !added && !removed, removed ? 0 : count, added ? 0 : count);
  return true;
}

/** Pairs items by position, until more have differed than a diff can show. */
function addByPosition(hunks: Hunk[], from: number, gotCount: number, expectedCount: number, same: Same): void {
  let count = 0;
  for (let room = limits().diffLines; room > 0 && count < Math.min(gotCount, expectedCount); count++) {
    const isSame = same(from + count, from + count);
    extend(hunks, isSame, 1, 1);
    if (!isSame) room--;
  }
  extend(hunks, false, gotCount - count, expectedCount - count);
}

/** Aligns two sequences, so that an inserted item does not make all later items differ. */
export function align(
  gotCount: number,
  expectedCount: number,
  same: Same,
  isOverBudget = (): boolean => false,
): Hunk[] {
  const shared = Math.min(gotCount, expectedCount);
  let head = 0;
  while (head < shared && same(head, head)) head++;
  let tail = 0;
  while (tail < shared - head && same(gotCount - 1 - tail, expectedCount - 1 - tail)) tail++;
  const hunks: Hunk[] = [];
  extend(hunks, true, head, head);
  const [got, expected] = [gotCount - head - tail, expectedCount - head - tail];
  if (got === 0 || expected === 0 || got + expected === 2) extend(hunks, false, got, expected);
  else if (!addEdits(hunks, range(head, got), range(head, expected), same, isOverBudget))
    addByPosition(hunks, head, got, expected, same);
  extend(hunks, true, tail, tail);
  return hunks;
}
