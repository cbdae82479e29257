import type { FileHandle as OpenFile } from 'node:fs/promises';
import type { Stream } from 'node:stream';
import { types } from 'node:util';
import { isRef } from '../../model/values.js';
import { kindOfValue } from './make-type.js';
import type { Type } from './type.js';

// Counting prototypes, rather than comparing with Object.prototype, also accepts objects from another realm.
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function isFileHandle(value: unknown): boolean {
  if (!isRef(value)) return false;
  if (value instanceof (require('node:stream') as typeof import('node:stream')).Stream) return true;
  const { fd, createReadStream } = value as Partial<OpenFile>;
  return typeof fd === 'number' && fd >= 0 && typeof createReadStream === 'function';
}

/** Any value at all. */
export const Any: Type<unknown> = kindOfValue('Any', () => true);

/** Any single value. It accepts all that `Any` does. */
export const Item: Type<unknown> = kindOfValue('Item', () => true);

/** `undefined` or `null`. */
export const Undef: Type<undefined | null> = kindOfValue('Undef', (value) => value === undefined || value === null);

/** Anything but `undefined` and `null`. */
export const Defined: Type<NonNullable<unknown>> = kindOfValue('Defined', (value) => !Undef.is(value));

/** `true` or `false`. */
export const Bool: Type<boolean> = kindOfValue('Bool', (value) => typeof value === 'boolean');

/** A primitive other than `undefined` and `null`. */
export const Value: Type<string | number | boolean | bigint | symbol> = kindOfValue(
  'Value',
  (value) => Defined.is(value) && !isRef(value),
);

/** Any object, array or function. */
export const Ref: Type<object> = kindOfValue('Ref', isRef);

/** A string. */
export const Str: Type<string> = kindOfValue('Str', (value) => typeof value === 'string');

/** A number other than `NaN`. */
export const Num: Type<number> = kindOfValue('Num', (value) => typeof value === 'number' && !Number.isNaN(value));

/** A whole number. */
export const Int: Type<number> = kindOfValue('Int', Number.isInteger);

/** A function. */
export const CodeRef: Type<(...args: unknown[]) => unknown> = kindOfValue(
  'CodeRef',
  (value) => typeof value === 'function',
);

/** A regular expression. */
export const RegexpRef: Type<RegExp> = kindOfValue('RegexpRef', types.isRegExp);

/** An open file from `fs.promises.open`, or a Node stream. */
export const FileHandle: Type<OpenFile | Stream> = kindOfValue('FileHandle', isFileHandle);

/** An instance of a class: an object that is neither plain (`HashRef`) nor an array (`ArrayRef`). */
export const Obj: Type<object> = kindOfValue(
  'Obj',
  (value) => typeof value === 'object' && value !== null && !isPlainObject(value) && !Array.isArray(value),
);
