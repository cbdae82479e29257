import { Unwind } from '../../model/errors.js';
import { isRef } from '../../model/values.js';
import { briefly, listed } from '../format.js';
import { stepTo, stepToEntry } from '../keys.js';
import { constructorOf, type Fields, hasKey, isObject, keysOf, kindOf, nameOf, prototypesOf } from '../kinds.js';
import { ABSENT, type Comparison, type Difference, differs, differsAt, ruleOf, type PathStep } from '../matcher.js';
import { deepMatcher, flatMatcher, type Matcher, misused } from './make.js';

/** A class, which may be abstract or have a private constructor. */
export type AnyClass = Function & { prototype: unknown };

/** The keys of an object or a `Map`, and the way to each one's value. */
interface Table {
  keys(): unknown[];
  has(key: unknown): boolean;
  get(key: unknown): unknown;
  step(key: unknown): PathStep;
}

function tableOf(value: unknown): Table | undefined {
  if (!isObject(value) || ruleOf(value)) return undefined;
  const kind = kindOf(value);
  if (kind === 'map') {
    const map = value as unknown as Map<unknown, unknown>;
    return { keys: () => [...map.keys()], has: (key) => map.has(key), get: (key) => map.get(key), step: stepToEntry };
  }
  if (kind !== 'object' && kind !== 'error' && kind !== 'url' && kind !== 'node') return undefined;
  return {
    keys: () => keysOf(value),
    // Inherited members count, such as a getter or an error's name, except those of Object.prototype.
    has: (key: PropertyKey) => hasKey(value, key) || (key in value && !(key in Object.prototype)),
    get: (key: PropertyKey) => value[key],
    step: stepTo,
  };
}

export function notA(what: string, got: unknown, self: Matcher): Difference {
  return differs(got, self, () => `expected ${what}, got ${briefly(got)}`);
}

/** A matcher that looks at some keys of an object, and wants a value for each. */
function keyMatcher(
  name: string,
  argument: unknown,
  wanted: (key: unknown) => unknown,
  keysIn = (got: Table): unknown[] => got.keys(),
): Matcher {
  const valueIn = (table: Table, key: unknown) => (table.has(key) ? table.get(key) : ABSENT);
  return deepMatcher(name, [argument], (self) => ({
    *compare(got) {
      const table = tableOf(got);
      if (!table) return notA('an object', got, self);
      for (const key of keysIn(table)) {
        const pair = { got: valueIn(table, key), expected: wanted(key), step: table.step(key) };
        const isLacking = pair.got === ABSENT || pair.expected === ABSENT;
        const difference = isLacking ? differsAt(pair.step, pair.got, pair.expected) : yield pair;
        if (difference) return difference;
      }
      return undefined;
    },
    forDiff(got) {
      const table = tableOf(got);
      if (!table) return undefined;
      const side = (valueOf: (key: unknown) => unknown) => {
        const entries = keysIn(table)
          .map((key) => [key, valueOf(key)] as const)
          .filter(([, value]) => value !== ABSENT);
        return kindOf(got as object) === 'map' ? new Map(entries) : Object.fromEntries(entries);
      };
      return { got: side((key) => valueIn(table, key)), expected: side(wanted) };
    },
  }));
}

/** Matches an object or a `Map`, of any class, that has at least these keys, with matching values. */
export function superhashof(expected: object): Matcher {
  const table = tableOf(expected);
  if (!table) return misused('superhashof', 'an object', expected, 'superhashof({ key: value })');
  return keyMatcher('superhashof', expected, table.get, table.keys);
}

/** Matches an object or a `Map`, of any class, that has no keys but these, with matching values. */
export function subhashof(expected: object): Matcher {
  const table = tableOf(expected);
  if (!table) return misused('subhashof', 'an object', expected, 'subhashof({ key: value })');
  return keyMatcher('subhashof', expected, (key) => (table.has(key) ? table.get(key) : ABSENT));
}

/** Matches an object or a `Map` whose values all match `expected`. */
export function hashEach(expected: unknown): Matcher {
  return keyMatcher('hashEach', expected, () => expected);
}

/** Whether a value can stand on the right of `instanceof`. */
export function canHaveInstances(value: unknown): value is AnyClass {
  return (
    typeof value === 'function' &&
    (isObject(value.prototype) || value === Function || Object.hasOwn(value, Symbol.hasInstance))
  );
}

/** Whether an object is of a class, given as itself or by name. */
export function isInstance(got: unknown, wanted: AnyClass | string): boolean {
  if (typeof wanted !== 'string') return got instanceof wanted;
  const classes = isRef(got) ? prototypesOf(got).map(constructorOf) : [];
  return classes.some((each) => each && nameOf(each) === wanted);
}

/** Matches an instance of a class, or of a subclass. */
export function objIsa(expected: AnyClass | string): Matcher {
  if (typeof expected !== 'string' && !canHaveInstances(expected))
    return misused('objIsa', 'a class', expected, 'objIsa(Date)');
  return flatMatcher('objIsa', [expected], (got) => isInstance(got, expected));
}

/** A method's name, or its name and arguments, and then what it must return. */
export type MethodCall = readonly [
  call: PropertyKey | readonly [name: PropertyKey, ...args: unknown[]],
  expected: unknown,
];

function* compareCall(got: unknown, [call, expected]: MethodCall): Comparison {
  const [name, ...args] = (Array.isArray(call) ? call : [call]) as [PropertyKey, ...unknown[]];
  let step = stepTo(name);
  let result: unknown;
  try {
    result = (got as Fields)[name];
    if (result === undefined && !(name in Object(got)))
      return differsAt(step, ABSENT, expected, () => 'there is no such method');
    if (typeof result === 'function') {
      step = () => `${stepTo(name)()}(${listed(args)})`;
      result = result.apply(got, args);
    } else if (args.length > 0) return differsAt(step, result, expected, () => 'it is not a method');
  } catch (error) {
    if (Unwind.is(error)) throw error;
    return differsAt(step, error, expected, () => `it threw ${briefly(error)}`);
  }
  return yield { got: result, expected, step };
}

function isCall(value: unknown): boolean {
  return ['string', 'symbol'].includes(typeof (Array.isArray(value) ? value[0] : value));
}

/** Perl's flat list, `'size', 2, ['at', 1], 'b'`, as pairs. Any other list is left as it is. */
function paired(list: unknown[]): unknown[] {
  const isFlat = list.length % 2 === 0 && list.every((each, index) => index % 2 === 1 || isCall(each));
  return isFlat ? list.flatMap((each, index) => (index % 2 === 0 ? [[each, list[index + 1]]] : [])) : list;
}

/**
 * Matches an object whose methods, or getters, give matching values.
 *
 * @example methods({ size: 2, first: 'a' }, [['at', 1], 'b'])
 */
export function methods(...expected: (Readonly<Record<PropertyKey, unknown>> | MethodCall)[]): Matcher;
/** The same from a flat list of calls and results, as in `methods('size', 2, ['at', 1], 'b')`. */
export function methods(call: MethodCall[0], expected: unknown, ...more: unknown[]): Matcher;
export function methods(...list: unknown[]): Matcher {
  const isValid = (each: unknown) => (Array.isArray(each) ? each.length === 2 : tableOf(each) !== undefined);
  const expected = list.every(isValid) ? list : paired(list);
  const calls = expected
    .filter(isValid)
    .flatMap((each) =>
      Array.isArray(each)
        ? [each as unknown as MethodCall]
        : keysOf(each as object).map((key): MethodCall => [key, (each as Fields)[key]]),
    );
  if (calls.length === 0 || !expected.every(isValid)) {
    const given = expected.find((each) => !isValid(each)) ?? expected[0];
    return misused('methods', 'names and results', given, "methods({ name: result }, [['name', argument], result])");
  }
  return deepMatcher('methods', expected, (self) => ({
    *compare(got) {
      if (got === undefined || got === null) return notA('an object', got, self);
      for (const call of calls) {
        const difference = yield* compareCall(got, call);
        if (difference) return difference;
      }
      return undefined;
    },
  }));
}
