import { types } from 'node:util';
import { MATCHING } from '../compare/engine.js';
import { matchingText } from '../compare/error-text.js';
import { deepProblem, type Problem } from '../compare/explain.js';
import { anyRuleOf } from '../compare/foreign-rule.js';
import { briefly } from '../compare/format.js';
import { isError, isObject, keysOf, nameOf } from '../compare/kinds.js';
import type { Matcher } from '../compare/matchers/make.js';
import { type AnyClass, canHaveInstances, superhashof } from '../compare/matchers/objects.js';
import { re } from '../compare/matchers/values.js';
import { asFunction, type Body, bodyProblem } from './body.js';
import { failureFromError, isErrorLike } from './failure.js';
import { needs, type NowOrLater, record, runCheck, unexpected, whenEnded } from './record.js';
import { withShortStacks } from './site.js';
import { ForwardingScope } from './forwarding-scope.js';
import { currentScope } from './scope.js';
import { tryCall, tryCallIn, type Completion } from './settle.js';

/** A pattern for the error's text, its class, a matcher or type, an equal error, or some of its properties. */
export type ExpectedError = RegExp | AnyClass | Matcher | object;

function isExpectation(expected: unknown): boolean {
  if (types.isRegExp(expected) || anyRuleOf(expected) || canHaveInstances(expected) || isError(expected)) return true;
  return isObject(expected) && !Array.isArray(expected) && keysOf(expected).length > 0;
}

function wantedText(expected: unknown): string {
  if (types.isRegExp(expected)) return `an error that matches ${briefly(expected)}`;
  return canHaveInstances(expected) && !anyRuleOf(expected)
    ? `an error of class ${nameOf(expected)}`
    : briefly(expected);
}

function asPattern(expected: unknown): unknown {
  if (anyRuleOf(expected) || isError(expected)) return expected;
  const entries = Object.entries(expected as object);
  return superhashof(
    Object.fromEntries(entries.map(([key, value]) => [key, types.isRegExp(value) ? re(value) : value])),
  );
}

function checkError(error: unknown, expected: unknown): Problem | undefined {
  const isSimple = types.isRegExp(expected) || (canHaveInstances(expected) && !anyRuleOf(expected));
  if (!isSimple) {
    const problem = deepProblem(error, asPattern(expected), MATCHING);
    return (
      problem && { ...problem, message: `the error differs: ${problem.message}`, causes: [failureFromError(error)] }
    );
  }
  const matches = types.isRegExp(expected) ? matchingText(error, expected) !== undefined : error instanceof expected;
  if (matches) return undefined;
  const cause = failureFromError(error);
  const got = isErrorLike(error) ? cause.message.split('\n', 1)[0] : briefly(error);
  return { message: `expected ${wantedText(expected)}, got ${got}`, ...(isErrorLike(error) && { causes: [cause] }) };
}

function nothingThrown(wanted: string, value: unknown): Problem {
  return {
    message: `expected ${wanted}, but nothing was thrown${value === undefined ? '' : `: it gave ${briefly(value)}`}`,
  };
}

function assertEnding<T>(
  body: unknown,
  usage: string,
  description: unknown,
  judge: (completion: Completion) => Problem | undefined,
): NowOrLater<T> {
  const problem = bodyProblem(body, usage, true);
  if (problem) return record(problem, description) as never;
  return whenEnded(withShortStacks(tryCall, asFunction(body)), (completion, site) =>
    record(judge(completion), description, site),
  ) as never;
}

/**
 * Passes if `body` throws, or rejects with, an error that is as expected. A pattern is tried on the error's message and on
 * its whole text, `TypeError: message`.
 */
export function throwsOk<T>(body: Body<T>, expected: ExpectedError, description?: string): NowOrLater<T> {
  return assertEnding(body, 'throwsOk(() => code(), /message/)', description, (completion) => {
    if (!isExpectation(expected)) {
      const usage = 'throwsOk(fn, /message/), throwsOk(fn, code((error) => ...)), or diesOk(fn) for any error';
      return needs('a pattern, a class or a matcher', expected, usage);
    }
    return completion.threw
      ? runCheck(checkError, completion.error, expected)
      : nothingThrown(wantedText(expected), completion.value);
  });
}

/** Passes if `body` throws or rejects, with anything at all. */
export function diesOk<T>(body: Body<T>, description?: string): NowOrLater<T> {
  return assertEnding(body, 'diesOk(() => code())', description, (completion) => {
    // Taken for a description, an expected error would never be checked.
    if (isExpectation(description)) return needs('a description', description, 'diesOk(fn), or throwsOk(fn, expected)');
    return completion.threw ? undefined : nothingThrown('an error', completion.value);
  });
}

/** Passes if `body` neither throws nor rejects. */
export function livesOk<T>(body: Body<T>, description?: string): NowOrLater<T> {
  return assertEnding(body, 'livesOk(() => code())', description, (completion) =>
    completion.threw ? unexpected('expected no error', completion.error) : undefined,
  );
}

/** Runs `body`, whose assertions count as usual. If it throws, that is one failed assertion and the test continues. */
export function livesAnd<T>(body: () => T, description?: string): NowOrLater<T> {
  const problem = bodyProblem(body, 'livesAnd(() => is(code(), expected))');
  if (problem) return record(problem, description) as never;
  const scope = new ForwardingScope(currentScope(), (entry) =>
    entry.kind === 'assertion' && entry.passed && entry.name === undefined ? { ...entry, name: description } : entry,
  );
  return whenEnded(tryCallIn(scope, body), (completion, site) =>
    completion.threw ? record(unexpected('expected no error', completion.error), description, site) : !scope.failed,
  ) as never;
}

/**
 * What `body` throws or rejects with, or `undefined` if it does neither. It is not an assertion. A falsy value is returned
 * as the `cause` of an error, so that it cannot be mistaken for success.
 */
export function exception<T>(body: Body<T>): NowOrLater<T, unknown> {
  const problem = bodyProblem(body, 'exception(() => code())', true);
  if (problem) return void record(problem, undefined) as never;
  return whenEnded(tryCall(asFunction(body)), (completion) => {
    if (!completion.threw) return undefined;
    return completion.error || new Error(`threw ${briefly(completion.error)}`, { cause: completion.error });
  }) as never;
}
