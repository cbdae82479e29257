// A function that is put on the instance as `test_*` comes too late to be a test.
// A search of a class's text only rules it out. What fails it is a function on the real instance.
import { sourceOf } from '../compare/kinds.js';
import { UserError } from '../model/errors.js';
import type { Hook } from '../model/suite.js';
import { ownValue } from '../model/values.js';
import { placeOf } from './class-problems.js';
import type { Class } from './declarations.js';
import { layersOf } from './layers.js';

const MAY_ASSIGN = /\bthis(?:\.test_\w+\s*=\s*(?:async\b|function\b|\()|\[[^\]]*test_)/;
const OF_ANY_FUNCTION = new Set(['length', 'name', 'prototype', 'arguments', 'caller']);

/** Whether a class that has no test methods is worth starting, to see if it gives itself some. */
export function mayAssignTests(Class: Class): boolean {
  return layersOf(Class).some((layer) => MAY_ASSIGN.test(sourceOf(layer)));
}

function isAssignedTest(Class: Class, instance: object, name: string): boolean {
  const value = name.startsWith('test_') && !(name in Class.prototype) && ownValue(instance, name);
  // An application or a spy is a function too, but has members. A helper is named again where it is called.
  if (typeof value !== 'function' || Object.getOwnPropertyNames(value).some((key) => !OF_ANY_FUNCTION.has(key)))
    return false;
  const words = layersOf(Class).flatMap((layer) => sourceOf(layer).split(/[^\w$]+/));
  return words.indexOf(name) === words.lastIndexOf(name);
}

/** A hook for the end of a class, which fails it if its own hooks have assigned tests. */
export function assignedTestsCheck(Class: Class): Hook {
  const run = (subject: unknown): void => {
    const names = Object.keys(subject as object).filter((name) => isAssignedTest(Class, subject as object, name));
    if (names.length === 0) return;
    const advice = 'is assigned to the instance, so it never runs. Write it as a method, with @Each if it has cases.';
    throw new UserError(names.map((name) => `${Class.name}.${name} ${advice}`).join('\n'), placeOf(Class));
  };
  return { name: 'assigned tests', run };
}
