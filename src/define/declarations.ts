import type { TypeLike } from '../compare/types/check.js';
import type { Requirements } from '../model/suite.js';

/** Any class, abstract ones included. */
export type Class<T = object> = (abstract new (...args: never[]) => T) & { prototype: T };

export type Method = (this: unknown, ...args: unknown[]) => unknown;

export interface Modifier {
  kind: 'before' | 'after' | 'around';
  /** The name of the method or hook that it wraps. */
  target: string;
}

/** What decorators say of one member, or of a class itself. */
export interface Marks {
  test?: boolean;
  top?: boolean;
  /** As written, with any `+` and `-`. */
  tags?: string[];
  skip?: string;
  todo?: string;
  timeout?: number;
  retries?: number;
  requires?: Requirements[];
  modifiers?: Modifier[];
  fixture?: { scope: 'test' | 'class' | 'run'; isa: TypeLike | undefined };
  has?: { isa: TypeLike | undefined; required: boolean };
  /** Wrong uses of decorators. They are kept, not thrown, so that all of a class's can be listed together. */
  mistakes?: string[];
}

// A standard member decorator never sees its class, only the metadata object that the class will be given.
const membersByOwner = new WeakMap<object, Map<string, Marks>>();
const marksByPrototype = new WeakMap<object, Marks>();
const originals = new WeakMap<object, Method>();

const NO_MEMBERS: ReadonlyMap<string, Marks> = new Map();

/** The marks of a member, to add to. `owner` is the class, or its decorator metadata. */
export function markMember(owner: object, name: string): Marks {
  let members = membersByOwner.get(owner);
  if (!members) membersByOwner.set(owner, (members = new Map()));
  let marks = members.get(name);
  if (!marks) members.set(name, (marks = {}));
  return marks;
}

/** The marks of a class itself, to read or to add to. */
export function classMarks({ prototype }: Class): Marks {
  let marks = marksByPrototype.get(prototype);
  if (!marks) marksByPrototype.set(prototype, (marks = {}));
  return marks;
}

const ownMetadata = (Class: Class): object | undefined =>
  Object.getOwnPropertyDescriptor(Class, Symbol.metadata)?.value;

/** The class itself, where a decorator has put a proxy or a plain function with the same prototype in its place. */
export function unwrapped(Class: Class): Class {
  const maker = Class.prototype.constructor as Class | undefined;
  return maker?.prototype === Class.prototype ? maker : Class;
}

/** When a standard decorator replaces a class, the replacement gets its metadata. This gives the marks back. */
export function returnMarks(Class: Class): void {
  const metadata = ownMetadata(Class);
  const members = metadata && membersByOwner.get(metadata);
  if (!members) return;
  const methods: string[] = [];
  members.forEach(({ has, mistakes }, name) => has || mistakes || methods.push(name));
  const onlyInherits = ({ prototype }: Class): boolean =>
    methods.some((name) => !Object.hasOwn(prototype, name) && name in prototype);
  let declarer = unwrapped(Class);
  while (onlyInherits(declarer)) declarer = unwrapped(Object.getPrototypeOf(declarer));
  if (declarer === Class) return;
  membersByOwner.delete(metadata);
  membersByOwner.set(declarer, members);
}

/** The decorated members that this very class declares. */
export function memberMarks(Class: Class): ReadonlyMap<string, Marks> {
  const metadata = ownMetadata(Class);
  return (metadata && membersByOwner.get(metadata)) ?? membersByOwner.get(Class) ?? NO_MEMBERS;
}

export function addMistake(marks: Marks, message: string): void {
  (marks.mistakes ??= []).push(message);
}

/** Notes that `wrapper` stands in for a function that the user wrote. */
export function standIn<T extends Method>(wrapper: T, original: Method): T {
  originals.set(wrapper, asWritten(original));
  return wrapper;
}

/** The function that the user wrote, without our decorators' wrappers. */
export function asWritten(method: Method): Method {
  return originals.get(method) ?? method;
}
