import { types } from 'node:util';
import { textToMatch } from '../compare/error-text.js';
import { excerpt, explainUnequal, type Problem } from '../compare/explain.js';
import { briefly, formatValue } from '../compare/format.js';
import { isError } from '../compare/kinds.js';
import { positionIn } from '../compare/text-diff.js';
import { checkDeeply } from './basics.js';
import { assertValues, type ValueCheck, needs, type NowOrLater } from './record.js';

/** Text to check. `undefined` and `null` compile, since types often include them, but they always fail. */
export type Text = string | null | undefined | PromiseLike<string | null | undefined>;

function notText(got: unknown): Problem {
  const notes = ArrayBuffer.isView(got) ? { notes: ['Turn it into text first: String(buffer).'] } : {};
  return { message: `expected a string, got ${briefly(got)}`, ...notes };
}

function foundProblem(got: string, what: unknown, offset: number, wanted: boolean): Problem | undefined {
  if (wanted === (offset !== -1)) return undefined;
  const verb = typeof what === 'string' ? 'contain' : 'match';
  if (!wanted) {
    const message = `expected the text not to ${verb} ${briefly(what)}, but it does at ${positionIn(got, offset)}`;
    return { message, got: excerpt(got, offset) };
  }
  const isShort = got.length <= 60;
  const message = `expected ${isShort ? briefly(got) : 'the text'} to ${verb} ${briefly(what)}`;
  return { message, got: formatText(got), expected: formatValue(what) };
}

/** A text of several lines is easiest to read as one literal for each. */
function formatText(text: string): string {
  return formatValue(text).replace(
    /(?<!\\)((?:\\\\)*\\n)(?!['"]$)/g,
    (end, _, __, whole: string) => `${end}${whole[0]} +\n${whole[0]}`,
  );
}

function matching(name: string, wanted: boolean): ValueCheck {
  return (got, pattern) => {
    if (!types.isRegExp(pattern)) {
      const other =
        typeof pattern === 'string' ? `, or ${wanted ? 'containsString' : 'lacksString'} for plain text` : '';
      return needs('a regular expression', pattern, `${name}(got, /pattern/)${other}`);
    }
    const text = isError(got) ? textToMatch(got, pattern) : got;
    // Unlike `test`, `search` ignores `lastIndex`.
    return typeof text === 'string' ? foundProblem(text, pattern, text.search(pattern), wanted) : notText(got);
  };
}

function withTexts(name: string, check: (got: string, expected: string) => Problem | undefined): ValueCheck {
  return (got, expected) => {
    if (typeof expected !== 'string') return needs('a string to look for', expected, `${name}(got, 'text')`);
    return typeof got === 'string' ? check(got, expected) : notText(got);
  };
}

const sameText = (got: string, expected: string) => (got === expected ? undefined : explainUnequal(got, expected));
const squeeze = (text: string) => text.replace(/\s+/g, '');

const CHECKS = {
  like: matching('like', true),
  unlike: matching('unlike', false),
  likeString: matching('likeString', true),
  unlikeString: matching('unlikeString', false),
  isString: withTexts('isString', sameText),
  isStringNoWs: withTexts('isStringNoWs', (got, expected) => sameText(squeeze(got), squeeze(expected))),
  containsString: withTexts('containsString', (got, part) => foundProblem(got, part, got.indexOf(part), true)),
  lacksString: withTexts('lacksString', (got, part) => foundProblem(got, part, got.indexOf(part), false)),
};

/** Passes if `got` is a string, or an error, in which the pattern is found. */
export function like<T>(got: T, pattern: RegExp, description?: string): NowOrLater<T> {
  return assertValues(CHECKS.like, got, pattern, description);
}

/** Passes if `got` is a string, or an error, in which the pattern is not found. */
export function unlike<T>(got: T, pattern: RegExp, description?: string): NowOrLater<T> {
  return assertValues(CHECKS.unlike, got, pattern, description);
}

/** `like`, for a value that `tsc` knows to be text. */
export function likeString<T extends Text>(got: T, pattern: RegExp, description?: string): NowOrLater<T> {
  return assertValues(CHECKS.likeString, got, pattern, description);
}

/** `unlike`, for a value that `tsc` knows to be text. */
export function unlikeString<T extends Text>(got: T, pattern: RegExp, description?: string): NowOrLater<T> {
  return assertValues(CHECKS.unlikeString, got, pattern, description);
}

/** Passes if two strings are equal, and says at which line and column they differ if they are not. */
export function isString<T extends Text>(got: T, expected: string, description?: string): NowOrLater<T> {
  return assertValues(CHECKS.isString, got, expected, description);
}

/** Passes if two strings are equal once all white space is taken out of both. */
export function isStringNoWs<T extends Text>(got: T, expected: string, description?: string): NowOrLater<T> {
  return assertValues(CHECKS.isStringNoWs, got, expected, description);
}

/** Passes if `got` is a string that contains `part`. */
export function containsString<T extends Text>(got: T, part: string, description?: string): NowOrLater<T> {
  return assertValues(CHECKS.containsString, got, part, description);
}

/** Passes if `got` is a string that does not contain `part`. */
export function lacksString<T extends Text>(got: T, part: string, description?: string): NowOrLater<T> {
  return assertValues(CHECKS.lacksString, got, part, description);
}

/** Passes if two texts, or two structures, are equal, and shows a diff if they are not. */
export function eqOrDiff<T>(got: T, expected: unknown, description?: string): NowOrLater<T> {
  return assertValues(checkDeeply, got, expected, description);
}
