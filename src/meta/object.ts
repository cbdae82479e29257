import { record } from '../assert/record.js';
import { subtest } from '../assert/subtest.js';
import { briefly } from '../compare/format.js';
import { andThen } from '../model/maybe-async.js';
import { isThenable } from '../model/originals.js';
import { isRef } from '../model/values.js';
import { labelOf, type Classes, type Names } from './check.js';
import { watchGlobals } from './globals.js';
import { metaOf } from './meta-of.js';
import { checkShape, COMMON_VALIDATORS } from './validate.js';

/** What `objectOk` checks. Each key is optional. */
export interface ObjectShape<T> {
  /** Classes that it is an instance of. */
  isa?: Classes;
  /** Roles that it has. */
  does?: Classes;
  /** Methods that it has, including inherited ones. */
  can?: Names;
  /** Exactly the public methods of its class, as for `classApiOk`. */
  api?: readonly string[];
  /** No member of it is mocked, and its factory leaks no global and patches no built-in. */
  clean?: boolean;
  /** Further assertions, in the same subtest. It may be async. */
  more?: (object: T) => unknown;
}

const USAGE = "objectOk(() => new Dog(), { isa: Animal, can: ['bark'] })";

function checkClean(object: object, leaks: string[]): void {
  const notes = [...leaks, ...metaOf(object).mocked.map((name) => `${name} is mocked`)];
  const label = labelOf(object);
  record(notes.length > 0 ? { message: `${label} is not clean`, notes } : undefined, `${label} is clean`);
}

function checkObject(object: unknown, shape: ObjectShape<unknown>, leaks: string[] | undefined): unknown {
  if (!isRef(object)) return record({ message: `${briefly(object)} is not an object` }, 'it is an object');
  record(undefined, 'it is an object');
  checkShape(object, shape, COMMON_VALIDATORS, USAGE, ['clean', 'more']);
  if (shape?.clean) checkClean(object, leaks ?? []);
  return shape?.more?.(object);
}

/** Checks what an async factory makes, as one subtest, and resolves to it. */
export function objectOk<T>(
  source: PromiseLike<T> | (() => PromiseLike<T>),
  shape?: ObjectShape<T>,
  description?: string,
): Promise<T>;
/**
 * Checks an object, or what a factory makes, as one subtest, and returns the object. If the factory throws, the subtest
 * fails and the result is `undefined`.
 *
 * @example const dog = objectOk(() => new Dog(), { isa: Animal, can: ['bark'] });
 */
export function objectOk<T>(source: T | (() => T), shape?: ObjectShape<T>, description?: string): T;
/** The same with the description before the shape. */
export function objectOk<T>(source: T | (() => T), description: string, shape?: ObjectShape<Awaited<T>>): T;
export function objectOk(source: unknown, ...rest: unknown[]): unknown {
  const ordered = typeof rest[0] === 'string' ? [rest[1], rest[0]] : rest;
  const [shape = {}, description] = ordered as [ObjectShape<unknown>?, string?];
  const isFactory = typeof source === 'function' && metaOf(source).kind === 'object';
  let object: unknown;
  let isLate = false;
  const verdict = subtest(description ?? `${isFactory ? 'the object' : labelOf(source)} is valid`, (): unknown => {
    const changes = isFactory && shape?.clean ? watchGlobals() : undefined;
    const check = (made: unknown): unknown => checkObject((object = made), shape, changes?.());
    const made: unknown = isFactory ? source() : source;
    isLate = isThenable(made);
    return andThen(made, check);
  }) as unknown;
  return isLate ? (verdict as Promise<boolean>).then(() => object) : object;
}
