/* oxlint-disable no-control-regex */
import type { Place } from '../model/result.js';

// Control characters except tab, line separators, direction overrides, noncharacters and halves of surrogate pairs.
const UNSAFE = /[\0-\x08\n-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]/gu;
const TERMINAL_CODES = /\x1b\[[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)/g;
const NAMED: Record<string, string> = { '\n': '\\n', '\r': '\\r' };

function escapeCharacter(character: string): string {
  const code = character.charCodeAt(0);
  return NAMED[character] ?? (code > 0xff ? `\\u${code.toString(16)}` : `\\x${code.toString(16).padStart(2, '0')}`);
}

/** Text as one line that is safe in a terminal, in TAP and in XML: other characters are escaped, as `\x1b`. */
export function visible(text: string): string {
  return text.replace(UNSAFE, escapeCharacter);
}

/** Text without the codes that colour it or move the cursor. */
export function withoutColor(text: string): string {
  return text.replace(TERMINAL_CODES, '');
}

/** The safe lines of a message or of printed text, without its colours and its last line end. */
export function linesOf(text: string): string[] {
  const lines = withoutColor(text).split(/\r?\n/);
  if (lines.length > 1 && lines.at(-1) === '') lines.pop();
  return lines.map(visible);
}

/** The first safe line of a message. */
export function firstLine(text: string): string {
  return linesOf(text.split(/\r?\n/, 1)[0]!)[0]!;
}

/** Indents the lines that are not empty. */
export function indented(lines: readonly string[], by = '  '): string[] {
  return lines.map((line) => line && by + line);
}

/** Lines as text, each with its line end. */
export function textOf(lines: readonly string[]): string {
  return lines.length === 0 ? '' : `${lines.join('\n')}\n`;
}

/** At most `length` code units, with no character cut in half. */
export function startOf(text: string, length: number): string {
  return text.length <= length ? text : text.slice(0, length).replace(/[\ud800-\udbff]$/, '');
}

/** `file:line:column`, as far as it is known. */
export function placeText({ file, line, column }: Place): string {
  return visible(line === undefined ? file : column === undefined ? `${file}:${line}` : `${file}:${line}:${column}`);
}

/** `0.4 ms`, `12 ms`, `1.25 s`, `2 min 5 s`. */
export function durationText(milliseconds: number): string {
  if (milliseconds < 9.95) return `${milliseconds.toFixed(1)} ms`;
  if (milliseconds < 999.5) return `${Math.round(milliseconds)} ms`;
  if (milliseconds < 60_000) return `${(milliseconds / 1000).toFixed(2)} s`;
  const seconds = Math.round(milliseconds / 1000);
  return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}
