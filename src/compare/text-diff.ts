import { align, type Hunk } from './align.js';
import type { DiffLines } from './diff-lines.js';
import { cut, DIFF_WORK, more } from './limits.js';
import { reveal } from './quote.js';

const isTrail = (text: string, at: number): boolean => (text.charCodeAt(at) & 0xfc00) === 0xdc00;

/** The offset of the first character in which two texts differ. */
export function firstDifference(a: string, b: string): number {
  const end = Math.min(a.length, b.length);
  let at = 0;
  while (at < end && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return at > 0 && (isTrail(a, at) || isTrail(b, at)) ? at - 1 : at;
}

function commonEnd(a: string, b: string, from: number): number {
  const most = Math.min(a.length, b.length) - from;
  let count = 0;
  while (count < most && a.charCodeAt(a.length - 1 - count) === b.charCodeAt(b.length - 1 - count)) count++;
  return count > 0 && isTrail(a, a.length - count) ? count - 1 : count;
}

/** `line 3, column 7`, or `column 7` in a text of one line. */
export function positionIn(text: string, offset: number): string {
  let line = 1;
  let start = 0;
  for (let at = text.indexOf('\n'); at !== -1 && at < offset; at = text.indexOf('\n', start))
    [line, start] = [line + 1, at + 1];
  return `${text.includes('\n') ? `line ${line}, ` : ''}column ${offset - start + 1}`;
}

const dots = (spaces: string): string => '·'.repeat(spaces.length);
const keepTabs = (text: string): string => text.split('\t').map(reveal).join('\t');

function revealPart(part: string, endsLine: boolean): string {
  const shown = reveal(part);
  if (part.trim() === '') return shown.replaceAll(' ', '·');
  return endsLine ? shown.replace(/(?<! ) +$/, dots) : shown;
}

/** Writes one side of a changed line. The part that differs is marked, and a long line is cut around it. */
export function addMarked(out: DiffLines, side: 'got' | 'expected', lead: string, line: string, other: string): void {
  const start = firstDifference(line, other);
  const end = line.length - commonEnd(line, other, start);
  const room = Math.floor(out.limits.lineLength / 4);
  const skipped = start > 2 * room ? start - room : 0;
  const before = lead + (skipped ? `${more(skipped, 'character')} …` : '') + keepTabs(line.slice(skipped, start));
  const stop = Math.min(end, start + 2 * room);
  const part = revealPart(line.slice(start, stop), stop === line.length);
  const after = keepTabs(cut(line.slice(stop), stop < end ? 0 : room));
  out.add(side, before + part + after, [before.length, before.length + part.length]);
}

function addChanged(out: DiffLines, hunk: Hunk, got: string[], expected: string[], indent: string): number {
  const most = Math.max(1, Math.floor(out.room / (hunk.gotCount && hunk.expectedCount ? 2 : 1)));
  const sides = {
    expected: expected.slice(hunk.expected, hunk.expected + Math.min(most, hunk.expectedCount)),
    got: got.slice(hunk.got, hunk.got + Math.min(most, hunk.gotCount)),
  };
  for (const side of ['expected', 'got'] as const) {
    const others = sides[side === 'got' ? 'expected' : 'got'];
    for (const [index, line] of sides[side].entries()) {
      if (others.length === sides[side].length) addMarked(out, side, indent, line, others[index]!);
      else out.add(side, indent + (revealPart(cut(line, out.limits.lineLength), true) || '(empty line)'));
    }
  }
  return Math.max(0, hunk.gotCount - most, hunk.expectedCount - most);
}

// Of a huge text, only the lines from shortly before the first difference are split.
function linesFrom(text: string, start: number): string[] {
  return text.slice(start).split('\n', DIFF_WORK.parts);
}

/** Writes a diff of two texts, line by line. */
export function addTextDiff(out: DiffLines, gotText: string, expectedText: string, indent = ''): void {
  const offset = firstDifference(gotText, expectedText);
  const start = offset > DIFF_WORK.parts ? gotText.lastIndexOf('\n', offset - DIFF_WORK.parts / 2) + 1 : 0;
  if (start > 0) out.add('gap', `${indent}… ${start} equal characters`);
  const [got, expected] = [linesFrom(gotText, start), linesFrom(expectedText, start)];
  if (got.at(-1) === '' && expected.at(-1) === '') for (const lines of [got, expected]) lines.pop();
  const hunks = align(got.length, expected.length, (a, b) => got[a] === expected[b]);
  out.addHunks(hunks, {
    noun: 'line',
    indent,
    same: (index) => out.add('same', indent + keepTabs(cut(got[index]!.replace(/\r$/, ''), out.limits.lineLength))),
    changed: (hunk) => addChanged(out, hunk, got, expected, indent),
  });
}
