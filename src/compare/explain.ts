import type { Failure } from '../model/result.js';
import { DiffLines } from './diff-lines.js';
import { compare, EXACT, type Mode } from './engine.js';
import { briefly, formatValue } from './format.js';
import { isObject } from './kinds.js';
import { DIFF_WORK } from './limits.js';
import { ABSENT, type Difference, differs, ruleOf } from './matcher.js';
import { quote } from './quote.js';
import { addTextDiff, firstDifference, positionIn } from './text-diff.js';
import { diffValues, needsTextDiff } from './value-diff.js';

/** A failure without its source location. */
export type Problem = Omit<Failure, 'place' | 'source' | 'stack'>;

const READING = { reads: true };
const PATH_ENDS = 8;

function pathOf({ steps }: Difference): string {
  const spell = (from: number, to?: number) => steps.slice(from, to).reduce((path, step) => step() + path, '');
  const hidden = steps.length - 2 * PATH_ENDS;
  const path = hidden > PATH_ENDS ? `${spell(-PATH_ENDS)} …${hidden} steps… ${spell(0, PATH_ENDS)}` : spell(0);
  return path.replace(/^\./, '');
}

function typeOf(value: unknown): string {
  return value === null ? 'null' : typeof value;
}

function sentenceFor({ got, expected, reason }: Difference): string {
  if (reason) return reason();
  const [a, b] = [briefly(got, READING), briefly(expected, READING)];
  if (got === ABSENT) return `missing, expected ${b}`;
  if (expected === ABSENT) return `not expected, got ${a}`;
  if (typeof got === 'string' && typeof expected === 'string' && needsTextDiff(got, expected)) {
    const offset = firstDifference(got, expected);
    return `the text differs at ${positionIn(got.length > offset ? got : expected, offset)}`;
  }
  if (a === b && !isObject(got)) return `expected ${b}, got another ${typeOf(got)} that looks the same`;
  const readsAlike = typeOf(got) !== typeOf(expected) && a.replace(/^'|['n]$/g, '') === b.replace(/^'|['n]$/g, '');
  return readsAlike ? `expected ${b} (${typeOf(expected)}), got ${a} (${typeOf(got)})` : `expected ${b}, got ${a}`;
}

function textNotes(got: string, expected: string): string[] {
  if (got === `${expected}\n`) return ['Only the actual text ends with a newline.'];
  if (expected === `${got}\n`) return ['Only the expected text ends with a newline.'];
  if (got.replaceAll('\r\n', '\n') === expected.replaceAll('\r\n', '\n'))
    return ['Only the line ends differ: \\r\\n and \\n.'];
  const offset = firstDifference(got, expected);
  const [a = 0, b = 0] = [got.codePointAt(offset), expected.codePointAt(offset)];
  if (a < 128 && b < 128) return [];
  if (got.normalize() === expected.normalize())
    return ['Only the Unicode normalization differs: see String#normalize.'];
  const name = (code: number) => `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
  return a && b ? [`The first character that differs is ${name(a)}, where ${name(b)} was expected.`] : [];
}

/** The text around an offset, as a string literal. */
export function excerpt(text: string, offset: number): string {
  const start = Math.max(text.slice(0, offset).lastIndexOf('\n') + 1, offset - 30);
  const lineEnd = text.indexOf('\n', offset);
  const end = Math.min(lineEnd === -1 ? text.length : lineEnd + 1, offset + 50);
  return `${start > 0 ? '…' : ''}${quote(text.slice(start, end), Infinity)}${end < text.length ? '…' : ''}`;
}

function valuesAt({ got, expected }: Difference): Omit<Problem, 'message'> {
  if (typeof got !== 'string' || typeof expected !== 'string') {
    return { got: formatValue(got, READING), expected: formatValue(expected, READING) };
  }
  const notes = textNotes(got, expected);
  if (!needsTextDiff(got, expected)) return { got: formatValue(got), expected: formatValue(expected), notes };
  const offset = firstDifference(got, expected);
  const out = new DiffLines();
  addTextDiff(out, got, expected);
  return { got: excerpt(got, offset), expected: excerpt(expected, offset), diff: out.lines, notes };
}

/** Describes a difference, with its path and a diff. */
function explain(got: unknown, expected: unknown, difference: Difference, mode: Mode): Problem {
  const path = pathOf(difference);
  const { notes = [], ...values } = valuesAt(difference);
  const whole = difference.steps.length < DIFF_WORK.depth ? diffValues(got, expected, mode) : undefined;
  const diff = whole ?? values.diff ?? (path ? diffValues(difference.got, difference.expected, mode) : undefined);
  if (difference.advice) notes.push(difference.advice);
  if (!mode.matchers && ruleOf(difference.expected)) notes.push('Matchers and types work only in cmpDeeply.');
  return {
    message: (path && `${path}: `) + sentenceFor(difference),
    ...(path && { path }),
    ...values,
    ...(diff && { diff }),
    ...(notes.length > 0 && { notes }),
  };
}

function isPlainObject(value: unknown): boolean {
  return isObject(value) && Object.getPrototypeOf(value) === Object.prototype;
}

/** What is wrong with `got`, if it is not deeply as expected. */
export function deepProblem(got: unknown, expected: unknown, mode: Mode): Problem | undefined {
  const difference = compare(got, expected, mode);
  if (!difference) return undefined;
  const differsOnlyInClass = isPlainObject(difference.expected) && !compare(got, expected, { ...mode, classes: false });
  if (differsOnlyInClass)
    difference.advice ??= 'Only the class differs. To ignore it, write cmpDeeply(got, noclass(expected)).';
  return explain(got, expected, difference, mode);
}

/** Explains two values that something else has found unequal. It never throws. */
export function explainUnequal(got: unknown, expected: unknown, mode = EXACT): Problem {
  try {
    const difference = compare(got, expected, mode);
    if (difference && !difference.advice) return explain(got, expected, difference, mode);
    if (isObject(got) && got !== expected) {
      const sameContents = () => `expected the very same object, got ${difference ? 'another' : 'an equal one'}`;
      const advice = 'To compare contents, use isDeeply.';
      return explain(got, expected, { ...differs(got, expected, sameContents), advice }, mode);
    }
  } catch {
    // The values cannot be traversed, but they can still be printed.
  }
  const message = `expected ${briefly(expected)}, got ${briefly(got)}`;
  return { message, got: formatValue(got), expected: formatValue(expected) };
}
