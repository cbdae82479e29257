import { templateLiteral } from './print.js';

/** A snapshot as a literal for a call on a line that starts with `indent`. */
export function inlineLiteral(text: string, indent: string): string {
  if (!text.includes('\n')) return templateLiteral(text);
  const inner = indent + (indent.includes('\t') ? '\t' : '  ');
  const lines = text.split('\n').map((line) => line && inner + line);
  return templateLiteral(`\n${lines.join('\n')}\n${indent}`);
}

function dedent(lines: readonly string[]): string {
  const indents = lines.filter((line) => line.trim() !== '').map((line) => /^[ \t]*/.exec(line)![0].length);
  const width = indents.reduce((least, each) => Math.min(least, each), Infinity);
  return lines.map((line) => line.slice(width)).join('\n');
}

/** The snapshot in an inline text, without the line breaks and indentation that fit it into its source. */
export function snapshotIn(inline: string): string {
  return /^\n[^]*\n[ \t]*$/.test(inline) ? dedent(inline.split('\n').slice(1, -1)) : inline;
}

/** A printed value as it reads back from the source. That differs only if all its lines are indented. */
export function asReadBack(text: string): string {
  return text.includes('\n') ? dedent(text.split('\n')) : text;
}
