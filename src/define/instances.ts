import { briefly } from '../compare/format.js';
import { asName, descriptionIn, nameByDescription } from '../data/case-names.js';
import { DataFiles } from '../data/data-files.js';
import { UserError } from '../model/errors.js';
import type { Place } from '../model/result.js';
import type { Class } from './declarations.js';
import { computedDescription, computesDescription } from './description.js';
import { argumentTypesOf } from './has.js';
import { staticOf } from './layers.js';

/** One run of a class. */
export interface Instance {
  name: string;
  args?: object;
  /** The data file and line that it came from. */
  place?: Place;
  /** A thrown value, which fails this instance alone. */
  problem?: unknown;
}

const isIterable = (value: unknown): value is Iterable<unknown> =>
  typeof value === 'object' && value !== null && Symbol.iterator in value;

const hasNamedValues = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !isIterable(value);

function instanceFrom(name: string, args: unknown): Instance {
  if (hasNamedValues(args)) return { name, args };
  return { name, problem: new UserError(`An instance is an object of arguments, not ${briefly(args)}.`) };
}

/** Lets the class name the instances that have no name of their own. */
async function withComputedNames(Class: Class, instances: Instance[]): Promise<Instance[]> {
  if (!computesDescription(Class)) return instances;
  const unnamed = instances.filter(({ args }) => args && !descriptionIn(args));
  const descriptions: string[] = [];
  for (const instance of unnamed) {
    const fail = (problem: unknown): void => void Object.assign(instance, { args: undefined, problem });
    descriptions.push(asName(await computedDescription(Class, instance.args!).catch(fail)));
  }
  nameByDescription(unnamed, descriptions);
  return instances;
}

/** Reads `static instances`, which may call the user's code. */
export async function instancesOf(Class: Class): Promise<Instance[]> {
  const declared = staticOf(Class, 'instances');
  const given: unknown = await (typeof declared === 'function' ? declared.call(Class) : declared);
  if (given instanceof Map) return Array.from(given, ([name, args]) => instanceFrom(String(name), args));
  if (given instanceof DataFiles) return withComputedNames(Class, await given.load(argumentTypesOf(Class)));
  if (isIterable(given)) {
    const numbered = Array.from(given, (args, index) => instanceFrom(`instance ${index + 1}`, args));
    return withComputedNames(Class, nameByDescription(numbered));
  }
  if (hasNamedValues(given)) return Object.entries(given).map(([name, args]) => instanceFrom(name, args));
  throw new UserError(
    `${Class.name}.instances is ${briefly(given)}. Make it an object of named arguments, a list of them, or dataFiles(...).`,
  );
}
