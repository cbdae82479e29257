// Changes to one file's instance of vitest's `expect`.
import { isPromise } from 'node:util/types';
import { currentScope, startingScope } from '../../assert/scope.js';
import type { TaskRunner, VitestApi } from './types.js';

/** Tells the running test that it has asserted. chai sees most checks, and `expect` counts the calls for the others. */
export function countChecks({ chai, expect }: VitestApi, runner: TaskRunner): void {
  const { prototype } = chai.Assertion;
  const { assert } = prototype;
  const { onAfterTryTask } = runner;
  prototype.assert = function (...args) {
    const result = assert.apply(this, args);
    startingScope()?.countLibraryCheck();
    return result;
  };
  runner.onAfterTryTask = function (test, ...rest) {
    const scope = currentScope();
    const states = [expect, ...(test.context._local ? [test.context.expect] : [])].map((each) => each.getState());
    if (scope.assertions === 0 && states.some(({ assertionCalls }) => assertionCalls > 0)) scope.countLibraryCheck();
    return onAfterTryTask.call(this, test, ...rest);
  };
}

const hasAsyncContext = (value: unknown): value is object =>
  isPromise(value) && Object.getOwnPropertySymbols(value).length > 0;

const withoutSymbols = (promise: object): object =>
  Object.assign(Object.create(Object.getPrototypeOf(promise)), Object.fromEntries(Object.entries(promise)));

/** Following a test's async work can put symbols on every promise. vitest would compare and print them. */
export function hideAsyncContext({ expect }: VitestApi): void {
  expect.addEqualityTesters([
    function (this: { equals(...args: unknown[]): boolean }, a: unknown, b: unknown, testers: unknown) {
      if (a === b || !hasAsyncContext(a) || !hasAsyncContext(b)) return undefined;
      return this.equals(withoutSymbols(a), withoutSymbols(b), testers);
    },
  ]);
  expect.addSnapshotSerializer({
    test: hasAsyncContext,
    serialize: (promise: object, ...rest: unknown[]) => (rest.pop() as Function)(withoutSymbols(promise), ...rest),
  });
}
