import type { Profiler } from 'node:inspector';
import type { BlockStatement, Node, SwitchCase } from 'acorn';
import type { FileCounts } from '../load/counter.js';

type Range = Profiler.CoverageRange;

const lengthOf = (range: Range): number => range.endOffset - range.startOffset;

// V8's ranges nest, and the innermost one applies.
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

/** Adds up two counts of a file. If the file changed between them, only the later one counts. */
export function sumOf(earlier: FileCounts | undefined, later: FileCounts): FileCounts {
  if (earlier?.code !== later.code) return later;
  const more = countAtEachOffset(later);
  return { ...later, ranges: rangesOf(countAtEachOffset(earlier).map((count, offset) => count + more[offset]!)) };
}

/** Declarations are left out: V8 counts their calls or instances. */
const isExecuted = ({ type }: Node): boolean => type !== 'FunctionDeclaration' && type !== 'ClassDeclaration';

function statementsOf(node: Node): Node[] {
  if (node.type === 'SwitchCase') return (node as SwitchCase).consequent;
  return node.type === 'BlockStatement' || node.type === 'Program' ? (node as BlockStatement).body : [];
}

/**
 * After a nested `?:` or a `?.`, V8 may forget an earlier `return` and go on with the count of the whole function. No
 * statement can run more often than the one before it, so each count is capped at the previous one.
 */
export function correctedRanges(file: FileCounts, nodes: readonly Node[]): Range[] {
  const counts = countAtEachOffset(file);
  for (const node of nodes) {
    let most = Infinity;
    for (const { start, end } of statementsOf(node).filter(isExecuted)) {
      const claimed = counts[start]!;
      most = Math.min(most, claimed);
      if (most === 0) counts.fill(0, start, end);
      for (let offset = start; claimed > most && offset < end && counts[offset] === claimed; offset++)
        counts[offset] = most;
    }
  }
  return rangesOf(counts);
}
