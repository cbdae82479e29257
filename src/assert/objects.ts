import { fileURLToPath } from 'node:url';
import type { Problem } from '../compare/explain.js';
import { briefly } from '../compare/format.js';
import { classOf, type Fields, isObject, nameOf, prototypesOf } from '../compare/kinds.js';
import { type AnyClass, canHaveInstances, isInstance } from '../compare/matchers/objects.js';
import { currentContext } from '../load/context.js';
import { callerFile } from '../load/stack.js';
import { didYouMean } from '../model/nearest.js';
import { isThenable, Promise } from '../model/originals.js';
import type { Uninferred } from '../model/uninferred.js';
import { isRef } from '../model/values.js';
import {
  assertValues,
  type ValueCheck,
  needs,
  type NowOrLater,
  record,
  runCheck,
  unexpected,
  whenEnded,
} from './record.js';
import { tryCall } from './settle.js';

function isOf(got: unknown, wanted: AnyClass | string): boolean {
  if (got === undefined || got === null) return false;
  if (typeof got === 'function' && isObject(got.prototype) && isInstance(got.prototype, wanted) && wanted !== Object)
    return true;
  if (isRef(got)) return isInstance(got, wanted);
  return isInstance(got, wanted) || Object(got).constructor === wanted || classOf(Object(got)) === wanted;
}

const checkIsa: ValueCheck = (got, wanted) => {
  if (typeof wanted !== 'string' && !canHaveInstances(wanted)) return needs('a class', wanted, 'isaOk(got, Date)');
  if (isOf(got, wanted)) return undefined;
  const name = typeof wanted === 'string' ? wanted : nameOf(wanted);
  const notes = isInstance(got, name) ? { notes: [`Its class is another one that is also named ${name}.`] } : {};
  return { message: `expected an instance of ${name}, got ${briefly(got)}`, ...notes };
};

/** Passes if `got` is an instance of the class, or is a subclass of it. The class may be given by its name. */
export function isaOk<T>(got: T, expected: AnyClass | string, description?: string): NowOrLater<T> {
  // A promise stands for its value, unless the question is whether it is a promise.
  if (isThenable(got) && expected !== Object && !runCheck(checkIsa, got, expected))
    return record(undefined, description) as never;
  return assertValues(checkIsa, got, expected, description);
}

function hasMethod(thing: unknown, name: PropertyKey): boolean {
  if (typeof thing === 'function' && isObject(thing.prototype)) {
    const owner = [thing.prototype, ...prototypesOf(thing.prototype)].find((each) => Object.hasOwn(each, name));
    if (owner && typeof Object.getOwnPropertyDescriptor(owner, name)!.value === 'function') return true;
  }
  return typeof (thing as Fields)[name] === 'function';
}

const checkCan: ValueCheck = (got, list) => {
  const names = list as PropertyKey[];
  const bad = names.filter((name) => typeof name !== 'string' && typeof name !== 'symbol');
  if (names.length === 0 || bad.length > 0) return needs('the names of methods', bad[0], "canOk(got, 'open', 'close')");
  if (got === undefined || got === null) return { message: `expected an object, got ${got}` };
  const missing = names.filter((name) => !hasMethod(got, name)).map(String);
  if (missing.length === 0) return undefined;
  const subject: object = (typeof got === 'function' && got.prototype) || Object(got);
  const known = [subject, ...prototypesOf(subject).slice(0, -1)].flatMap(Object.getOwnPropertyNames);
  const hint = didYouMean(
    missing[0]!,
    known.filter((name) => name !== missing[0]),
  );
  return { message: `${briefly(got)} has no method ${missing.join(', ')}${hint && `.${hint}`}` };
};

/** Passes if an object, or a class or its instances, has all of these methods. */
export function canOk<T>(got: T, methods: readonly PropertyKey[], description?: string): NowOrLater<T>;
/** Passes if an object, or a class or its instances, has all of these methods. A last argument with a space is the description. */
export function canOk<T>(got: T, ...methods: [PropertyKey, ...PropertyKey[]]): NowOrLater<T>;
export function canOk<T>(got: T, ...rest: unknown[]): NowOrLater<T> {
  if (Array.isArray(rest[0])) return assertValues(checkCan, got, rest[0], rest[1]);
  const last = rest.at(-1);
  const description = rest.length > 1 && typeof last === 'string' && last.includes(' ') ? rest.pop() : undefined;
  return assertValues(checkCan, got, rest, description);
}

/** Passes if `new Class(...args)` gives an instance of the class. Returns it, or `undefined` if the assertion failed. */
export function newOk<Args extends unknown[], Instance>(
  Class: new (...args: Args) => Instance,
  ...rest: [] extends Args
    ? [args?: Uninferred<Readonly<Args>>, description?: string]
    : [args: Uninferred<Readonly<Args>>, description?: string]
): Instance | undefined {
  const [args = [], description] = rest;
  let instance: Instance | undefined;
  const construct = (): Problem | undefined => {
    if (!canHaveInstances(Class)) return needs('a class', Class, 'newOk(Class, [arguments])');
    if (!Array.isArray(args)) return needs('an array of arguments', args, 'newOk(Class, [arguments], description)');
    try {
      instance = new Class(...(args as unknown as Args));
    } catch (error) {
      return unexpected(`new ${nameOf(Class)}() threw`, error);
    }
    return checkIsa(instance, Class);
  };
  return record(construct(), description) ? instance : undefined;
}

function load(module: unknown, importer: string): unknown {
  if (module instanceof URL)
    return currentContext().loader.importFor(
      module.protocol === 'file:' ? fileURLToPath(module) : module.href,
      importer,
    );
  return typeof module === 'string' ? currentContext().loader.importFor(module, importer) : module;
}

/** Passes if a module can be imported, from the file that this call is in. */
export function importOk(module: string | URL | PromiseLike<object>, description?: string): Promise<boolean>;
/** Passes if a module can be imported, from the file that this call is in, and has these exports. */
export function importOk(
  module: string | URL | PromiseLike<object>,
  names: readonly string[],
  description?: string,
): Promise<boolean>;
export function importOk(module: unknown, second?: unknown, third?: unknown): Promise<boolean> {
  const [names, description] = Array.isArray(second) ? [second as string[], third] : [[], second ?? third];
  if (typeof module !== 'string' && !(module instanceof URL) && !isThenable(module)) {
    return Promise.resolve(record(needs('a specifier', module, "importOk('./module.js')"), description));
  }
  const importer = callerFile(importOk);
  const what = isThenable(module) ? 'the module' : briefly(String(module));
  return whenEnded(
    tryCall(async () => load(module, importer)),
    (completion, site) => {
      if (completion.threw) return record(unexpected(`${what} did not load`, completion.error), description, site);
      const exported = Object(completion.value) as object;
      const missing = names.filter((name) => !(name in exported));
      if (missing.length === 0) return record(undefined, description, site);
      const message = `${what} does not export ${missing.join(', ')}.${didYouMean(String(missing[0]), Object.keys(exported))}`;
      return record({ message }, description, site);
    },
  ) as Promise<boolean>;
}
