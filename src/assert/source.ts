import fs from 'node:fs';
import type { Failure, Place } from '../model/result.js';

// Taken early, since tests mock `fs`.
const { readFileSync, statSync } = fs;

const LARGEST_FILE = 10_000_000;
const WIDEST_LINE = 300;
const LINES_AROUND = 2;
const LONGEST_CALL = { lines: 40, characters: 100 };

let last: { key: string; lines: string[] } | undefined;

function linesOf(file: string): string[] {
  try {
    const stats = statSync(file);
    if (!stats.isFile() || stats.size > LARGEST_FILE) return [];
    const key = `${stats.mtimeMs} ${stats.size} ${file}`;
    if (last?.key !== key)
      last = {
        key,
        lines: readFileSync(file, 'utf8')
          .trimEnd()
          .split(/\r\n?|\n/),
      };
    return last.lines;
  } catch {
    return [];
  }
}

/** The lines round a place, whose `file` is absolute. */
export function sourceAround({ file, line }: Place): Failure['source'] {
  if (line === undefined) return undefined;
  const all = linesOf(file);
  if (line < 1 || line > all.length) return undefined;
  const start = Math.max(1, line - LINES_AROUND);
  const lines = all.slice(start - 1, line + LINES_AROUND);
  return { start, lines: lines.map((text) => (text.length > WIDEST_LINE ? `${text.slice(0, WIDEST_LINE)}…` : text)) };
}

const COMMENT = /\/\/.*|\/\*[^]*?\*\//;
const QUOTED = /'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`(?:\\[^]|[^`\\])*`/;
const REGEX = /(?<=[(,=:]\s*)\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n[])+\//;
const TOKEN = new RegExp(`(${COMMENT.source})|${QUOTED.source}|${REGEX.source}|(\\s+)|[^]`, 'g');

/** The call that starts `text`, on one line and with no comments. */
function firstCall(text: string): string {
  let call = '';
  let depth = 0;
  for (const [token, comment, space] of text.matchAll(TOKEN)) {
    if (comment === undefined && space === undefined) {
      if (token === ')') call = call.replace(/,? $/, '');
      call += token.replace(/\s*\n\s*/g, ' ');
    } else if (!/[ (]$/.test(call)) call += ' ';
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
