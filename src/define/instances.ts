import { briefly } from '../compare/format.js';
import { asName, descriptionIn, nameByDescription } from '../data/case-names.js';
import { UserError } from '../model/errors.js';
import { readCases, type Case } from './cases.js';
import type { Class } from './declarations.js';
import { computedDescription, computesDescription } from './description.js';
import { argumentTypesOf } from './has.js';
import { staticOf } from './layers.js';

/** One run of a class. */
export interface Instance extends Case {
  args?: object;
}

function instanceFrom(one: Case): Instance {
  const { name, args } = one;
  if ('problem' in one || (typeof args === 'object' && args !== null && !(Symbol.iterator in args)))
    return one as Instance;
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
  const reading = { label: `${Class.name}.instances`, noun: 'instance', fields: argumentTypesOf(Class) };
  const { cases, areNamed } = await readCases(staticOf(Class, 'instances'), Class, reading);
  const instances = cases.map(instanceFrom);
  return areNamed ? instances : withComputedNames(Class, instances);
}
