import { UserError } from '../../model/errors.js';
import { andThen } from '../../model/maybe-async.js';
import { didYouMean } from '../../model/nearest.js';
import { ANYTHING, parseOptions } from '../../model/schema.js';
import { plainAnswer } from '../answer.js';
import { briefly } from '../format.js';
import { isTypeLike, makeType, typeRuleOf } from './make-type.js';
import { isNot, type TypeProblem } from './problem.js';
import { Any } from './simple.js';
import type { Infer, Type, TypeLike } from './type.js';

/** What `defineType` and `defineParameterizedType` take. */
export interface TypeDefinition<Parent extends TypeLike = Type, Parameters extends unknown[] = []> {
  /** What messages call the type. */
  name: string;
  /** Checked first: `test` sees only values of this type. */
  subtypeOf?: Parent;
  /** Whether the value is of this type. It must be synchronous. */
  test: (value: Infer<Parent>, ...parameters: Parameters) => unknown;
  /** Replaces `3 is not an Even` when `test` refuses a value. */
  message?: string | ((value: Infer<Parent>, ...parameters: Parameters) => string);
}

type AnyDefinition = TypeDefinition<TypeLike, unknown[]>;

const OPTIONS = { name: ANYTHING, subtypeOf: ANYTHING, test: ANYTHING, message: ANYTHING };

function checkDefinition(user: string, definition: AnyDefinition): void {
  const incomplete = `${user} needs a name and a test function, as in { name: 'Even', test: (n) => n % 2 === 0 }.`;
  const isComplete = typeof definition?.name === 'string' && definition.name && typeof definition.test === 'function';
  const { problem } = parseOptions(isComplete && definition, OPTIONS, {
    notAnObject: () => incomplete,
    unknownKey: (key, keys) => `${user} has no option ${key}.${didYouMean(key, keys)}`,
  });
  if (problem) throw new UserError(problem);
  if ('subtypeOf' in definition) typeRuleOf(definition.subtypeOf ?? Any, `subtypeOf of ${definition.name}`);
}

function subtype(name: string, { subtypeOf = Any, test, message }: AnyDefinition, parameters: unknown[]): Type {
  const parent = typeRuleOf(subtypeOf);
  const inherited = (value: unknown, problem: TypeProblem): TypeProblem => {
    if (problem.path.length > 0) return problem;
    return { ...problem, text: () => `${isNot(value, name).text()}, as ${problem.text()}` };
  };
  const own = (value: unknown): TypeProblem | undefined => {
    if (plainAnswer(test(value, ...parameters), `The test of the type ${name}`)) return undefined;
    if (message === undefined) return isNot(value, name);
    return { path: [], text: () => (typeof message === 'function' ? message(value, ...parameters) : message) };
  };
  return makeType({
    name,
    check: (value) => andThen(parent.check(value), (problem) => (problem ? inherited(value, problem) : own(value))),
  });
}

/**
 * Makes a type whose `test` is a type guard, and gives it the guard's static type.
 * @example defineType({ name: 'Big', test: (value): value is bigint => typeof value === 'bigint' })
 */
export function defineType<T extends Infer<Parent>, Parent extends TypeLike = Type>(
  definition: Omit<TypeDefinition<Parent>, 'test'> & { test: (value: Infer<Parent>) => value is T },
): Type<T>;
/**
 * Makes a type. Its static type is that of `subtypeOf`.
 * @example const Even = defineType({ name: 'Even', subtypeOf: Int, test: (n) => n % 2 === 0 });
 */
export function defineType<Parent extends TypeLike = Type>(definition: TypeDefinition<Parent>): Type<Infer<Parent>>;
export function defineType(definition: AnyDefinition): Type {
  checkDefinition('defineType', definition);
  return subtype(definition.name, definition, []);
}

/**
 * Makes a function that gives a type for its parameters, which `test` and `message` get after the value.
 * @example
 * const VarChar = defineParameterizedType({
 *   name: 'VarChar',
 *   subtypeOf: Str,
 *   test: (text, limit: number) => text.length <= limit,
 * });
 * VarChar(25).is('short');
 */
export function defineParameterizedType<Parameters extends unknown[], Parent extends TypeLike = Type>(
  definition: TypeDefinition<Parent, Parameters>,
): (...parameters: Parameters) => Type<Infer<Parent>>;
export function defineParameterizedType(definition: AnyDefinition): (...parameters: unknown[]) => Type {
  checkDefinition('defineParameterizedType', definition);
  const label = (parameter: unknown): string =>
    isTypeLike(parameter) ? typeRuleOf(parameter).name : briefly(parameter);
  return (...parameters) => subtype(`${definition.name}(${parameters.map(label).join(', ')})`, definition, parameters);
}
