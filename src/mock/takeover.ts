import { Mistake } from '../model/errors.js';
import { didYouMean } from '../model/nearest.js';
import type { Uninferred } from '../model/uninferred.js';
import { descriptorsOf, isObject, MemberControl, type Control, type Overrides } from './control.js';
import { memberName, mockedMembers, replaceMember, targetName } from './members.js';

function namesIn(target: object | null): string[] {
  if (target === null || target === Object.prototype) return [];
  return [...Object.getOwnPropertyNames(target), ...namesIn(Reflect.getPrototypeOf(target))];
}

function mustExist(target: object, key: PropertyKey): void {
  // Any name is a member of the environment, set or not.
  if (key in target || target === process.env || mockedMembers(target).includes(key)) return;
  const isOnPrototype = typeof target === 'function' && key in (target.prototype ?? {});
  const fix = isOnPrototype
    ? ` Its instances have one: take over ${targetName(target)}.prototype.`
    : didYouMean(String(key), namesIn(target));
  throw new Mistake(`Cannot take over ${memberName(target, key)}: there is no such member.${fix}`);
}

/**
 * Replaces members of a real object, class or prototype until the test, class or block that calls it ends. A member
 * that is missing or frozen is an error.
 *
 * @example takeover(Math, { random: () => 0.5 });
 */
export function takeover<T extends object>(target: T, overrides: Uninferred<Overrides<T>> = {}): Control<T> {
  if (!isObject(target)) {
    throw new Mistake(`takeover needs an object or a class to work on, and got ${String(target)}.`);
  }
  if (Reflect.getOwnPropertyDescriptor(target, Symbol.toStringTag)?.value === 'Module') {
    throw new Mistake(
      'Cannot take over a module: its exports are read-only. Use mockModule, or take over its default export.',
    );
  }
  const control = new MemberControl<T>({
    replace(key, replacement) {
      mustExist(target, key);
      return replaceMember(target, key, replacement);
    },
  });
  return control.change(descriptorsOf(overrides, 'takeover'));
}
