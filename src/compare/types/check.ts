import { andThen } from '../../model/maybe-async.js';
import { Maybe } from './combinations.js';
import { ArrayRef } from './containers.js';
import { kindOfValue, typeRuleOf } from './make-type.js';
import { InstanceOf, type Class } from './objects.js';
import { describeProblem } from './problem.js';
import { Bool, CodeRef, Num, Str } from './simple.js';
import type { TypeLike } from './type.js';

export { isTypeLike } from './make-type.js';
export type { TypeLike } from './type.js';

/** What is wrong with the value called `name`, as in `sizes[1]: 'two' is not an Int`. */
export function problemWith(
  type: TypeLike,
  value: unknown,
  name: string,
): string | undefined | Promise<string | undefined> {
  return andThen(typeRuleOf(type).check(value), (problem) => problem && describeProblem(problem, name));
}

export function optional(type: TypeLike): TypeLike {
  return Maybe(type);
}

// `Object` is what the compiler emits for interfaces, unions and whatever else it cannot name.
const DECLARED = new Map<unknown, TypeLike | undefined>([
  [String, Str],
  [Number, Num],
  [Boolean, Bool],
  [Array, ArrayRef],
  [Function, CodeRef],
  [BigInt, kindOfValue('bigint', (value) => typeof value === 'bigint')],
  [Symbol, kindOfValue('symbol', (value) => typeof value === 'symbol')],
  [Object, undefined],
]);

/** The type that a field's `design:type` metadata describes, if any. */
export function typeForDeclared(designType: unknown): TypeLike | undefined {
  if (DECLARED.has(designType)) return DECLARED.get(designType);
  return typeof designType === 'function' && designType.prototype ? InstanceOf(designType as Class) : undefined;
}
