// The `isa` option of `@Has` and `@Fixture`.
import { failureFromError } from '../assert/failure.js';
import { currentScope } from '../assert/scope.js';
import { briefly } from '../compare/format.js';
import { isTypeLike, problemWith, type TypeLike } from '../compare/types/check.js';
import { makeType } from '../compare/types/make-type.js';
import { andThen, orElse } from '../model/maybe-async.js';
import { isThenable } from '../model/originals.js';
import { where } from '../model/schema.js';

/** A function that returns whether a value is acceptable. It may also throw to refuse one. */
export type Predicate = { test(value: unknown): unknown }['test'];

export const ISA = where(
  'a type from testsfor/types, a Standard Schema, a class or a predicate',
  (isa) => isTypeLike(isa) || typeof isa === 'function',
);

function typeFromPredicate(test: Predicate): TypeLike {
  const name = test.name && test.name !== 'isa' ? test.name : 'its isa';
  const verdictOn = (value: unknown): unknown => {
    const refusal = (reason: string): object => ({ path: [], text: () => `${briefly(value)} fails ${name}${reason}` });
    const conclude = (answer: unknown): object | undefined =>
      answer ? undefined : refusal(answer === undefined ? ', which must return true to accept a value' : '');
    // A constructor that is not written as a class looks like any other function.
    const ask = (): unknown => (Boolean(test.prototype) && value instanceof test) || test(value);
    return orElse(
      () => andThen(ask(), conclude),
      (error) => refusal(`: ${error instanceof Error ? error.message : briefly(error)}`),
    );
  };
  return makeType({ name: test.name, check: verdictOn as never });
}

export function typeFromIsa(isa: TypeLike | Predicate | undefined): TypeLike | undefined {
  return isa === undefined || isTypeLike(isa) ? isa : typeFromPredicate(isa);
}

/** Throws from `setter`'s caller if the value has the wrong type. An async schema fails the test when it answers. */
export function checkAssignment(isa: TypeLike, value: unknown, name: string, setter: Function): void {
  const problem = problemWith(isa, value, name);
  if (problem === undefined) return;
  const error = new TypeError(isThenable(problem) ? `${name} was assigned a wrong value` : problem);
  Error.captureStackTrace(error, setter);
  if (!isThenable(problem)) throw error;
  const scope = currentScope();
  const fail = (reason: unknown): void => {
    if (reason) scope.record({ kind: 'error', failure: { ...failureFromError(error), message: String(reason) } });
  };
  scope.pending.push(problem.then(fail, fail));
}

/** Makes a field check each value that is assigned to it. */
export function guardField(instance: object, name: string, isa: TypeLike): void {
  const own = Object.getOwnPropertyDescriptor(instance, name);
  if (own ? !own.writable : name in instance) return;
  let value: unknown = own?.value;
  const set = (assigned: unknown): void => {
    checkAssignment(isa, assigned, name, set);
    value = assigned;
  };
  Reflect.defineProperty(instance, name, { get: () => value, set, enumerable: true, configurable: true });
}
