import type * as PrettyFormat from 'pretty-format';
import { classOf, isObject, kindOf } from '../compare/kinds.js';

// By the name of the class, because those of happy-dom have no tag.
const LISTS_OF_PAIRS = new Set(['Headers', 'URLSearchParams', 'FormData']);

/** Values whose contents pretty-format does not see, so that their snapshots would match whatever they held. */
const HIDDEN_CONTENTS: PrettyFormat.NewPlugin[] = [
  {
    test: (value: unknown) => isObject(value) && Symbol.iterator in value && LISTS_OF_PAIRS.has(classOf(value)),
    serialize: (value: Headers, config, indentation, depth, refs, print) =>
      `${classOf(value)} ${print([...value], config, indentation, depth, refs)}`,
  },
  {
    test: (value: unknown) => typeof value === 'function' && Reflect.get(value, '_isMockFunction') === true,
    serialize(spy: { mock: { calls: unknown[]; results: unknown[] } }, config, indentation, depth, refs, print) {
      if (refs.includes(spy)) return '[Circular]';
      const { calls, results } = spy.mock;
      if (calls.length === 0) return '[MockFunction]';
      return `[MockFunction] ${print({ calls, results }, config, indentation, depth, [...refs, spy])}`;
    },
  },
  {
    test: (value: unknown) => isObject(value) && kindOf(value) === 'node' && value.nodeName === '#document',
    serialize: (document: { documentElement: unknown }, config, indentation, depth, refs, print) =>
      print(document.documentElement, config, indentation, depth, refs),
  },
];

/** A value as the text of a snapshot, with the settings that jest and vitest use. */
export function printValue(value: unknown): string {
  const { format, plugins } = require('pretty-format') as typeof PrettyFormat;
  const { ReactTestComponent, ReactElement, DOMElement, DOMCollection, Immutable, AsymmetricMatcher } = plugins;
  return format(value, {
    plugins: [
      ...HIDDEN_CONTENTS,
      ReactTestComponent,
      ReactElement,
      DOMElement,
      DOMCollection,
      Immutable,
      AsymmetricMatcher,
    ],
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
