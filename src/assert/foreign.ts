import { stripVTControlCharacters } from 'node:util';
import { compare, EXACT, type Mode } from '../compare/engine.js';
import { explainUnequal, type Problem } from '../compare/explain.js';
import { type Fields, isObject } from '../compare/kinds.js';
import { cut, limits } from '../compare/limits.js';

const WITHOUT_CLASSES: Mode = { matchers: true, classes: false };

const MODES = new Map<unknown, Mode>([
  ['strictEqual', EXACT],
  ['deepStrictEqual', EXACT],
  ['==', EXACT],
  ['deepEqual', WITHOUT_CLASSES],
  ['toBe', EXACT],
  ['toStrictEqual', { matchers: true }],
  ['toEqual', WITHOUT_CLASSES],
]);

/** Puts the other library's message, if any, above ours. */
function headed(message: string, problem: Problem): Problem {
  return { ...problem, message: message ? `${message}\n${problem.message}` : problem.message };
}

function fromNode(error: Fields, message: string): Problem {
  const mode = MODES.get(error.operator);
  // `assert.ok` also gives `==` as its operator.
  if (!mode || (error.operator === '==' && error.expected === true)) return { message };
  // Newer Nodes add a diff of their own to the author's message.
  const written = error.generatedMessage ? '' : message.replace(/\n(?:\+ actual - expected|\n.* !== .*$)[^]*/, '');
  return headed(written, explainUnequal(error.actual, error.expected, mode));
}

function fromExpect(result: Fields, message: string): Problem {
  const mode = MODES.get(result.name);
  if (!mode || result.pass || !('actual' in result)) return { message };
  return explainUnequal(result.actual, result.expected, mode);
}

function fromChai({ actual, expected, showDiff }: Fields, message: string): Problem {
  // chai fills in both values for other checks too, such as `above`.
  const isEquality = / to (?:deeply |strictly )?(?:equal|be) (?!above|below|at )| but got /.test(message);
  const isComparable =
    isEquality || (isObject(actual) && isObject(expected) && !/ to (?:not|have|include) /.test(message));
  if (showDiff === false || !isComparable || message.includes(' to not ') || Object.is(actual, expected))
    return { message };
  const mode = compare(actual, expected, WITHOUT_CLASSES) ? WITHOUT_CLASSES : EXACT;
  const isGenerated = /^expected [^]* to (?:deeply |strictly )?equal /.test(message);
  return headed(isGenerated ? '' : message, explainUnequal(actual, expected, mode));
}

/** The problem behind an error of `node:assert`, chai or `expect`, if that is what it is. */
export function foreignProblem(error: Fields): Problem | undefined {
  const { matcherResult } = error;
  // vitest throws this class for a custom matcher, such as those of jest-dom.
  const isCustom = error.constructor?.name === 'JestExtendError';
  if (error.name !== 'AssertionError' && !isObject(matcherResult) && !isCustom) return undefined;
  const message =
    stripVTControlCharacters(cut(String(error.message), 5 * limits().characters)).trim() || 'AssertionError';
  if (isObject(matcherResult)) return fromExpect(matcherResult, message);
  if (isCustom) return { message };
  if (error.code === 'ERR_ASSERTION') return fromNode(error, message);
  return 'actual' in error && 'expected' in error ? fromChai(error, message) : { message };
}
