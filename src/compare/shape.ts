import { hiddenStateOf, readState, UNREADABLE, type StateReader } from './hidden.js';
import { classOf, primitiveOf, isObject, kindOf, keysOf, namedKeysOf, numbersOf, tagOf } from './kinds.js';
import type { Fields, ObjectKind } from './kinds.js';
import { cut, limits } from './limits.js';
import { HOLE } from './matcher.js';
import { keyText, quote } from './quote.js';

/** One member of an object, as it is printed. */
export interface Member {
  /** A property's name, with its colon. */
  label?: string;
  /** A map's key. */
  key?: [unknown];
  value: unknown;
}

/** An object as a printer and a diff see it. Parts are made on demand, since there may be millions. */
export interface Shape {
  /** The text before the bracket: `Map`, `Date(…)`, or nothing for a plain object or array. */
  name: string;
  /** A diff pairs the parts of a list by position, and other parts by label, key or value. */
  isList: boolean;
  /** Printed as its name alone, unless it has parts. */
  isAtom: boolean;
  noun: string;
  size: number;
  part(index: number): Member;
}

/** Marks the value of a getter that was not called. */
export const UNREAD = Symbol('unread');

const LONGEST_SEARCHED_FOR_KEYS = 10_000;

function fieldOf(value: Fields, key: PropertyKey, reads: boolean): Member {
  const label = `${keyText(key)}: `;
  try {
    return { label, value: !reads && Object.getOwnPropertyDescriptor(value, key)?.get ? UNREAD : value[key] };
  } catch {
    return { label, value: UNREADABLE };
  }
}

function namedKeys(value: Fields, kind: ObjectKind): PropertyKey[] {
  if (kind === 'array' || kind === 'bytes' || kind === 'boxed') {
    return Number(value.length) > LONGEST_SEARCHED_FOR_KEYS ? [] : namedKeysOf(value);
  }
  if (kind === 'object') return keysOf(value);
  if (kind === 'opaque' || kind === 'node') return [];
  if (kind === 'regexp' && value.lastIndex !== 0) return ['lastIndex', ...Object.keys(value)];
  if (kind !== 'error') return Object.keys(value);
  return [...new Set(['message', ...['cause', 'errors'].filter((key) => Object.hasOwn(value, key)), ...keysOf(value)])];
}

function itemsOf(value: Fields, kind: ObjectKind): ArrayLike<unknown> {
  if (kind === 'array') return value as unknown as unknown[];
  if (kind === 'bytes') return numbersOf(value);
  return kind === 'set' || kind === 'map' || kind === 'entries' ? Array.from(value as never) : [];
}

function atomName(value: object, kind: ObjectKind): string | undefined {
  const primitive = primitiveOf(value, kind);
  if (kind === 'regexp') return primitive as string;
  if (kind === 'date') return `${classOf(value)}(${Number.isNaN(primitive) ? 'invalid' : toISOString.call(value)})`;
  if (kind === 'opaque' || kind === 'key') return `[${tagOf(value)}]`;
  if (kind === 'node' && 'outerHTML' in value) return cut(primitive as string, limits().characters);
  if (kind !== 'boxed' && kind !== 'url' && kind !== 'node') return undefined;
  const inner =
    typeof primitive === 'string' ? quote(primitive, 500) : Object.is(primitive, -0) ? '-0' : String(primitive);
  return `${classOf(value)}(${inner})`;
}

const { toISOString } = Date.prototype;

function plainName(value: Fields, kind: ObjectKind): string {
  const name = classOf(value);
  if (kind === 'error' && typeof value.name === 'string' && value.name !== name && value.name !== 'Error') {
    return `${name} [${value.name}]`;
  }
  if (name !== (kind === 'array' ? 'Array' : 'Object')) return name;
  return tagOf(value) === name ? '' : `[${tagOf(value)}]`;
}

/** Whether a getter gives a new object of its own class, as `vector.negated` does. That would only repeat the rest. */
function returnsSameClass(reader: StateReader, value: object): boolean {
  const made = readState(reader, value);
  return (
    isObject(made) && Object.getPrototypeOf(made) === Object.getPrototypeOf(value) && made !== readState(reader, value)
  );
}

/** How an object is laid out. Its getters are called only if it `reads`. */
export function shapeOf(object: object, reads: boolean): Shape {
  const value = object as Fields;
  const kind = kindOf(value);
  const items = itemsOf(value, kind);
  const keys = namedKeys(value, kind);
  const state = hiddenStateOf(value, kind);
  const readers = reads && state ? state.readers.filter((reader) => !returnsSameClass(reader, value)) : [];
  const isList = kind === 'array' || kind === 'bytes' || kind === 'entries';
  const atom = atomName(value, kind);
  const part = (index: number): Member => {
    if (index < items.length) {
      const item = items[index] as [unknown, unknown];
      if (kind === 'map' || kind === 'entries') return { key: [item[0]], value: item[1] };
      return { value: index in items ? item : HOLE };
    }
    const key = keys[index - items.length];
    if (key !== undefined) return fieldOf(value, key, reads);
    const reader = readers[index - items.length - keys.length];
    return reader
      ? { label: `${reader.name}: `, value: readState(reader, value) }
      : { label: '#private', value: NOTHING };
  };
  const size = items.length + keys.length + (readers.length || (state?.certain ? 1 : 0));
  const noun = items.length > 0 ? 'item' : 'key';
  return { name: atom ?? plainName(value, kind), isList, isAtom: atom !== undefined, noun, size, part };
}

/** The value of a part that is only a label. */
export const NOTHING = Symbol('nothing');

export function bracketsOf({ name, isList }: Shape): [string, string] {
  return [(name && `${name} `) + (isList ? '[' : '{'), isList ? ']' : '}'];
}
