import { UserError } from '../model/errors.js';
import { didYouMean } from '../model/nearest.js';
import type { Uninferred } from '../model/uninferred.js';
import { isRef, ownValue } from '../model/values.js';
import { descriptorsOf, MemberControl, type Control, type Overrides } from './control.js';
import { memberName, mockedMembers, replaceMember } from './members.js';

function namesIn(target: object | null): string[] {
  if (target === null || target === Object.prototype) return [];
  return [...Object.getOwnPropertyNames(target), ...namesIn(Reflect.getPrototypeOf(target))];
}

function prototypeOf(target: object): object | null {
  return typeof target === 'function' && isRef(target.prototype) ? target.prototype : null;
}

function has(target: object, key: PropertyKey): boolean {
  return key in target || mockedMembers(target).includes(key);
}

/** Where a member is: for a class with no static member of that name, on its prototype. */
function holderOf(target: object, key: PropertyKey): object {
  const prototype = prototypeOf(target);
  // Every function has `name` and `toString`. For those keys, the user means the members of the instances.
  const isStatic = has(target, key) && !(key in Function.prototype);
  const isOfInstances =
    prototype && (namesIn(prototype).includes(key as string) || (has(prototype, key) && !(key in Object.prototype)));
  return !isStatic && isOfInstances ? prototype : target;
}

/** The members of an object; for a class, its static ones and then those of its instances. */
type TargetMembers<T> = T extends abstract new (...args: never[]) => infer Instance ? T & Omit<Instance, keyof T> : T;

function mustExist(target: object, key: PropertyKey): void {
  // Any name is a member of the environment, set or not.
  if (has(target, key) || target === process.env) return;
  const fix = didYouMean(String(key), [...namesIn(target), ...namesIn(prototypeOf(target))]);
  throw new UserError(`Cannot take over ${memberName(target, key)}: there is no such member.${fix}`);
}

/**
 * Replaces members of a real object, class or prototype until the test, class or block that calls it ends. A member
 * that is missing or frozen is an error.
 *
 * @example takeover(Math, { random: () => 0.5 });
 */
export function takeover<T extends object>(
  target: T,
  overrides: Uninferred<Overrides<TargetMembers<T>>> = {},
): Control<TargetMembers<T>> {
  if (!isRef(target)) {
    throw new UserError(`takeover needs an object or a class to work on, and got ${String(target)}.`);
  }
  if (ownValue(target, Symbol.toStringTag) === 'Module') {
    throw new UserError(
      'Cannot take over a module: its exports are read-only. Use mockModule, or take over its default export.',
    );
  }
  const control = new MemberControl<TargetMembers<T>>({
    replace(key, replacement) {
      const holder = holderOf(target, key);
      mustExist(holder, key);
      return replaceMember(holder, key, replacement);
    },
  });
  return control.change(descriptorsOf(overrides, 'takeover'));
}
