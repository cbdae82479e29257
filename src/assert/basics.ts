import { isDeepStrictEqual } from 'node:util';
import { explainUnequal } from '../compare/explain.js';
import { briefly } from '../compare/format.js';
import { assertValues, type Check, type NowOrLater, record, whenEnded } from './record.js';
import { currentScope } from './scope.js';
import { attempt } from './settle.js';

const check =
  (test: (got: never, expected: never) => boolean): Check =>
  (got, expected) =>
    test(got as never, expected as never) ? undefined : explainUnequal(got, expected);
const assertion =
  (test: (got: never, expected: never) => boolean) =>
  <T>(got: T, expected: unknown, description?: string): NowOrLater<T> =>
    assertValues(check(test), got, expected, description);

export const ok = <T>(got: T, description?: string): NowOrLater<T> =>
  assertValues(check(Boolean), got, true, description);
export const is = assertion(Object.is);
export const isnt = assertion((a, b) => !Object.is(a, b));
export const like = assertion((a: string, b: RegExp) => a.search(b) >= 0);
export const unlike = assertion((a: string, b: RegExp) => a.search(b) < 0);
export const isDeeply = assertion(isDeepStrictEqual);
export const isaOk = assertion((a: object, b: typeof Object) => a instanceof b);
export const pass = (description?: string): boolean => record(undefined, description);
export const fail = (description?: string): boolean => record({ message: 'fail() was called' }, description);
export const diag = (text: string): void => currentScope().record({ kind: 'diag', text });
export const note = (text: string): void => currentScope().record({ kind: 'note', text });
export const throwsOk = (body: unknown, expected: RegExp | typeof Error, description?: string): unknown =>
  whenEnded(attempt(typeof body === 'function' ? (body as () => unknown) : () => body), (ending, site) => {
    const matches =
      ending.threw &&
      (expected instanceof RegExp ? String(ending.error).search(expected) >= 0 : ending.error instanceof expected);
    return record(matches ? undefined : { message: `expected ${briefly(expected)} to be thrown` }, description, site);
  });
