import type { Class } from '../define/declarations.js';
import { isRef } from '../model/values.js';
import type { AttributeOptions } from './attributes.js';
import { check, negated, spread, type Classes, type Names, type ArgumentReader } from './check.js';
import * as claims from './class-claims.js';
import { withKnownKeys } from './known-keys.js';
import { comesFrom, hasAttribute, hasMethod, hasOptions, isAccessor, together } from './member-claims.js';
import type { MethodOptions } from './member-claims.js';
import { metaOf, type ModifierMeta } from './meta-of.js';

type OfThing<Thing> = (thing: Thing, description?: string) => boolean;

/** Takes one name, a list, or several names. A last string that contains a space is the description. */
interface OfNames {
  (thing: object, names: Names, description?: string): boolean;
  (thing: object, ...names: [string, ...string[]]): boolean;
}

const isKind = (value: unknown): boolean => claims.MODIFIER_KINDS.some((kind) => kind === value);

/** The kind of modifier may be a bare word, before or after the names. */
const withKind: ArgumentReader = ([thing, ...rest]) => {
  const isKindFirst = isKind(rest[0]) && (typeof rest[1] === 'string' || Array.isArray(rest[1]));
  const index = isKind(rest[1]) ? 1 : isKindFirst ? 0 : -1;
  if (index === -1) return spread([thing, ...rest]);
  const [kind] = rest.splice(index, 1);
  const [, names, ...others] = spread([thing, ...rest]);
  return [thing, names, { kind }, ...others];
};

/** The name of a member is not a description. */
const withMember: ArgumentReader = ([thing, ...rest]) => {
  const meta = isRef(thing) && typeof rest[0] === 'string' ? metaOf(thing) : undefined;
  const isMember =
    meta &&
    [...meta.methods, ...meta.accessors, ...meta.mocked.map((name) => ({ name }))].some(({ name }) => name === rest[0]);
  return isMember ? [thing, [rest[0]], ...rest.slice(1)] : [thing, ...rest];
};

/** Passes if `thing` is a class: not a role, an instance or a plain function. */
export const isClassOk: OfThing<unknown> = check('isClassOk(Dog)', 1, (thing) => claims.isOfKind(thing, 'class'));

/** Passes if `thing` is a role: a class that extends `TestRole`. */
export const isRoleOk: OfThing<unknown> = check('isRoleOk(Barks)', 1, (thing) => claims.isOfKind(thing, 'role'));

/** Passes if the class, or the object's class, has no name. */
export const isAnonOk: OfThing<object> = check('isAnonOk(Class)', 1, claims.isAnonymous);

/** Passes if the class, role or object has each of the roles, also through a parent or another role. */
export const doesOk: {
  (thing: object, roles: Classes, description?: string): boolean;
  (thing: object, ...roles: [Class | string, ...(Class | string)[]]): boolean;
} = check('doesOk(Class, Role)', 2, claims.does, (args) => (typeof args[1] === typeof args[2] ? spread(args) : args));

/** Passes if `thing` has each method as its own. With `{ inherited: true }`, it may come from a parent or a role. */
export const hasMethodOk: OfNames & {
  (thing: object, names: Names, options: MethodOptions, description?: string): boolean;
} = check("hasMethodOk(Dog, 'eat', { inherited: true })", 2, hasMethod, spread);

/** Passes if each method or accessor is written in `origin`: a class, a role, or the name of one. */
export const methodFromOk: (thing: object, names: Names, origin: Class | string, description?: string) => boolean =
  check("methodFromOk(Dog, 'eat', Animal)", 3, comesFrom);

/** Passes if each name is a getter or a setter. Neither is called. */
export const methodIsAccessorOk: OfNames = check("methodIsAccessorOk(Dog, 'age')", 2, isAccessor, spread);

/** Passes if each name is a public field, an accessor, a `@Has` field or a fixture, inherited or not. */
export const hasAttributeOk: OfNames = check("hasAttributeOk(Dog, 'name')", 2, hasAttribute, spread);

/** Passes if the attribute has these options; it may have others. */
export const attributeOptionsOk: (
  thing: object,
  name: string,
  options: AttributeOptions,
  description?: string,
) => boolean = check("attributeOptionsOk(Class, 'name', { required: true })", 3, (thing, name, options) =>
  together(hasOptions(thing, name, options)),
);

/** Passes if each name is abstract, or in `static requires`, in the role or in a role that `thing` has. */
export const requiresMethodOk: OfNames = check("requiresMethodOk(Role, 'bark')", 2, claims.requires, spread);

/** Passes if the role or class has a `@Before`, `@After` or `@Around` on each method; `kind` says which. */
export const roleWrapsOk: OfNames & {
  (
    thing: object,
    names: Names,
    options: ModifierMeta['kind'] | { kind?: ModifierMeta['kind'] },
    description?: string,
  ): boolean;
  (thing: object, kind: ModifierMeta['kind'], names: Names, description?: string): boolean;
} = check(
  "roleWrapsOk(Role, 'test_setup', { kind: 'before' })",
  2,
  (thing, names, options = {}) => claims.wraps(thing, names, withKnownKeys<{ kind?: unknown }>(options, ['kind'])),
  withKind,
);

/** Passes if `thing` itself is frozen, as by `Object.freeze`. */
export const isImmutableOk: OfThing<object> = check('isImmutableOk(thing)', 1, claims.isFrozen);

/** Passes if no modifier wraps a method of `thing`, and neither it nor any member of it is a mock or a spy. With names, it checks only those members. */
export const isPristineOk: {
  (thing: object, description?: string): boolean;
  (thing: object, members: Names, description?: string): boolean;
} = check('isPristineOk(Dog)', 1, claims.isPristine, withMember);

/** Passes if the class, function or object's class is written in `file`: a path or the end of one, a URL or a pattern. */
export const definedAtOk: (thing: object, file: string | URL | RegExp, description?: string) => boolean = check(
  "definedAtOk(Dog, 'src/dog.ts')",
  2,
  claims.isDefinedAt,
);

/** Negates a check, as in `not.doesOk(Dog, Flies)`. With a list, no item may match. */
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
