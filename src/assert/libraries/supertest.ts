import { currentScope, type Scope } from '../scope.js';
import { isCalledByTest } from './count.js';

type Callback = (this: unknown, error: unknown, response: unknown) => void;

interface Request {
  expect(...args: unknown[]): unknown;
  /** Runs the checks of all the `expect` calls, and gives the first failure to `done`. */
  assert(requestError: unknown, response: unknown, done?: Callback): void;
}

export interface Supertest {
  Test: { prototype: Request };
}

/** Counts each `.expect` of a request, once all of them have passed. */
export function countSupertest({ Test: { prototype } }: Supertest): void {
  const { expect, assert } = prototype;
  // The checks run when the response comes, and by then the stack does not show who wrote them.
  const authors = new WeakMap<Request, Scope[]>();
  prototype.expect = function (...args) {
    if (isCalledByTest()) authors.set(this, [...(authors.get(this) ?? []), currentScope()]);
    return expect.apply(this, args);
  };
  prototype.assert = function (requestError, response, done) {
    assert.call(this, requestError, response, (error, result) => {
      if (!error) for (const scope of authors.get(this) ?? []) scope.countLibraryCheck();
      authors.delete(this);
      done?.call(this, error, result);
    });
  };
}
