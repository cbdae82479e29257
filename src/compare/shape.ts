import { hidingOf, look, UNREADABLE, type View } from './hidden.js';
import {
  classOf,
  essenceOf,
  type Fields,
  isObject,
  type Kind,
  kindOf,
  keysOf,
  namedKeysOf,
  numbersOf,
  tagOf,
} from './kinds.js';
import { HOLE } from './matcher.js';
import { keyText, quote } from './quote.js';

/** One member of an object, as it is printed. */
export interface Part {
  /** A property's name, with its colon. */
  label?: string;
  /** A map's key. */
  key?: [unknown];
  value: unknown;
}

/** An object as a printer and a diff see it. Parts are made on demand, since there may be millions. */
export interface Shape {
  /** What stands before the bracket: `Map`, `Date(…)`, or nothing for a plain object or array. */
  name: string;
  /** A list's parts are known by their order, and other parts by their label or key, or else by themselves. */
  isList: boolean;
  /** The name says it all, unless there are parts. */
  isAtom: boolean;
  noun: string;
  size: number;
  part(index: number): Part;
}

/** Stands for the value of a getter that was not called. */
export const UNREAD = Symbol('unread');

const LONGEST_SEARCHED_FOR_KEYS = 10_000;

function fieldOf(value: Fields, key: PropertyKey, reads: boolean): Part {
  const label = `${keyText(key)}: `;
  try {
    return { label, value: !reads && Object.getOwnPropertyDescriptor(value, key)?.get ? UNREAD : value[key] };
  } catch {
    return { label, value: UNREADABLE };
  }
}

function namedKeys(value: Fields, kind: Kind): PropertyKey[] {
  if (kind === 'array' || kind === 'bytes' || kind === 'boxed') {
    return Number(value.length) > LONGEST_SEARCHED_FOR_KEYS ? [] : namedKeysOf(value);
  }
  if (kind === 'object') return keysOf(value);
  if (kind === 'opaque') return [];
  if (kind === 'regexp' && value.lastIndex !== 0) return ['lastIndex', ...Object.keys(value)];
  if (kind !== 'error') return Object.keys(value);
  return [...new Set(['message', ...['cause', 'errors'].filter((key) => Object.hasOwn(value, key)), ...keysOf(value)])];
}

function itemsOf(value: Fields, kind: Kind): ArrayLike<unknown> {
  if (kind === 'array') return value as unknown as unknown[];
  if (kind === 'bytes') return numbersOf(value);
  return kind === 'set' || kind === 'map' || kind === 'entries' ? Array.from(value as never) : [];
}

function atomName(value: object, kind: Kind): string | undefined {
  const essence = essenceOf(value, kind);
  if (kind === 'regexp') return essence as string;
  if (kind === 'date') return `${classOf(value)}(${Number.isNaN(essence) ? 'invalid' : toJSON.call(value)})`;
  if (kind === 'opaque' || kind === 'key') return `[${tagOf(value)}]`;
  if (kind !== 'boxed' && kind !== 'url') return undefined;
  const inner = typeof essence === 'string' ? quote(essence, 500) : Object.is(essence, -0) ? '-0' : String(essence);
  return `${classOf(value)}(${inner})`;
}

const { toISOString: toJSON } = Date.prototype;

function plainName(value: Fields, kind: Kind): string {
  const name = classOf(value);
  if (kind === 'error' && typeof value.name === 'string' && value.name !== name && value.name !== 'Error') {
    return `${name} [${value.name}]`;
  }
  if (name !== (kind === 'array' ? 'Array' : 'Object')) return name;
  return tagOf(value) === name ? '' : `[${tagOf(value)}]`;
}

/** Whether a getter gives a new object of its own class, as `vector.negated` does. That would only repeat the rest. */
function makesItsLike(view: View, value: object): boolean {
  const made = look(view, value);
  return isObject(made) && Object.getPrototypeOf(made) === Object.getPrototypeOf(value) && made !== look(view, value);
}

/** How an object is laid out. Its getters are called only if it `reads`. */
export function shapeOf(object: object, reads: boolean): Shape {
  const value = object as Fields;
  const kind = kindOf(value);
  const items = itemsOf(value, kind);
  const keys = namedKeys(value, kind);
  const hiding = hidingOf(value, kind);
  const views = reads && hiding ? hiding.views.filter((view) => !makesItsLike(view, value)) : [];
  const isList = kind === 'array' || kind === 'bytes' || kind === 'entries';
  const atom = atomName(value, kind);
  const part = (index: number): Part => {
    if (index < items.length) {
      const item = items[index] as [unknown, unknown];
      if (kind === 'map' || kind === 'entries') return { key: [item[0]], value: item[1] };
      return { value: index in items ? item : HOLE };
    }
    const key = keys[index - items.length];
    if (key !== undefined) return fieldOf(value, key, reads);
    const view = views[index - items.length - keys.length];
    return view ? { label: `${view.name}: `, value: look(view, value) } : { label: '#private', value: NOTHING };
  };
  const size = items.length + keys.length + (views.length || (hiding?.certain ? 1 : 0));
  const noun = items.length > 0 ? 'item' : 'key';
  return { name: atom ?? plainName(value, kind), isList, isAtom: atom !== undefined, noun, size, part };
}

/** The value of a part that is only a label. */
export const NOTHING = Symbol('nothing');

export function bracketsOf({ name, isList }: Shape): [string, string] {
  return [(name && `${name} `) + (isList ? '[' : '{'), isList ? ']' : '}'];
}
