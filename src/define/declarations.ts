// What decorators declare, and the one record of what is known about each class.
import type { TypeLike } from '../compare/types/check.js';
import type { ClassOutline } from '../model/outline.js';
import type { Requirements } from '../model/suite.js';
import { ownValue } from '../model/values.js';

/** Any class, abstract ones included. */
export type Class<T = object> = (abstract new (...args: never[]) => T) & { prototype: T };

export type Method = (this: unknown, ...args: unknown[]) => unknown;

/** A use of `@Before`, `@After` or `@Around`: `method` wraps the method or hook named `target`. */
export interface Modifier {
  kind: 'before' | 'after' | 'around';
  method: string;
  target: string;
}

/** What the decorators on one member, or on a class itself, declare. */
export interface Marks {
  test?: boolean;
  hasPlan?: boolean;
  /** What `@Each` was given. */
  cases?: { given: unknown };
  top?: boolean;
  /** As written, with any `+` and `-`. */
  tags?: readonly string[];
  skip?: string;
  todo?: string;
  timeout?: number;
  retries?: number;
  requires?: readonly Requirements[];
  modifiers?: Modifier[];
  fixture?: { scope: 'test' | 'class' | 'run'; isa: TypeLike | undefined };
  /** `isGuarded` means that `isa` was given, so assignments are checked too. */
  has?: { isa: TypeLike | undefined; required: boolean; isGuarded: boolean };
  /** Wrong uses of decorators. They are not thrown, so that a class can report them all together. */
  problems?: string[];
}

/** Where a class is written, and what its source says. */
export interface ClassOrigin {
  file: string;
  outline: ClassOutline;
  /** The line of each member by its name, once one has been asked for. */
  memberLines?: Map<string, number>;
}

interface ClassInfo {
  marks?: Marks;
  members?: Map<string, Marks>;
  /** Set on a class that `with` made. */
  roles?: readonly Class[];
  /** The fields given to `makeOptional`. */
  optionalFields?: readonly string[];
  // These are computed on first use.
  layers?: readonly Class[];
  modifiers?: readonly (Modifier & { layer: Class })[];
  fixtures?: ReadonlyMap<string, NonNullable<Marks['fixture']>>;
  origin?: ClassOrigin | null;
}

const classes = new WeakMap<object, ClassInfo>();
const originals = new WeakMap<object, Method>();
const NO_MEMBERS: ReadonlyMap<string, Marks> = new Map();

/** `key` is the class, or its metadata object, which is all that a standard member decorator can see. */
export function infoOf(key: object): ClassInfo {
  let info = classes.get(key);
  if (!info) classes.set(key, (info = {}));
  return info;
}

/** The marks of a member, to add to. */
export function markMember(key: object, name: string): Marks {
  const members = (infoOf(key).members ??= new Map<string, Marks>());
  return members.get(name) ?? members.set(name, {}).get(name)!;
}

/** The marks of a class itself. They are kept by prototype, which a proxy of the class shares. */
export function classMarks({ prototype }: Class): Marks {
  return (infoOf(prototype).marks ??= {});
}

const metadataInfo = (Class: Class): ClassInfo | undefined => classes.get(ownValue(Class, Symbol.metadata) as object);

/** The decorated members that this class itself declares. */
export function memberMarks(Class: Class): ReadonlyMap<string, Marks> {
  return metadataInfo(Class)?.members ?? infoOf(Class).members ?? NO_MEMBERS;
}

/** The real class, where a decorator has replaced it with a proxy or a function that has the same prototype. */
export function unwrapped(Class: Class): Class {
  const real = Class.prototype.constructor as Class | undefined;
  return real?.prototype === Class.prototype ? real : Class;
}

/** When a standard decorator replaces a class, the replacement gets its metadata. This moves the marks back. */
export function restoreMarks(Class: Class): void {
  const info = metadataInfo(Class);
  if (!info?.members) return;
  const methods = [...info.members].filter(([, { has, problems }]) => !has && !problems);
  const onlyInherits = ({ prototype }: Class): boolean =>
    methods.some(([name]) => !Object.hasOwn(prototype, name) && name in prototype);
  let declarer = unwrapped(Class);
  while (onlyInherits(declarer)) declarer = unwrapped(Object.getPrototypeOf(declarer));
  if (declarer === Class) return;
  infoOf(declarer).members = info.members;
  info.members = undefined;
}

export function addProblem(marks: Marks, message: string): void {
  (marks.problems ??= []).push(message);
}

/** Records that `wrapper` replaces a method of the user's. */
export function wrapping<T extends Method>(original: Method, wrapper: T): T {
  originals.set(wrapper, originalOf(original));
  return wrapper;
}

/** The function that the user wrote, without our decorators' wrappers. */
export function originalOf(method: Method): Method {
  return originals.get(method) ?? method;
}
