import { DIFF_WORK, limits } from './limits.js';

/** A stretch of two sequences in which they agree, or one in which they do not. */
export interface Run {
  same: boolean;
  /** Where it starts on each side. */
  got: number;
  expected: number;
  gotCount: number;
  expectedCount: number;
}

type Same = (got: number, expected: number) => boolean;

/** Adds a stretch to the runs, as part of the last one where it is of the same sort. */
function extend(runs: Run[], same: boolean, gotCount: number, expectedCount: number): void {
  const last = runs.at(-1);
  if (gotCount + expectedCount === 0) return;
  if (last?.same === same) {
    last.gotCount += gotCount;
    last.expectedCount += expectedCount;
    return;
  }
  const [got, expected] = last ? [last.got + last.gotCount, last.expected + last.expectedCount] : [0, 0];
  runs.push({ same, got, expected, gotCount, expectedCount });
}

function range(from: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => from + index);
}

/** Adds the fewest edits that turn one stretch into the other, if they can be found within the limits. */
function addEdits(runs: Run[], got: number[], expected: number[], same: Same, isSpent: () => boolean): boolean {
  const { diffArrays } = require('diff') as typeof import('diff');
  const comparator = (expectedAt: number, gotAt: number) => !isSpent() && same(gotAt, expectedAt);
  const changes = diffArrays(expected, got, { comparator, maxEditLength: DIFF_WORK.edits });
  if (!changes || isSpent()) return false;
  for (const { added, removed, count } of changes)
    extend(runs, !added && !removed, removed ? 0 : count, added ? 0 : count);
  return true;
}

/** Pairs items by position, until more have differed than a diff can show. */
function addByPosition(runs: Run[], from: number, gotCount: number, expectedCount: number, same: Same): void {
  let count = 0;
  for (let room = limits().diffLines; room > 0 && count < Math.min(gotCount, expectedCount); count++) {
    const isSame = same(from + count, from + count);
    extend(runs, isSame, 1, 1);
    if (!isSame) room--;
  }
  extend(runs, false, gotCount - count, expectedCount - count);
}

/** Lines two sequences up, so that an insertion shows as one. */
export function align(gotCount: number, expectedCount: number, same: Same, isSpent = (): boolean => false): Run[] {
  const shared = Math.min(gotCount, expectedCount);
  let head = 0;
  while (head < shared && same(head, head)) head++;
  let tail = 0;
  while (tail < shared - head && same(gotCount - 1 - tail, expectedCount - 1 - tail)) tail++;
  const runs: Run[] = [];
  extend(runs, true, head, head);
  const [got, expected] = [gotCount - head - tail, expectedCount - head - tail];
  if (got === 0 || expected === 0 || got + expected === 2) extend(runs, false, got, expected);
  else if (!addEdits(runs, range(head, got), range(head, expected), same, isSpent))
    addByPosition(runs, head, got, expected, same);
  extend(runs, true, tail, tail);
  return runs;
}
