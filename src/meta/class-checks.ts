import type { Class } from '../define/declarations.js';
import type { AttributeOptions } from './attributes.js';
import { check, negated, type Names } from './check.js';
import { does, isAnonymous, isDefinedAt, isFrozen, isOfKind, isPristine, requires, wraps } from './class-facts.js';
import { withKnownKeys } from './known-keys.js';
import {
  comesFrom,
  hasAttribute,
  hasMethod,
  hasOptions,
  isAccessor,
  together,
  type MethodOptions,
} from './member-facts.js';
import type { ModifierMeta } from './meta-of.js';

/** Passes if `thing` is a class: not a role, an instance or a plain function. */
export const isClassOk: (thing: unknown, description?: string) => boolean = check('isClassOk(Dog)', 1, (thing) =>
  isOfKind(thing, 'class'),
);

/** Passes if `thing` is a role: a class that extends `TestRole`. */
export const isRoleOk: (thing: unknown, description?: string) => boolean = check('isRoleOk(Barks)', 1, (thing) =>
  isOfKind(thing, 'role'),
);

/** Passes if the class, or the object's class, has no name. */
export const isAnonOk: (thing: object, description?: string) => boolean = check('isAnonOk(Class)', 1, isAnonymous);

/** Passes if the class, role or object has each of the roles, also through a parent or another role. */
export const doesOk: (thing: object, roles: Class | readonly Class[], description?: string) => boolean = check(
  'doesOk(Class, Role)',
  2,
  does,
);

/** Passes if `thing` has each method as its own or, with `{ inherited: true }`, from anywhere. */
export const hasMethodOk: {
  (thing: object, names: Names, description?: string): boolean;
  (thing: object, names: Names, options: MethodOptions, description?: string): boolean;
} = check("hasMethodOk(Dog, 'eat', { inherited: true })", 2, hasMethod);

/** Passes if each method or accessor is written in `origin`: a class, a role, or the name of one. */
export const methodFromOk: (thing: object, names: Names, origin: Class | string, description?: string) => boolean =
  check("methodFromOk(Dog, 'eat', Animal)", 3, comesFrom);

/** Passes if each name is a getter or a setter. Neither is called. */
export const methodIsAccessorOk: (thing: object, names: Names, description?: string) => boolean = check(
  "methodIsAccessorOk(Dog, 'age')",
  2,
  isAccessor,
);

/** Passes if each name is a public field, an accessor, a `@Has` field or a fixture, inherited or not. */
export const hasAttributeOk: (thing: object, names: Names, description?: string) => boolean = check(
  "hasAttributeOk(Dog, 'name')",
  2,
  hasAttribute,
);

/** Passes if the attribute has these options; it may have others. */
export const attributeOptionsOk: (
  thing: object,
  name: string,
  options: AttributeOptions,
  description?: string,
) => boolean = check("attributeOptionsOk(Class, 'name', { required: true })", 3, (thing, name, options) =>
  together(hasOptions(thing, name, options)),
);

/** Passes if each name is in the `static requires` of the role, or of a role that `thing` has. */
export const requiresMethodOk: (thing: object, names: Names, description?: string) => boolean = check(
  "requiresMethodOk(Role, 'bark')",
  2,
  requires,
);

/** Passes if the role or class has a `@Before`, `@After` or `@Around` on each method; `kind` says which. */
export const roleWrapsOk: {
  (thing: object, names: Names, description?: string): boolean;
  (thing: object, names: Names, options: { kind?: ModifierMeta['kind'] }, description?: string): boolean;
} = check("roleWrapsOk(Role, 'test_setup', { kind: 'before' })", 2, (thing, names, options = {}) =>
  wraps(thing, names, withKnownKeys<{ kind?: unknown }>(options, ['kind'])),
);

/** Passes if `thing` itself is frozen, as by `Object.freeze`. */
export const isImmutableOk: (thing: object, description?: string) => boolean = check(
  'isImmutableOk(thing)',
  1,
  isFrozen,
);

/** Passes if no modifier wraps a method of `thing`, and neither it nor any member of it is a mock or a spy. */
export const isPristineOk: (thing: object, description?: string) => boolean = check('isPristineOk(Dog)', 1, isPristine);

/** Passes if the class, function or object's class is written in `file`: a path or the end of one, a URL or a pattern. */
export const definedAtOk: (thing: object, file: string | URL | RegExp, description?: string) => boolean = check(
  "definedAtOk(Dog, 'src/dog.ts')",
  2,
  isDefinedAt,
);

/** The opposite of each check, as in `not.doesOk(Dog, Flies)`. Given a list, it passes if none of it is so. */
export const not = negated({
  isClassOk,
  isRoleOk,
  isAnonOk,
  doesOk,
  hasMethodOk,
  methodFromOk,
  methodIsAccessorOk,
  hasAttributeOk,
  attributeOptionsOk,
  requiresMethodOk,
  roleWrapsOk,
  isImmutableOk,
  isPristineOk,
  definedAtOk,
});
