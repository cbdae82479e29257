import { misuse, record, unexpected } from '../assert/record.js';
import type { Problem } from '../compare/explain.js';
import { briefly } from '../compare/format.js';
import type { Class } from '../define/declarations.js';
import { UserError } from '../model/errors.js';
import { isRef } from '../model/values.js';
import { nameOf } from './kinds.js';
import { metaOf, type Meta } from './meta-of.js';

/** One name, or several. */
export type Names = string | readonly string[];

/** One class or role, or several; each as itself or by its name. */
export type Classes = Class | string | readonly (Class | string)[];

/** A statement about a class or an object, with its wording when true and when false. */
export interface Claim {
  holds: boolean;
  /** `Dog has the method bark`. */
  yes: string;
  /** `Dog has no method bark`. */
  no: string;
  /** Hints, shown when it should be true and is not. */
  notes?: string[];
}

/** Evaluates the claims of a check. It gets the user's arguments, without the description. */
export type ClaimFinder = (...args: unknown[]) => Claim[];

/** A check was called with wrong arguments. It fails whether or not it is negated. */
export class Misuse extends Error {}

export function labelOf(thing: unknown): string {
  if (!isRef(thing)) return briefly(thing);
  const { kind, name } = metaOf(thing);
  if (kind === 'module') return 'the module';
  if (typeof thing === 'function') return name ?? `the anonymous ${kind === 'object' ? 'function' : kind}`;
  return name ? `the ${name} object` : 'the object';
}

export function labelOfClass(Class: object | undefined): string {
  return Class ? (nameOf(Class) ?? 'an anonymous class') : 'the object itself';
}

export function subjectOf(thing: unknown): Meta & { label: string } {
  if (!isRef(thing)) throw new Misuse(`needs a class, a role, an object or a module, not ${briefly(thing)}`);
  return Object.assign(metaOf(thing), { label: labelOf(thing) });
}

export function listOf(value: unknown, what: string, accepts: (item: unknown) => boolean): unknown[] {
  const list: unknown[] = Array.isArray(value) ? value : [value];
  if (list.length > 0 && list.every(accepts)) return list;
  throw new Misuse(`needs ${what}, not ${briefly(value)}`);
}

export function namesIn(value: unknown): string[] {
  return listOf(value, 'a name or a list of names', (item) => typeof item === 'string') as string[];
}

/** The problem of an error that came up in a check. `usage` shows how the check is called. */
export function problemOfError(error: unknown, usage: string): Problem {
  if (error instanceof UserError) return { message: error.message };
  if (!(error instanceof Misuse)) return unexpected('the check threw', error);
  return misuse(`${usage.slice(0, usage.indexOf('('))} ${error.message}`, usage);
}

/** Records one assertion: that all the claims hold or, where `wanted` is false, that none does. */
export function assertClaims(find: () => Claim[], wanted: boolean, usage: string, description?: unknown): boolean {
  let claims: Claim[];
  try {
    claims = find();
  } catch (error) {
    return record(problemOfError(error, usage), description);
  }
  const name = description ?? claims.map((claim) => (wanted ? claim.yes : claim.no)).join('; ');
  const wrong = claims.filter((claim) => claim.holds !== wanted);
  if (wrong.length === 0) return record(undefined, name);
  const message = wrong.map((claim) => (wanted ? claim.no : claim.yes)).join('\n');
  const notes = wanted ? [...new Set(wrong.flatMap((claim) => claim.notes ?? []))].filter(Boolean) : [];
  return record({ message, ...(notes.length > 0 && { notes }) }, name);
}

const opposites = new WeakMap<object, unknown>();

/** Converts the arguments of a check's other overloads to those of the main one. */
export type ArgumentReader = (args: unknown[]) => unknown[];

const isWord = (value: unknown): boolean =>
  typeof value === 'function' || (typeof value === 'string' && /^[\p{ID_Continue}$#]+$/u.test(value));

/** Collects names or classes given as separate arguments. As in `canOk`, a single word is a name, not a description. */
export const spread: ArgumentReader = ([thing, ...rest]) => {
  if (!isWord(rest[0]) || !isWord(rest[1])) return [thing, ...rest];
  const end = [...rest, undefined].findIndex((each) => !isWord(each));
  return [thing, rest.slice(0, end), ...rest.slice(end)];
};

/** Makes an assertion from `find`. A string after the `arity` arguments that it must have is the description. */
export function check<Assertion extends (...args: never[]) => boolean>(
  usage: string,
  arity: number,
  find: ClaimFinder,
  read: ArgumentReader = (args) => args,
): Assertion {
  const make =
    (wanted: boolean) =>
    (...given: unknown[]): boolean => {
      const args = read(given);
      const description = args.length > arity && typeof args.at(-1) === 'string' ? args.pop() : undefined;
      return assertClaims(() => find(...args), wanted, usage, description);
    };
  const assertion = make(true);
  opposites.set(assertion, make(false));
  return assertion as unknown as Assertion;
}

/** The negated form of each check. */
export function negated<Checks extends Record<string, object>>(checks: Checks): Readonly<Checks> {
  const entries = Object.entries(checks).map(([name, assertion]) => [name, opposites.get(assertion)]);
  return Object.freeze(Object.fromEntries(entries));
}
