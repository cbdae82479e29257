import { makeType, typeRuleOf } from './make-type.js';
import { firstProblem, isNot, under, type TypeCheck, type TypeResult } from './problem.js';
import { isPlainObject } from './simple.js';
import type { Infer, Type, TypeLike } from './type.js';

function container<C>(
  name: string,
  isContainer: (value: unknown) => value is C,
  checkItems: (value: C, checkItem: TypeCheck) => TypeResult,
): Type<C> & ((item: TypeLike) => Type<never>) {
  const rule = (fullName: string, checkItem?: TypeCheck) => ({
    name: fullName,
    check: (value: unknown) =>
      isContainer(value) ? checkItem && checkItems(value, checkItem) : { ...isNot(value, fullName), wrongKind: true },
  });
  const withItems = (type: TypeLike): Type<never> => {
    const item = typeRuleOf(type, name);
    return makeType(rule(`${name}(${item.name})`, item.check));
  };
  return makeType<C, typeof withItems>(rule(name), withItems);
}

/** An array. `ArrayRef(T)` is one whose items are all of type `T`. */
export const ArrayRef: Type<unknown[]> & (<T extends TypeLike>(item: T) => Type<Infer<T>[]>) = container<unknown[]>(
  'ArrayRef',
  Array.isArray,
  (items, check) => firstProblem(items.length, (index) => under(index, check(items[index]))),
);

/** A plain object. `HashRef(T)` is one whose values are all of type `T`. */
export const HashRef: Type<Record<string, unknown>> &
  (<T extends TypeLike>(value: T) => Type<Record<string, Infer<T>>>) = container(
  'HashRef',
  isPlainObject,
  (object, check) => {
    const keys = Object.keys(object);
    return firstProblem(keys.length, (index) => under(keys[index]!, check(object[keys[index]!])));
  },
);
