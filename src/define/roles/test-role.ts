import { formatValue } from '../../compare/format.js';
import { UserError } from '../../model/errors.js';
import { infoOf, type Class } from '../declarations.js';
import { layersOf } from '../layers.js';
import { roleStateOf, watchingFields } from './fields.js';
import { isHook, TestBase } from '../test-base.js';

type AnyConstructor = abstract new (...args: never[]) => unknown;

type InstanceOfEach<Classes extends readonly unknown[]> = Classes extends readonly [
  abstract new (...args: never[]) => infer First,
  ...infer Rest,
]
  ? First & InstanceOfEach<Rest>
  : unknown;

/** The class that `with` makes: the members of its base and of each role, abstract ones included. */
export type Composed<Base extends AnyConstructor, Roles extends readonly unknown[]> = Omit<Base, 'prototype'> &
  (abstract new (...args: ConstructorParameters<Base>) => InstanceOfEach<[Base, ...Roles]>);

// Passes the test object to a role's constructor, which cannot take arguments. It is set only during that call.
let receiver: TestRole | undefined;

/**
 * The base of a role: tests, hooks, fields, fixtures and modifiers that any test class gets from
 * `TestClass.with(Role)`.
 */
export abstract class TestRole extends TestBase {
  /** The members that a class must have to use this role. Like `abstract` members, but checked at run time. */
  declare static requires?: readonly string[];

  /** A base for a role that is made of other roles. */
  static with<Base extends AnyConstructor, Roles extends (abstract new () => TestRole)[]>(
    this: Base,
    ...roles: Roles
  ): Composed<Base, Roles> {
    return compose(this, roles);
  }

  // Returning another object makes it `this` in the role's constructor, the only way to give it #private fields.
  constructor() {
    super();
    const instance = receiver;
    receiver = undefined;
    if (instance) return instance;
  }
}

export function isRole(value: unknown): value is Class<TestRole> {
  return typeof value === 'function' && value.prototype instanceof TestRole;
}

function applyRole(instance: TestRole, role: Class): void {
  const { applied } = roleStateOf(instance);
  if (applied.has(role)) return;
  let topmost = role;
  let parent = role;
  for (; parent !== TestRole && !applied.has(parent); parent = Object.getPrototypeOf(parent)) {
    applied.add((topmost = parent));
  }
  // Where two roles extend a third, its constructor has run already, so `super()` must skip it.
  if (parent !== TestRole) Object.setPrototypeOf(topmost, TestRole);
  try {
    receiver = instance;
    watchingFields(instance, role, () => Reflect.construct(role, []));
  } finally {
    receiver = undefined;
    if (parent !== TestRole) Object.setPrototypeOf(topmost, parent);
  }
}

// Hooks are left out: the lifecycle calls each role's itself, so `super.test_setup()` must not reach them again.
function copyMembers(role: Class, prototype: object): void {
  for (const key of Reflect.ownKeys(role.prototype)) {
    if (key === 'constructor' || isHook(String(key))) continue;
    Object.defineProperty(prototype, key, Object.getOwnPropertyDescriptor(role.prototype, key)!);
  }
}

export function compose<Base extends AnyConstructor, Roles extends readonly unknown[]>(
  Base: Base,
  given: Roles,
): Composed<Base, Roles> {
  const roles = given.map((role) => {
    if (isRole(role)) return role;
    throw new UserError(`with() takes roles, and ${formatValue(role)} is not one. Make it extend TestRole.`);
  });
  class Composition extends (Base as unknown as new (...args: unknown[]) => TestRole) {
    constructor(...args: unknown[]) {
      super(...args);
      for (const role of roles) applyRole(this, role);
    }
  }
  Object.defineProperty(Composition, 'name', {
    value: `${Base.name}.with(${roles.map(({ name }) => name).join(', ')})`,
  });
  infoOf(Composition).roles = roles;
  const inherited = layersOf(Base as unknown as Class);
  for (const role of layersOf(Composition)) if (!inherited.includes(role)) copyMembers(role, Composition.prototype);
  return Composition as unknown as Composed<Base, Roles>;
}
