import type { Class } from '../define/declarations.js';
import { composedRoles } from '../define/layers.js';
import { ownValue } from '../model/values.js';

/** Whether it is written as a class, is built in, or is a constructor function with methods or a parent. */
export function isClass(value: unknown): value is Class {
  if (typeof value !== 'function') return false;
  const { value: prototype, writable } = Reflect.getOwnPropertyDescriptor(value, 'prototype') ?? {};
  if (Object(prototype) !== prototype || /Generator/.test(ownTag(Object.getPrototypeOf(value)))) return false;
  const hasMembers = Reflect.ownKeys(prototype).some((key) => key !== 'constructor');
  return !writable || hasMembers || Object.getPrototypeOf(prototype) !== Object.prototype;
}

function ownTag(object: object | null): string {
  const tag = object && ownValue(object, Symbol.toStringTag);
  return typeof tag === 'string' ? tag : '';
}

export function isModule(value: object): boolean {
  return ownTag(value) === 'Module' || ownValue(value, '__esModule') === true;
}

/** The object, then its prototypes, without `Object.prototype` and `Function.prototype`. */
export function chainOf(object: object | null): object[] {
  if (object === null || object === Object.prototype || object === Function.prototype) return [];
  return [object, ...chainOf(Reflect.getPrototypeOf(object))];
}

/** The class whose prototype this is. */
export function classOwning(prototype: object): Class | undefined {
  const owner = ownValue(prototype, 'constructor');
  return typeof owner === 'function' && ownValue(owner, 'prototype') === prototype ? (owner as Class) : undefined;
}

/** A class or function's name. The class that `with` makes has none. */
export function nameOf(named: object): string | undefined {
  const name = composedRoles(named as Class) ? undefined : ownValue(named, 'name');
  return typeof name === 'string' && name !== '' ? name : undefined;
}
