import { failureAt } from '../assert/failure.js';
import { hasImported } from '../load/modules/graph.js';
import { usesOf } from '../load/outline.js';
import type { Failure } from '../model/result.js';

export const NODE_TEST_ADVICE = `whose tests and hooks are not part of this run. Import describe, it and the hooks from 'testsfor/spec'.`;

const DECLARES = /^(?:default|test|it|describe|suite|before|after|beforeEach|afterEach|only|skip|todo)$/;

/** Node would run such tests and hooks by itself, and their failures would not reach the verdict. */
export function nodeTestCallsIn(file: string): Failure[] {
  if (!hasImported(file, 'node:test')) return [];
  const calls = usesOf(file).nodeTestCalls.filter(({ path }) => path.every((name) => DECLARES.test(name)));
  return calls
    .filter(({ text }, index) => calls.findIndex((other) => other.text.split('.')[0] === text.split('.')[0]) === index)
    .map(({ text, line }) => {
      const message = `${text} comes from node:test, ${NODE_TEST_ADVICE}`;
      return failureAt(message, { file, line });
    });
}
