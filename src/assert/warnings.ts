import { types } from 'node:util';
import { compare, MATCHING } from '../compare/engine.js';
import type { Problem } from '../compare/explain.js';
import { anyRuleOf } from '../compare/foreign-rule.js';
import { briefly, formatValue, listed } from '../compare/format.js';
import type { Matcher } from '../compare/matchers/make.js';
import { isPlainObject } from '../compare/types/simple.js';
import { Promise } from '../model/originals.js';
import { plural } from '../model/text.js';
import { bodyProblem } from './body.js';
import { needs, type NowOrLater, record, runCheck, unexpected, whenEnded } from './record.js';
import { ForwardingScope } from './forwarding-scope.js';
import { currentScope, type CaughtWarning } from './scope.js';
import { tryCallIn, type Completion, trackRejectable } from './settle.js';
import { strayWarnings, trapWarnings } from './warning-watch.js';

/** A whole text, a pattern that is found in it, or a matcher. */
type ExpectedText = string | RegExp | Matcher;

/** A warning's text, or some of its parts, such as `{ name: 'DeprecationWarning' }`. */
export type ExpectedWarning = ExpectedText | { name?: ExpectedText; code?: ExpectedText; message?: ExpectedText };

const PARTS = ['name', 'code', 'message'];

const isText = (value: unknown): value is ExpectedText =>
  typeof value === 'string' || types.isRegExp(value) || Boolean(anyRuleOf(value));

function isExpectedWarning(value: unknown): boolean {
  if (isText(value)) return true;
  const parts = isPlainObject(value) ? Object.entries(value) : [];
  return parts.length > 0 && parts.every(([part, text]) => PARTS.includes(part) && isText(text));
}

function collect(body: () => unknown, caught: CaughtWarning[]): Completion | Promise<Completion> {
  const outer = currentScope();
  const scope = new ForwardingScope(outer);
  const release = trapWarnings(scope, caught);
  const completion = tryCallIn(scope, body);
  if (!(completion instanceof Promise)) {
    release();
    return completion;
  }
  // A body that never ends must not leave the console watched.
  outer.lifetime.restores.push(release);
  return completion.finally(release);
}

/** The text of each warning that `body` gives through `console.warn` or `process.emitWarning`. None is printed. */
export function warnings<T>(body: () => T): NowOrLater<T, string[]> {
  const caught: CaughtWarning[] = [];
  const problem = bodyProblem(body, 'warnings(() => code())');
  if (problem) record(problem, undefined);
  const finish = (ended: Completion): string[] => {
    if (ended.threw) throw ended.error;
    return caught.map(({ message }) => message);
  };
  const completion = problem ? { threw: false as const, value: undefined } : collect(body, caught);
  return (
    completion instanceof Promise ? trackRejectable(currentScope(), completion.then(finish)) : finish(completion)
  ) as never;
}

function fitsText(text: string | undefined, expected: ExpectedText): boolean {
  if (!types.isRegExp(expected)) return !compare(text, expected, MATCHING);
  return text !== undefined && text.search(expected) !== -1;
}

/** `caught` is a warning's text, or all its parts. */
function fits(caught: string | CaughtWarning, expected: ExpectedWarning): boolean {
  const warning = typeof caught === 'string' ? { message: caught } : caught;
  if (isText(expected)) return fitsText(warning.message, expected);
  return Object.entries(expected).every(([part, text]) => fitsText(Reflect.get(warning, part), text));
}

function count(texts: readonly unknown[]): string {
  return texts.length === 0 ? 'no warnings' : `${plural(texts.length, 'warning')} (${listed(texts, 3)})`;
}

type Judge = (caught: (string | CaughtWarning)[], expected: ExpectedWarning[]) => string | undefined;

const exactly: Judge = (caught, expected) => {
  if (caught.length !== expected.length) return `expected ${count(expected)}, got ${count(caught)}`;
  const index = caught.findIndex((text, at) => !fits(text, expected[at]!));
  if (index === -1) return undefined;
  return `${caught.length > 1 ? `warning ${index + 1}: ` : ''}expected ${briefly(expected[index])}, got ${briefly(caught[index])}`;
};

const amongOthers: Judge = (caught, expected) => {
  let found = 0;
  for (const text of caught) if (found < expected.length && fits(text, expected[found]!)) found++;
  if (found === expected.length) return undefined;
  const after = found > 0 ? ` after ${briefly(expected[found - 1])}` : '';
  return `expected the warning ${briefly(expected[found])}${after}, got ${count(caught)}`;
};

function assertWarnings<T>(
  usage: string,
  judge: Judge,
  body: () => T,
  expected: unknown,
  description: unknown,
): NowOrLater<T> {
  const list = (Array.isArray(expected) ? expected : [expected]) as ExpectedWarning[];
  const bad = list.filter((each) => !isExpectedWarning(each));
  const problem =
    bodyProblem(body, usage) ??
    (bad.length > 0 ? needs('text or a pattern, or { name, code, message }', bad[0], usage) : undefined);
  if (problem) return record(problem, description) as never;
  const caught: CaughtWarning[] = [];
  const check = (): Problem | undefined => {
    // A failure shows the other parts only where some are asked for.
    const got = list.every(isText) ? caught.map(({ message }) => message) : caught;
    const message = judge(got, list);
    return message === undefined ? undefined : { message, got: formatValue(got), expected: formatValue(list) };
  };
  return whenEnded(collect(body, caught), (completion, site) =>
    record(
      completion.threw ? unexpected('the code threw', completion.error) : runCheck(check, caught, list),
      description,
      site,
    ),
  ) as never;
}

/** Passes if `body` gives exactly one warning, with this text; with `undefined` or `null`, if it gives none. */
export function warningIs<T>(body: () => T, expected: string | null | undefined, description?: string): NowOrLater<T> {
  return assertWarnings("warningIs(() => code(), 'text')", exactly, body, expected ?? [], description);
}

/** Passes if `body` gives exactly one warning, which matches. */
export function warningLike<T>(body: () => T, expected: ExpectedWarning, description?: string): NowOrLater<T> {
  return assertWarnings('warningLike(() => code(), /text/)', exactly, body, expected, description);
}

/** Passes if `body` gives exactly these warnings, in this order. */
export function warningsAre<T>(
  body: () => T,
  expected: string | readonly string[],
  description?: string,
): NowOrLater<T> {
  return assertWarnings("warningsAre(() => code(), ['text'])", exactly, body, expected, description);
}

/** Passes if `body` gives one warning for each pattern, in this order, and no others. */
export function warningsLike<T>(
  body: () => T,
  expected: ExpectedWarning | readonly ExpectedWarning[],
  description?: string,
): NowOrLater<T> {
  return assertWarnings('warningsLike(() => code(), [/text/])', exactly, body, expected, description);
}

/** Passes if `body` gives one warning for each pattern, in this order. It may give others too. */
export function warningsExist<T>(
  body: () => T,
  expected: ExpectedWarning | readonly ExpectedWarning[],
  description?: string,
): NowOrLater<T> {
  return assertWarnings('warningsExist(() => code(), [/text/])', amongOthers, body, expected, description);
}

/** Passes if `body` gives no warning. */
export function shouldntWarn<T>(body: () => T, description?: string): NowOrLater<T> {
  return assertWarnings('shouldntWarn(() => code())', exactly, body, [], description);
}

/** Passes if every warning of the test so far was captured by an assertion. In startup or shutdown, it checks the class. */
export function hadNoWarnings(description?: string): boolean {
  if (typeof description === 'function') {
    return record(needs('a description', description, 'hadNoWarnings(), or shouldntWarn(fn) for some code'), undefined);
  }
  const strays = strayWarnings(currentScope());
  return record(
    strays.length === 0
      ? undefined
      : { message: `expected no warnings, got ${count(strays)}`, got: formatValue(strays) },
    description,
  );
}
