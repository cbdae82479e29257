import { ownValue } from '../model/values.js';
import { memberMarks, returnMarks, unwrapped, type Class, type Marks } from './declarations.js';
import { TestBase } from './test-base.js';

// The classes that `with` makes declare nothing themselves: each stands for its roles.
const compositions = new WeakMap<Class, readonly Class[]>();
const knownLayers = new WeakMap<Class, readonly Class[]>();

export function noteComposition(Composed: Class, roles: readonly Class[]): void {
  compositions.set(Composed, roles);
}

/** The roles that were given to `with`, when it made this class. */
export function composedRoles(Class: Class): readonly Class[] | undefined {
  return compositions.get(Class);
}

function findLayers(Class: Class): readonly Class[] {
  returnMarks(Class);
  if (unwrapped(Class) !== Class) return layersOf(unwrapped(Class));
  const Parent: Class = Object.getPrototypeOf(Class);
  if (Parent === TestBase || Class === TestBase) return [];
  const inherited = Parent.prototype ? layersOf(Parent) : [];
  const roles = compositions.get(Class);
  return roles ? [...new Set([...inherited, ...roles.flatMap(layersOf)])] : [...inherited, Class];
}

/** Every class and role of the user's that makes up a class, each once, parents first and the class itself last. */
export function layersOf(Class: Class): readonly Class[] {
  let layers = knownLayers.get(Class);
  if (!layers) knownLayers.set(Class, (layers = findLayers(Class)));
  return layers;
}

/** The names of the methods and accessors that a layer declares, in order. */
export function ownNames(layer: Class): string[] {
  return Object.getOwnPropertyNames(layer.prototype).filter((name) => name !== 'constructor');
}

/** A layer's own method of that name. It never calls a getter. */
export function ownMethod(layer: Class, name: string): ((...args: unknown[]) => unknown) | undefined {
  const value = ownValue(layer.prototype, name);
  return typeof value === 'function' ? (value as (...args: unknown[]) => unknown) : undefined;
}

/** Every decorated member of a class's layers, parents' first. */
export function markedMembers(Class: Class): { layer: Class; name: string; marks: Marks }[] {
  return layersOf(Class).flatMap((layer) => [...memberMarks(layer)].map(([name, marks]) => ({ layer, name, marks })));
}

/** A static member of a class, or else of the last of its roles that has one. */
export function staticOf(Class: Class, name: string): unknown {
  return Reflect.get(name in Class ? Class : (layersOf(Class).findLast((layer) => name in layer) ?? Class), name);
}
