// Reads the value that `static instances` or `@Each` was given.
import { briefly } from '../compare/format.js';
import { nameByDescription } from '../data/case-names.js';
import type { FieldTypes } from '../data/data-case.js';
import { DataFiles } from '../data/data-files.js';
import { UserError } from '../model/errors.js';
import type { Place } from '../model/result.js';
import { isRef } from '../model/values.js';

/** One run of a class or of a method. */
export interface Case {
  name: string;
  args?: unknown;
  /** The data file and line that it came from. */
  place?: Place;
  /** A thrown value, which fails this case alone. */
  problem?: unknown;
}

/** What the cases are for. */
export interface CaseReading {
  /** Names them in an error: `TestsForA.instances`. */
  label: string;
  /** The word before the number of a case in a list. */
  noun: string;
  /** The fields that a data file's columns fill. Without them, any column is taken as it is. */
  fields?: FieldTypes;
}

/** An iterator gives its items once, but each class that inherits it needs them. */
const iterated = new WeakMap<object, unknown[]>();

function itemsOf(list: Iterable<unknown>): unknown[] {
  if (!('next' in list)) return [...list];
  if (!iterated.has(list)) iterated.set(list, [...list]);
  return iterated.get(list)!;
}

/** `areNamed` says that the user gave each case its name, as a key. A function is called with `self` as `this`. */
export async function readCases(
  declared: unknown,
  self: unknown,
  { label, noun, fields }: CaseReading,
): Promise<{ cases: Case[]; areNamed: boolean }> {
  const given: unknown = await (typeof declared === 'function' ? declared.call(self) : declared);
  if (!isRef(given)) {
    const fix = 'Make it an object of named arguments, a list of them, or dataFiles(...).';
    throw new UserError(`${label} is ${briefly(given)}. ${fix}`);
  }
  if (given instanceof DataFiles) return { cases: await given.load(fields), areNamed: false };
  if (Symbol.iterator in given && !(given instanceof Map)) {
    const numbered = itemsOf(given as Iterable<unknown>).map((args, index) => ({ name: `${noun} ${index + 1}`, args }));
    return { cases: nameByDescription(numbered), areNamed: false };
  }
  const entries = given instanceof Map ? [...given] : Object.entries(given);
  return { cases: entries.map(([name, args]) => ({ name: String(name), args })), areNamed: true };
}
