import { syncBuiltin } from '../load/modules/foreign.js';
import { UserError } from '../model/errors.js';
import { ownValue } from '../model/values.js';
import { holdMock } from './hold.js';
import { MockStack } from './mock-stack.js';
import { boundStorageMethod, onStoragePrototype } from './storage.js';

// Saved now, because tests may mock them.
const { defineProperty, deleteProperty, getOwnPropertyDescriptor, getPrototypeOf } = Reflect;

/** `undefined` removes the member. */
export type Replacement = PropertyDescriptor | undefined;

interface Slot {
  original: PropertyDescriptor | undefined;
  layers: MockStack<Replacement>;
}

const slots = new WeakMap<object, Map<PropertyKey, Slot>>();

/** How a message names an object: `Math`, `Mailer.prototype`, `(Mailer instance)`. */
function targetName(target: object): string {
  if (target === globalThis) return 'globalThis';
  if (target === process.env) return 'process.env';
  if (typeof target === 'function') return String(ownValue(target, 'name') || '(function)');
  const tag = ownValue(target, Symbol.toStringTag);
  const owner = ownValue(target, 'constructor');
  if (typeof owner === 'function' && owner.prototype === target) return `${targetName(owner)}.prototype`;
  if (typeof tag === 'string') return tag;
  const maker = ownValue(getPrototypeOf(target) ?? {}, 'constructor');
  return typeof maker === 'function' && maker !== Object ? `(${targetName(maker)} instance)` : '(object)';
}

export function memberName(target: object, key: PropertyKey): string {
  return `${targetName(target)}${typeof key === 'symbol' ? `[${key.toString()}]` : `.${key}`}`;
}

// Object.keys and the like should see the mock as they saw the original.
function descriptorFor(target: object, key: PropertyKey, original: Replacement, wanted: Replacement): Replacement {
  const inherited = key in (getPrototypeOf(target) ?? {});
  if (target === process.env && wanted?.value === undefined) return undefined;
  if (!wanted && !inherited && original?.configurable !== false) return undefined;
  const configurable = original?.configurable ?? true;
  const enumerable = original?.enumerable ?? (!inherited && wanted?.enumerable !== false);
  if (wanted?.get || wanted?.set) return { ...wanted, configurable, enumerable };
  return { value: wanted?.value, writable: true, configurable, enumerable };
}

function put(target: object, key: PropertyKey, descriptor: Replacement): boolean {
  const isDone = descriptor ? defineProperty(target, key, descriptor) : deleteProperty(target, key);
  // Otherwise `import { readFile } from 'node:fs'` would keep what it had.
  if (isDone) syncBuiltin(target);
  return isDone;
}

function refusal(target: object, key: PropertyKey): UserError {
  const cannot = `Cannot take over ${memberName(target, key)}`;
  let cause = 'the member is not configurable';
  if (!Object.isExtensible(target)) cause = `the object is ${Object.isFrozen(target) ? 'frozen' : 'not extensible'}`;
  return new UserError(`${cannot}: ${cause}. Give the code under test a mockObject in its place.`);
}

function newSlot(target: object, key: PropertyKey): Slot {
  const original = getOwnPropertyDescriptor(target, key) ?? boundStorageMethod(target, key);
  const name = memberName(target, key);
  const layers = new MockStack<Replacement>(name, (newest) => {
    if (newest) {
      if (!put(target, key, descriptorFor(target, key, original, newest.value))) throw refusal(target, key);
      return;
    }
    slots.get(target)!.delete(key);
    if (!put(target, key, original)) {
      throw new UserError(
        `Cannot restore ${name}: it was frozen while it was mocked, so later tests will see the mock.`,
      );
    }
  });
  return { original, layers };
}

/** Replaces one member until the current test, class or block ends, or until the returned function is called. */
export function replaceMember(target: object, key: PropertyKey, replacement: Replacement): () => void {
  const [prototype, getter] = onStoragePrototype(target, key, replacement) ?? [];
  if (prototype) return replaceMember(prototype, key, getter);
  return holdMock(() => {
    const ofTarget = slots.get(target) ?? new Map<PropertyKey, Slot>();
    const slot = ofTarget.get(key) ?? newSlot(target, key);
    const undo = slot.layers.add(replacement);
    slots.set(target, ofTarget.set(key, slot));
    return undo;
  });
}

/** The members of `target` itself that a mock has replaced or taken away. */
export function mockedMembers(target: object): PropertyKey[] {
  return [...(slots.get(target)?.keys() ?? [])];
}
