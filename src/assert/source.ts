import { tokensOf } from '../compare/tokens.js';
import { readText, statSync } from '../load/files.js';
import type { Failure, Place } from '../model/result.js';

const LARGEST_FILE = 10_000_000;
const WIDEST_LINE = 300;
const LINES_AROUND = 2;
const LONGEST_CALL = { lines: 40, characters: 100 };

let last: { key: string; lines: string[] } | undefined;

/** A source file's lines, or none where it cannot be read. */
export function linesOf(file: string): string[] {
  try {
    const stats = statSync(file);
    if (!stats.isFile() || stats.size > LARGEST_FILE) return [];
    const key = `${stats.mtimeMs} ${stats.size} ${file}`;
    if (last?.key !== key)
      last = {
        key,
        lines: readText(file)
          .trimEnd()
          .split(/\r\n?|\n/),
      };
    return last.lines;
  } catch {
    return [];
  }
}

/** The lines around a place, whose `file` is absolute. */
export function sourceAround({ file, line }: Place): Failure['source'] {
  if (line === undefined) return undefined;
  const all = linesOf(file);
  if (line < 1 || line > all.length) return undefined;
  const start = Math.max(1, line - LINES_AROUND);
  const lines = all.slice(start - 1, line + LINES_AROUND);
  return { start, lines: lines.map((text) => (text.length > WIDEST_LINE ? `${text.slice(0, WIDEST_LINE)}…` : text)) };
}

/** The call that starts `text`, on one line and with no comments. */
function firstCall(text: string): string {
  let call = '';
  let depth = 0;
  for (const token of tokensOf(text)) {
    if (token === ')') call = call.replace(/,? $/, '');
    if (token !== ' ' || !/[ (]$/.test(call)) call += token.replace(/\s*\n\s*/g, ' ');
    if (token === '(') depth++;
    if ((token === ')' && --depth <= 0) || call.length > LONGEST_CALL.characters) break;
  }
  return call.trim();
}

/** The source text of the call at a place, cut to fit one line. */
export function callAt({ file, line, column = 1 }: Place): string | undefined {
  if (line === undefined) return undefined;
  const lines = linesOf(file).slice(line - 1, line - 1 + LONGEST_CALL.lines);
  if (lines.length === 0) return undefined;
  // The position of a method's call is at its name, after its object.
  let start = column - 1;
  while (start > 0 && /[\w$.]/.test(lines[0]![start - 1] ?? '')) start--;
  const call = firstCall(lines.join('\n').slice(start, start + 5000));
  return call.length > LONGEST_CALL.characters ? `${call.slice(0, LONGEST_CALL.characters)}…` : call || undefined;
}

/** The source text of each argument of a call that `callAt` gave. Those of a call that was cut are left out. */
export function argumentsOf(call: string): string[] {
  const found = [''];
  let depth = 0;
  for (const token of tokensOf(call.slice(call.indexOf('(') + 1))) {
    if ('([{'.includes(token)) depth++;
    if (')]}'.includes(token)) depth--;
    if (depth < 0 || (depth === 0 && token === ',')) found.push('');
    else found[found.length - 1] += token;
  }
  return found.slice(0, -1).map((text) => text.trim());
}
