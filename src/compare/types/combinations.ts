import { UserError } from '../../model/errors.js';
import { andThen } from '../../model/maybe-async.js';
import { itemsIn, type ItemsOf, type SpreadOrList } from '../../model/spread.js';
import { isRef } from '../../model/values.js';
import { briefly } from '../format.js';
import { makeType, typeRuleOf, type TypeRule } from './make-type.js';
import { firstProblem, isNot, type TypeResult } from './problem.js';
import { isPlainObject, Undef } from './simple.js';
import type { Infer, Type, TypeLike } from './type.js';

type InferAll<Types> = Types extends readonly [infer First extends TypeLike, ...infer Rest]
  ? Infer<First> & InferAll<Rest>
  : unknown;

/** `AnyOf(Int, Str)`. An empty list is refused, as its type would accept everything or nothing. */
export function nameWith(name: string, parameters: readonly string[]): string {
  if (parameters.length === 0) throw new UserError(`${name}() needs at least one argument.`);
  return `${name}(${parameters.join(', ')})`;
}

function rulesOf(user: string, types: readonly TypeLike[]): { name: string; rules: TypeRule[] } {
  const rules = types.map((type) => typeRuleOf(type, user));
  const names = rules.map((rule) => rule.name);
  return { name: nameWith(user, names), rules };
}

/** A `T`, `undefined` or `null`. */
export function Maybe<T extends TypeLike>(type: T): Type<Infer<T> | undefined | null> {
  const { name, check } = typeRuleOf(type, 'Maybe');
  return makeType({
    name: `Maybe(${name})`,
    check: (value) => (Undef.is(value) ? undefined : check(value)),
    alternatives: [Undef, type],
  });
}

/** A value of at least one of the types. */
export function AnyOf<const Types extends SpreadOrList<TypeLike>>(
  ...given: Types
): Type<Infer<Extract<ItemsOf<Types>[number], TypeLike>>> {
  const types = itemsIn<TypeLike>(given);
  const { name, rules } = rulesOf('AnyOf', types);
  const check = (value: unknown, index = 0): TypeResult =>
    index === rules.length
      ? isNot(value, name)
      : andThen(rules[index]!.check(value), (problem) => problem && check(value, index + 1));
  return makeType({ name, check: (value) => check(value), alternatives: types });
}

/** A value of all of the types at once. */
export function AllOf<const Types extends SpreadOrList<TypeLike>>(...types: Types): Type<InferAll<ItemsOf<Types>>> {
  const { name, rules } = rulesOf('AllOf', itemsIn<TypeLike>(types));
  return makeType({ name, check: (value) => firstProblem(rules.length, (index) => rules[index]!.check(value)) });
}

type Literal = string | number | boolean | bigint | symbol | null | undefined;

/** The values of a TypeScript enum, without the names that a numeric one maps its values back to. */
function membersOf(members: Record<string, unknown>): unknown[] {
  const isReverse = ([key, value]: [string, unknown]): boolean =>
    typeof value === 'string' && members[value] === Number(key);
  return Object.entries(members).flatMap((entry) => (isReverse(entry) ? [] : [entry[1]]));
}

/** One of the values: `Enum('red', 'green')` has the static type `'red' | 'green'`. */
export function Enum<const Values extends SpreadOrList<Literal>>(...values: Values): Type<ItemsOf<Values>[number]>;
/** One of the members of a TypeScript enum. */
export function Enum<Members extends Record<string, string | number>>(members: Members): Type<Members[keyof Members]>;
export function Enum(...given: unknown[]): Type {
  const values = given.length === 1 && isPlainObject(given[0]) ? membersOf(given[0]) : itemsIn(given);
  const object = values.find((value) => isRef(value));
  if (object) throw new UserError(`Enum takes strings, numbers and other primitives, but got ${briefly(object)}.`);
  const names = values.map((value) => briefly(value));
  const name = nameWith('Enum', names);
  const members = new Set<unknown>(values);
  return makeType({ name, check: (value) => (members.has(value) ? undefined : isNot(value, name)) });
}
