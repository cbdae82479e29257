// A "layer" is one of the user's classes or roles that make up a test class.
import { ownValue } from '../model/values.js';
import { infoOf, memberMarks, restoreMarks, unwrapped, type Class, type Marks, type Method } from './declarations.js';
import { TestBase } from './test-base.js';

/** The roles that were given to `with`, when it made this class. */
export function composedRoles(Class: Class): readonly Class[] | undefined {
  return infoOf(Class).roles;
}

function findLayers(Class: Class): readonly Class[] {
  restoreMarks(Class);
  if (unwrapped(Class) !== Class) return layersOf(unwrapped(Class));
  const Parent: Class = Object.getPrototypeOf(Class);
  if (Parent === TestBase || Class === TestBase) return [];
  const inherited = Parent.prototype ? layersOf(Parent) : [];
  const roles = composedRoles(Class);
  return roles ? [...new Set([...inherited, ...roles.flatMap(layersOf)])] : [...inherited, Class];
}

/** Each layer once: parents first, and the class itself last. */
export function layersOf(Class: Class): readonly Class[] {
  return (infoOf(Class).layers ??= findLayers(Class));
}

/** The names of the methods and accessors that a layer declares, in order. */
export function ownNames(layer: Class): string[] {
  return Object.getOwnPropertyNames(layer.prototype).filter((name) => name !== 'constructor');
}

/** A layer's own method of that name. It never calls a getter. */
export function ownMethod(layer: Class, name: string): Method | undefined {
  const value = ownValue(layer.prototype, name);
  return typeof value === 'function' ? (value as Method) : undefined;
}

/** Every decorated member of a class's layers, parents' first. */
export function markedMembers(Class: Class): { layer: Class; name: string; marks: Marks }[] {
  return layersOf(Class).flatMap((layer) => [...memberMarks(layer)].map(([name, marks]) => ({ layer, name, marks })));
}

/** A static member of a class, or else of the last of its roles that has one. */
export function staticOf(Class: Class, name: string): unknown {
  return Reflect.get(name in Class ? Class : (layersOf(Class).findLast((layer) => name in layer) ?? Class), name);
}
