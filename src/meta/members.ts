import type { Class } from '../define/declarations.js';
import { composedRoles, layersOf } from '../define/layers.js';
import { TestBase } from '../define/test-base.js';
import { TestClass } from '../define/test-class.js';
import { TestRole } from '../define/roles/test-role.js';
import { mockedMembers } from '../mock/members.js';
import { isSpy } from '../mock/spy.js';
import { chainOf, classOwning } from './kinds.js';

/** A method or an accessor, as `metaOf` describes it. */
export interface MemberMeta {
  name: string;
  /** The class or role that it is written in; `undefined` when it is a property of the object or module itself. */
  from: Class | undefined;
  /** True unless it comes from a parent class or a role. */
  own: boolean;
  static: boolean;
}

/** A member with its property descriptor. */
export interface DescribedMember extends MemberMeta {
  descriptor: PropertyDescriptor;
}

interface Holder {
  holder: object;
  from: Class | undefined;
  own: boolean;
}

const FUNCTION_PROPERTIES = ['length', 'name', 'prototype', 'arguments', 'caller'];

/** `TestBase` is internal, so its members are reported as those of `TestClass` or `TestRole`. */
function publicBase(owner: Class, heir: Class | undefined): Class {
  if (owner !== TestBase) return owner;
  return heir === TestRole || heir?.prototype instanceof TestRole ? TestRole : TestClass;
}

// The class that `with` makes has copies of its roles' members, so the roles are read in its place.
function holdersOf(prototype: object, Own: Class | undefined): Holder[] {
  const owner = classOwning(prototype);
  const own = owner === Own;
  if (!owner || !composedRoles(owner)) return [{ holder: prototype, from: owner && publicBase(owner, Own), own }];
  const inherited = layersOf(Object.getPrototypeOf(owner));
  const roles = layersOf(owner).filter((role) => !inherited.includes(role));
  return roles.reverse().map((role) => ({ holder: role.prototype, from: role, own }));
}

function collect(holders: Holder[], isStatic: boolean): DescribedMember[] {
  const found = new Map<string, DescribedMember>();
  for (const { holder, from, own } of holders) {
    for (const name of Object.getOwnPropertyNames(holder)) {
      const isBuiltIn = typeof holder === 'function' ? FUNCTION_PROPERTIES.includes(name) : name === 'constructor';
      if (isBuiltIn || found.has(name)) continue;
      const descriptor = Reflect.getOwnPropertyDescriptor(holder, name)!;
      found.set(name, { name, from, own, static: isStatic, descriptor });
    }
  }
  return [...found.values()];
}

/** What a class's instances get from its prototypes, and its static members. An override hides what it overrides. */
export function membersOfClass(Class: Class): DescribedMember[] {
  const prototypes = chainOf(Class.prototype).flatMap((prototype) => holdersOf(prototype, Class));
  const classes = (chainOf(Class) as Class[]).map((from) => ({ holder: from, from, own: from === Class }));
  return [...collect(prototypes, false), ...collect(classes, true)];
}

/** An object's own properties, and those of its prototypes. */
export function membersOfObject(object: object, Class: Class | undefined): DescribedMember[] {
  const prototypes = chainOf(Reflect.getPrototypeOf(object)).flatMap((prototype) => holdersOf(prototype, Class));
  const inherited = collect(prototypes, false);
  const own = collect([{ holder: object, from: undefined, own: true }], false);
  // Modifiers and mocks put a non-enumerable wrapper on the instance. The method still belongs to the class.
  const isWrapper = ({ name, descriptor }: DescribedMember): boolean =>
    !descriptor.enumerable && inherited.some((member) => member.name === name);
  const proper = own.filter((member) => !isWrapper(member));
  return [...proper, ...inherited.filter(({ name }) => !proper.some((member) => member.name === name))];
}

/** A module's exports. Their getters are called, because they exist only to keep the bindings live. */
export function membersOfModule(module: object): DescribedMember[] {
  return Object.keys(module).map((name) => {
    const descriptor = { value: Reflect.get(module, name), enumerable: true };
    return { name, from: undefined, own: true, static: false, descriptor };
  });
}

/** The names of the members that a takeover, a control or a spy has replaced. */
export function mockedNames(thing: object, prototype: object | null, members: DescribedMember[]): string[] {
  const takenOver = [...chainOf(thing), ...chainOf(prototype)].flatMap(mockedMembers).map(String);
  const spiedOn = members.filter(({ descriptor }) => isSpy(descriptor.value)).map(({ name }) => name);
  return [...new Set([...takenOver, ...spiedOn])];
}
