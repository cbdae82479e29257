import type { Profiler } from 'node:inspector';
import type { FileCounts } from '../../load/counter.js';

type Range = Profiler.CoverageRange;

const lengthOf = (range: Range): number => range.endOffset - range.startOffset;

// V8's ranges nest, and the innermost one holds.
function countAtEachOffset({ code, ranges }: FileCounts): Float64Array {
  const counts = new Float64Array(code.length);
  for (const { count, startOffset, endOffset } of ranges.toSorted((a, b) => lengthOf(b) - lengthOf(a)))
    counts.fill(count, startOffset, endOffset);
  return counts;
}

function rangesOf(counts: Float64Array): Range[] {
  const ranges: Range[] = [];
  for (let startOffset = 0, endOffset = 1; endOffset <= counts.length; endOffset++) {
    if (counts[endOffset] === counts[startOffset]) continue;
    ranges.push({ startOffset, endOffset, count: counts[startOffset]! });
    startOffset = endOffset;
  }
  return ranges;
}

/** Adds up two counts of a file. If it changed between them, the later one stands alone. */
export function sumOf(earlier: FileCounts | undefined, later: FileCounts): FileCounts {
  if (earlier?.code !== later.code) return later;
  const more = countAtEachOffset(later);
  return { ...later, ranges: rangesOf(countAtEachOffset(earlier).map((count, offset) => count + more[offset]!)) };
}
