import { briefly } from '../compare/format.js';
import type { Class } from '../define/declarations.js';
import { composedRoles, layersOf } from '../define/layers.js';
import { modifiersOf } from '../define/modifiers.js';
import { locatedOriginOf } from '../define/origins.js';
import { requiredBy } from '../define/roles/requirements.js';
import { TestBase } from '../define/test-base.js';
import { isRole, TestRole } from '../define/roles/test-role.js';
import { UserError } from '../model/errors.js';
import { isRef } from '../model/values.js';
import { attributesOf, type AttributeMeta } from './attributes.js';
import { chainOf, classOwning, isClass, isModule, nameOf } from './kinds.js';
import { membersOfClass, membersOfModule, membersOfObject, mockedNames } from './members.js';
import type { DescribedMember, MemberMeta } from './members.js';

/** One use of `@Before`, `@After` or `@Around`. */
export interface ModifierMeta {
  kind: 'before' | 'after' | 'around';
  /** The method or hook that is wrapped. */
  target: string;
  /** The method that wraps it. */
  method: string;
  from: Class;
}

/** What `metaOf` says of a class, a role, an object or a module. An object is described together with its class. */
export interface Meta {
  kind: 'class' | 'role' | 'object' | 'module';
  /** Its name or its class's; `undefined` where there is none. */
  name: string | undefined;
  /** The class itself, or the object's class. */
  class: Class | undefined;
  /** The classes that it extends, nearest first, without `Object`. */
  parents: Class[];
  /** The roles that it has, through its parents and other roles too. */
  roles: Class[];
  methods: MemberMeta[];
  /** Its getters and setters. */
  accessors: MemberMeta[];
  /** Its public fields, accessors, `@Has` fields and fixtures. */
  readonly attributes: AttributeMeta[];
  /** What its roles, or the role itself, declare `abstract` or list in `static requires`. */
  requirements: string[];
  modifiers: ModifierMeta[];
  /** The names of the members that a mock or a spy replaces. */
  mocked: string[];
  frozen: boolean;
}

function kindOf(thing: object): Meta['kind'] {
  if (isClass(thing)) return thing === TestRole || isRole(thing) ? 'role' : 'class';
  return isModule(thing) ? 'module' : 'object';
}

function compositionOf(Class: Class | undefined): Pick<Meta, 'roles' | 'requirements' | 'modifiers'> {
  if (!Class || !(Class.prototype instanceof TestBase)) return { roles: [], requirements: [], modifiers: [] };
  const roles: Class[] = layersOf(Class).filter(isRole);
  return {
    roles: roles.filter((role) => role !== Class),
    requirements: [...new Set(roles.flatMap((role) => [...requiredBy(role, locatedOriginOf(role))]))],
    modifiers: modifiersOf(Class).map(({ kind, target, method, layer }) => ({ kind, target, method, from: layer })),
  };
}

function described(members: DescribedMember[]): MemberMeta[] {
  return members.map(({ descriptor: _descriptor, ...member }) => member);
}

/**
 * Describes a class, a role, an object or a module: parents, roles, methods and where each comes from, accessors,
 * attributes, requirements and modifiers. It constructs nothing and calls no getter.
 */
export function metaOf(thing: object): Meta {
  if (!isRef(thing)) throw new UserError(`metaOf needs a class, a role, an object or a module, not ${briefly(thing)}.`);
  const kind = kindOf(thing);
  const Given = kind === 'class' || kind === 'role' ? (thing as Class) : undefined;
  const prototype = Given?.prototype ?? Reflect.getPrototypeOf(thing);
  const lineage = chainOf(prototype).flatMap((link) => classOwning(link) ?? []);
  const Class = Given ?? (typeof thing === 'function' ? undefined : lineage[0]);
  const members = Given
    ? membersOfClass(Given)
    : kind === 'module'
      ? membersOfModule(thing)
      : membersOfObject(thing, Class);
  let attributes: AttributeMeta[] | undefined;
  return {
    kind,
    name: typeof thing === 'function' ? nameOf(thing) : Class && nameOf(Class),
    class: Class,
    parents: lineage.filter((parent) => parent !== Class && parent !== TestBase && !composedRoles(parent)),
    ...compositionOf(Class),
    methods: described(members.filter(({ descriptor }) => typeof descriptor.value === 'function')),
    accessors: described(members.filter(({ descriptor }) => !('value' in descriptor))),
    // Lazy, because finding the fields needs a parser and most checks do not use them.
    get attributes() {
      return (attributes ??= attributesOf(Class, members, Given !== undefined));
    },
    mocked: mockedNames(thing, prototype, members),
    frozen: Object.isFrozen(thing),
  };
}
