import { UserError } from '../../model/errors.js';
import { andThen } from '../../model/maybe-async.js';
import { isThenable } from '../../model/originals.js';
import { briefly } from '../format.js';
import { asMatcher, type ValueTest } from '../matcher.js';
import { describeProblem, isNot, type TypeCheck, type TypeProblem } from './problem.js';
import type { StandardIssue, StandardSchema, Type, TypeLike } from './type.js';

/** The internals of a type. */
export interface TypeRule {
  name: string;
  check: TypeCheck;
  /** The members of a union, in the order written. */
  alternatives?: readonly TypeLike[];
}

const RULE = Symbol.for('testsfor.type');

function ownRule(value: unknown): TypeRule | undefined {
  return (value as { [RULE]?: TypeRule } | undefined)?.[RULE];
}

export function isStandardSchema(value: unknown): value is StandardSchema {
  return typeof (value as Partial<StandardSchema> | undefined)?.['~standard']?.validate === 'function';
}

// A class has a read-only `prototype`, and a plain function does not.
function isConstructor(value: unknown): boolean {
  return typeof value === 'function' && Reflect.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;
}

export function isTypeLike(value: unknown): value is TypeLike {
  return ownRule(value) !== undefined || isStandardSchema(value) || isConstructor(value);
}

const PRIMITIVES = new Map<unknown, string>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
  [BigInt, 'bigint'],
  [Symbol, 'symbol'],
]);

function classRule(Class: Function): TypeRule {
  const primitive = PRIMITIVES.get(Class);
  const test = (value: unknown): boolean => (primitive ? typeof value === primitive : value instanceof Class);
  return ownRule(kindOfValue(primitive ?? `InstanceOf(${Class.name})`, test))!;
}

// The standard has no codes. These are what zod, arktype and valibot call a value of the wrong kind.
function isAboutKind({ code, kind }: StandardIssue & { code?: unknown; kind?: unknown }): boolean {
  return code === 'invalid_type' || code === 'domain' || kind === 'schema';
}

function problemFromIssue(value: unknown, name: string, issue: StandardIssue | undefined): TypeProblem {
  if (!issue) return isNot(value, name);
  const path = Array.from(issue.path ?? [], (step) => (typeof step === 'object' ? step.key : step));
  const partAtFault = (): unknown => path.reduce((part, key) => Reflect.get(Object(part), key), value);
  return {
    path,
    text: () => `${briefly(partAtFault())} does not fit the ${name}: ${issue.message}`,
    wrongKind: path.length === 0 && isAboutKind(issue),
  };
}

function schemaRule({ '~standard': standard }: StandardSchema): TypeRule {
  const name = `${standard.vendor} schema`;
  const check: TypeCheck = (value) =>
    andThen(standard.validate(value), ({ issues }) => issues && problemFromIssue(value, name, issues[0]));
  return { name, check };
}

/** How a type checks values. `user` names the function that was given it, for the error if it is not a type. */
export function typeRuleOf(type: TypeLike, user = 'isa'): TypeRule {
  const rule = ownRule(type) ?? (isStandardSchema(type) ? schemaRule(type) : undefined);
  if (rule) return rule;
  if (isConstructor(type)) return classRule(type as Function);
  const hint = typeof type === 'function' ? ' For a predicate, use defineType.' : '';
  throw new UserError(
    `${user} needs a type from testsfor/types, a Standard Schema or a class, but got ${briefly(type)}.${hint}`,
  );
}

function checkNow({ name, check }: TypeRule, value: unknown): TypeProblem | undefined {
  const verdict = check(value);
  if (!isThenable(verdict)) return verdict;
  verdict.then(undefined, () => {});
  throw new UserError(`${name} holds an asynchronous schema, but this check is synchronous. It works only as an isa.`);
}

/** The type as a matcher's test, which returns true or a reason. */
export function matcherTest(rule: TypeRule): ValueTest {
  return (value) => {
    const problem = checkNow(rule, value);
    return problem ? describeProblem(problem) : true;
  };
}

/** Makes `target` the type that the rule describes. A function as `target` gives a type that also takes parameters. */
export function makeType<T, Target extends object = object>(rule: TypeRule, target = {} as Target): Target & Type<T> {
  function assert(value: unknown, name?: string): unknown {
    const problem = checkNow(rule, value);
    if (!problem) return value;
    const error = new TypeError(describeProblem(problem, name));
    Error.captureStackTrace(error, assert);
    throw error;
  }
  const show = (): string => rule.name;
  return Object.defineProperties(asMatcher(target, rule.name, matcherTest(rule)), {
    name: { value: rule.name, enumerable: true },
    is: { value: (value: unknown) => checkNow(rule, value) === undefined },
    assert: { value: assert },
    toString: { value: show },
    [Symbol.for('nodejs.util.inspect.custom')]: { value: show },
    [RULE]: { value: rule },
  }) as Target & Type<T>;
}

/** A type for one basic kind of value, such as `Str`. */
export function kindOfValue<T>(name: string, test: (value: unknown) => boolean): Type<T> {
  return makeType({ name, check: (value) => (test(value) ? undefined : { ...isNot(value, name), wrongKind: true }) });
}
