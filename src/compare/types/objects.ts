import { UserError } from '../../model/errors.js';
import { itemsIn, type ItemsOf, type SpreadOrList } from '../../model/spread.js';
import { briefly } from '../format.js';
import { isInstance } from '../matchers/objects.js';
import { nameWith } from './combinations.js';
import { kindOfValue, makeType } from './make-type.js';
import { isNot, type TypeProblem } from './problem.js';
import { Ref } from './simple.js';
import type { Type } from './type.js';

export type Class<Instance = unknown> = abstract new (...args: never[]) => Instance;

export type InstanceOfAll<Classes> = Classes extends readonly [infer First, ...infer Rest]
  ? (First extends Class<infer Instance> ? Instance : object) & InstanceOfAll<Rest>
  : unknown;

/** The type of the values that are `related` to every one of the classes. */
export function typeOfClasses<T>(
  user: string,
  classes: readonly (Class | string)[],
  related: (value: unknown, kind: Class | string) => boolean,
): Type<T> {
  const names = classes.map((kind) => {
    if (typeof kind === 'string' && kind !== '') return kind;
    if (typeof kind === 'function' && kind.prototype) return kind.name || 'an anonymous class';
    throw new UserError(`${user} needs a class, but got ${briefly(kind)}.`);
  });
  return kindOfValue(nameWith(user, names), (value) => classes.every((kind) => related(value, kind)));
}

/** An instance of the class, which may be given by name, or of a subclass. With several classes, it must be an instance of each. */
export function InstanceOf<const Classes extends SpreadOrList<Class | string>>(
  ...classes: Classes
): Type<InstanceOfAll<ItemsOf<Classes>>> {
  return typeOfClasses('InstanceOf', itemsIn<Class | string>(classes), isInstance);
}

/** An object that has all of these methods, its own or inherited. */
export function HasMethods<const Names extends SpreadOrList<string | symbol>>(
  ...given: Names
): Type<Record<ItemsOf<Names>[number] & PropertyKey, (...args: unknown[]) => unknown>> {
  const names = itemsIn<string | symbol>(given);
  const labels = names.map((method) => {
    if (typeof method === 'string' || typeof method === 'symbol') return briefly(method);
    throw new UserError(`HasMethods takes the names of methods, but got ${briefly(method)}.`);
  });
  const name = nameWith('HasMethods', labels);
  const check = (value: unknown): TypeProblem | undefined => {
    if (!Ref.is(value)) return isNot(value, name);
    const missing = names.filter((method) => typeof Reflect.get(value, method) !== 'function');
    if (missing.length === 0) return undefined;
    return { path: [], text: () => `${isNot(value, name).text()}: it lacks ${missing.map(String).join(', ')}` };
  };
  return makeType({ name, check });
}
