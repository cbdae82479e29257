import type * as PrettyFormat from 'pretty-format';

/** A value as the text of a snapshot, with the settings that jest and vitest use. */
export function printValue(value: unknown): string {
  const { format, plugins } = require('pretty-format') as typeof PrettyFormat;
  const { ReactTestComponent, ReactElement, DOMElement, DOMCollection, Immutable, AsymmetricMatcher } = plugins;
  return format(value, {
    plugins: [ReactTestComponent, ReactElement, DOMElement, DOMCollection, Immutable, AsymmetricMatcher],
    escapeRegex: true,
    escapeString: false,
    printBasicPrototype: false,
    printFunctionName: false,
  });
}

// JavaScript reads a raw carriage return as a line feed, git takes a file with NUL for binary, and UTF-8 cannot hold a
// lone surrogate.
// oxlint-disable-next-line no-control-regex
const UNSAFE = /[\0\r\p{Surrogate}]/gu;

/** A line that git writes around a merge conflict. */
export const CONFLICT_MARKER = /^(?:<{7}|>{7})(?= |$)/m;

/** The source of a template literal whose value is exactly `text`. */
export function templateLiteral(text: string): string {
  const escaped = text
    .replace(/[`\\]|\$\{/g, '\\$&')
    .replace(UNSAFE, (unit) => (unit === '\r' ? '\\r' : `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`))
    .replace(new RegExp(CONFLICT_MARKER, 'gm'), '\\$&');
  return `\`${escaped}\``;
}

/** Gives `text` the line ends that `file` uses. */
export function withLineEndsOf(file: string, text: string): string {
  return /^.*\r\n/.test(file) ? text.replaceAll('\n', '\r\n') : text;
}
