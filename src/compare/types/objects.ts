import { Mistake } from '../../model/errors.js';
import { briefly } from '../format.js';
import { nameWith } from './combinations.js';
import { kindOfValue, makeType } from './make-type.js';
import { isNot, type Problem } from './problem.js';
import { Ref } from './simple.js';
import type { Type } from './type.js';

export type Class<Instance = unknown> = abstract new (...args: never[]) => Instance;

export type InstanceOfAll<Classes> = Classes extends readonly [Class<infer First>, ...infer Rest]
  ? First & InstanceOfAll<Rest>
  : unknown;

/** The type of the values that are `related` to every one of the classes. */
export function typeOfClasses<T>(
  user: string,
  classes: readonly Class[],
  related: (value: unknown, kind: Class) => boolean,
): Type<T> {
  const names = classes.map((kind) => {
    if (typeof kind === 'function' && kind.prototype) return kind.name || 'an anonymous class';
    throw new Mistake(`${user} needs a class, but got ${briefly(kind)}.`);
  });
  return kindOfValue(nameWith(user, names), (value) => classes.every((kind) => related(value, kind)));
}

/** An instance of the class or of a subclass. With several classes, of them all. */
export function InstanceOf<Classes extends readonly Class[]>(...classes: Classes): Type<InstanceOfAll<Classes>> {
  return typeOfClasses('InstanceOf', classes, (value, kind) => value instanceof kind);
}

/** An object that has all of these methods, its own or inherited. */
export function HasMethods<const Names extends readonly (string | symbol)[]>(
  ...names: Names
): Type<Record<Names[number], (...args: unknown[]) => unknown>> {
  const labels = names.map((method) => {
    if (typeof method === 'string' || typeof method === 'symbol') return briefly(method);
    throw new Mistake(`HasMethods takes each name as an argument, but got ${briefly(method)}.`);
  });
  const name = nameWith('HasMethods', labels);
  const check = (value: unknown): Problem | undefined => {
    if (!Ref.is(value)) return isNot(value, name);
    const missing = names.filter((method) => typeof Reflect.get(value, method) !== 'function');
    if (missing.length === 0) return undefined;
    return { path: [], text: () => `${isNot(value, name).text()}: it lacks ${missing.map(String).join(', ')}` };
  };
  return makeType({ name, check });
}
