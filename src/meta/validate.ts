import { record } from '../assert/record.js';
import { currentScope } from '../assert/scope.js';
import { subtest } from '../assert/subtest.js';
import { conflictProblem, problemsOf } from '../define/class-problems.js';
import type { Class } from '../define/declarations.js';
import { EACH_TEST } from '../define/modifiers.js';
import { fieldConflicts } from '../define/roles/fields.js';
import { TestClass } from '../define/test-class.js';
import { testMethodsOf } from '../define/test-methods.js';
import { compose } from '../define/roles/test-role.js';
import { UserError } from '../model/errors.js';
import { hasApi } from './api.js';
import type { AttributeOptions } from './attributes.js';
import { assertClaims, labelOf, problemOfError, type Classes, type Claim, type Names } from './check.js';
import * as classClaims from './class-claims.js';
import { withKnownKeys } from './known-keys.js';
import { hasAttribute, hasMethod, hasOptions } from './member-claims.js';
import { metaOf } from './meta-of.js';

type AttributeShapes = string | Readonly<Record<string, AttributeOptions>>;

/** What `validateClass` checks. Each key is optional. */
export interface ClassShape {
  /** Classes that it is or extends. */
  isa?: Classes;
  does?: Classes;
  doesNot?: Classes;
  /** Its own methods. */
  methods?: Names;
  /** Methods that it has, including those of parents and roles. */
  can?: Names;
  /** Names that are not methods of its own. */
  noMethods?: Names;
  /** Exactly its public methods, as for `classApiOk`. */
  api?: readonly string[];
  /** Names, or names with the options that each must have. */
  attributes?: AttributeShapes | readonly AttributeShapes[];
  anonymous?: boolean;
  immutable?: boolean;
  pristine?: boolean;
  definedAt?: string | URL | RegExp;
}

/** What `validateRole` checks. Each key is optional. */
export interface RoleShape extends ClassShape {
  /** Its abstract members, and the names in its `static requires`. */
  requires?: Names;
  /** Methods that it has a `@Before` on. */
  before?: Names;
  after?: Names;
  around?: Names;
  /** Also applies it to an empty class, with its requirements stubbed, and checks that class. */
  compose?: boolean;
}

/** Records the assertions for one key of a shape. */
type Validator = (thing: unknown, wanted: unknown, usage: string) => void;

function each(find: (thing: unknown, wanted: unknown) => Claim[], holds = true): Validator {
  return (thing, wanted, usage) => {
    if (Array.isArray(wanted) && wanted.length === 0) return;
    for (const one of [wanted].flat()) assertClaims(() => find(thing, one), holds, usage);
  };
}

function flag(find: (thing: unknown) => Claim[]): Validator {
  return (thing, wanted, usage) => assertClaims(() => find(thing), Boolean(wanted), usage);
}

function checkAttribute(thing: unknown, name: unknown, options: unknown, usage: string): void {
  if (!assertClaims(() => hasAttribute(thing, name), true, usage)) return;
  for (const [key, value] of Object.entries(options as object)) {
    assertClaims(() => hasOptions(thing, name, { [key]: value }), true, usage);
  }
}

function checkAttributes(thing: unknown, wanted: unknown, usage: string): void {
  if (Array.isArray(wanted)) return wanted.forEach((one) => checkAttributes(thing, one, usage));
  if (typeof wanted !== 'object') return each(hasAttribute)(thing, wanted, usage);
  for (const [name, options] of Object.entries(wanted!)) checkAttribute(thing, name, options, usage);
}

export const COMMON_VALIDATORS = {
  isa: each(classClaims.descendsFrom),
  does: each(classClaims.does),
  can: each((thing, names) => hasMethod(thing, names, { inherited: true })),
  api: (thing, names, usage) => assertClaims(() => hasApi(thing, names), true, usage),
} satisfies Record<string, Validator>;

const CLASS_VALIDATORS: Record<keyof ClassShape, Validator> = {
  ...COMMON_VALIDATORS,
  doesNot: each(classClaims.does, false),
  methods: each(hasMethod),
  noMethods: each(hasMethod, false),
  attributes: checkAttributes,
  anonymous: flag(classClaims.isAnonymous),
  immutable: flag(classClaims.isFrozen),
  pristine: flag(classClaims.isPristine),
  definedAt: each(classClaims.isDefinedAt),
};

const ROLE_VALIDATORS: Record<Exclude<keyof RoleShape, 'compose'>, Validator> = {
  ...CLASS_VALIDATORS,
  requires: each(classClaims.requires),
  before: each((role, names) => classClaims.wraps(role, names, { kind: 'before' })),
  after: each((role, names) => classClaims.wraps(role, names, { kind: 'after' })),
  around: each((role, names) => classClaims.wraps(role, names, { kind: 'around' })),
};

/** Runs the validator of each key that `shape` has. An unknown key fails; those in `others` are the caller's. */
export function checkShape(
  thing: unknown,
  shape: unknown,
  validators: Record<string, Validator>,
  usage: string,
  others: string[] = [],
): void {
  try {
    const given = withKnownKeys<Record<string, unknown>>(shape, [...Object.keys(validators), ...others]);
    for (const [key, wanted] of Object.entries(given))
      if (wanted !== undefined) validators[key]?.(thing, wanted, usage);
  } catch (error) {
    record(problemOfError(error, usage), undefined);
  }
}

/**
 * Checks that `Class` is a class of this shape, as one subtest.
 *
 * @example validateClass(Dog, { isa: Animal, methods: ['bark'], attributes: ['name'] });
 */
export function validateClass(Class: object, shape: ClassShape = {}, description?: string): boolean {
  const usage = "validateClass(Dog, { methods: ['bark'] })";
  return subtest(description ?? `${labelOf(Class)} is a valid class`, () => {
    if (assertClaims(() => classClaims.isOfKind(Class, 'class'), true, usage))
      checkShape(Class, shape, CLASS_VALIDATORS, usage);
  });
}

function composedWithStubs(role: Class): Class {
  class Stubs extends TestClass {}
  const { requirements, modifiers } = metaOf(role);
  const missing = [...requirements, ...modifiers.map(({ target }) => target)].filter(
    (name) => name !== EACH_TEST && !(name in Stubs.prototype) && !(name in role.prototype),
  );
  for (const name of missing) Object.defineProperty(Stubs.prototype, name, { value() {}, writable: true });
  return compose(Stubs, [role]);
}

// Its `@Has` fields stay empty, because the class that uses the role supplies their values.
function instantiate(Composed: Class): void {
  const [conflict] = fieldConflicts(Reflect.construct(Composed, []));
  if (conflict) throw new UserError(conflictProblem(Composed, conflict));
}

function checkComposed(role: Class, { does, methods, can, attributes }: RoleShape, usage: string): void {
  subtest(`${labelOf(role)} composes`, () => {
    const Composed = composedWithStubs(role);
    for (const failure of problemsOf(Composed, testMethodsOf(Composed), undefined))
      currentScope().record({ kind: 'error', failure });
    instantiate(Composed);
    checkShape(Composed, { does: [role, does ?? []].flat(), methods, can, attributes }, CLASS_VALIDATORS, usage);
  });
}

/**
 * Checks that `role` is a role of this shape, as one subtest.
 *
 * @example validateRole(Barks, { requires: ['bark'], before: ['test_setup'], compose: true });
 */
export function validateRole(role: object, shape: RoleShape = {}, description?: string): boolean {
  const usage = "validateRole(Barks, { requires: ['bark'] })";
  return subtest(description ?? `${labelOf(role)} is a valid role`, () => {
    if (!assertClaims(() => classClaims.isOfKind(role, 'role'), true, usage)) return;
    checkShape(role, shape, ROLE_VALIDATORS, usage, ['compose']);
    if (shape?.compose) checkComposed(role as Class, shape, usage);
  });
}

/**
 * Checks that the attribute exists and has each of these options, as one subtest.
 *
 * @example validateAttribute(TestsForDigest, 'algorithm', { isa: Str, required: true });
 */
export function validateAttribute(
  thing: object,
  name: string,
  options: AttributeOptions = {},
  description?: string,
): boolean {
  const usage = "validateAttribute(Class, 'name', { required: true })";
  return subtest(description ?? `${String(name)} of ${labelOf(thing)} is a valid attribute`, () =>
    checkAttribute(thing, name, options, usage),
  );
}
