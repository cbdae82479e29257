import {
  constructorOf,
  type Fields,
  isNative,
  isObject,
  type ObjectKind,
  kindOf,
  prototypesOf,
  sourceOf,
} from './kinds.js';
import { tokensOf } from './tokens.js';

/** A public way to see state that is not in an object's own keys. */
export interface StateReader {
  /** As written in a path: `cents`, `toJSON()`. */
  name: string;
  read(value: object): unknown;
}

/** The private state of a class, and the public ways to read it. */
export interface HiddenState {
  /** True if instances always have private state. If false, only those without keys are assumed to. */
  certain: boolean;
  readers: StateReader[];
}

// What tsc, Babel, swc and esbuild turn a private field into for older targets.
const LOWERED_FIELD =
  /\b(?:__classPrivateFieldSet|_classPrivateFieldInitSpec|_class_private_field_init|__privateAdd)\b/;

function declaresPrivateField(source: string): boolean {
  if (LOWERED_FIELD.test(source)) return true;
  if (!source.includes('#')) return false;
  const tokens = [...tokensOf(source)].filter((token) => token !== ' ');
  return tokens.some((token, at) => {
    const isUse = tokens[at - 1] === '.' || tokens[at + 1] === 'in';
    return /^#./.test(token) && !isUse && tokens[at - 1] !== 'static' && tokens[at + 1] !== '(';
  });
}

const MOST_ITEMS = 1_000_000;

function itemsOf(value: object): unknown[] {
  const items: unknown[] = [];
  for (const item of value as Iterable<unknown>) if (items.push(item) >= MOST_ITEMS) break;
  return items;
}

function readersIn(prototype: object, native: boolean): StateReader[] {
  const methods = native ? ['toJSON', 'deref', 'resolvedOptions'] : ['toJSON'];
  const readers = Object.entries(Object.getOwnPropertyDescriptors(prototype)).flatMap(
    ([name, member]): StateReader[] => {
      if (member.get && name !== 'constructor') return [{ name, read: (value) => (value as Fields)[name] }];
      if (!methods.includes(name) || typeof member.value !== 'function') return [];
      return [{ name: `${name}()`, read: (value) => ((value as Fields)[name] as () => unknown)() }];
    },
  );
  // Reading an iterator would use it up.
  const isCollection = Object.hasOwn(prototype, Symbol.iterator) && !('next' in prototype);
  return isCollection ? [...readers, { name: '[Symbol.iterator]()', read: itemsOf }] : readers;
}

function findHiddenState(value: object, kind: ObjectKind): HiddenState {
  const readers = new Map<string, StateReader>();
  let certain = false;
  for (const prototype of prototypesOf(value)) {
    const constructor = constructorOf(prototype);
    const native = constructor !== undefined && isNative(constructor);
    if (native && (kind !== 'object' || Object.getPrototypeOf(prototype) === null)) break;
    if (native) certain ||= Object.hasOwn(prototype, Symbol.toStringTag) || Object.hasOwn(prototype, 'getTime');
    else if (constructor) certain ||= declaresPrivateField(sourceOf(constructor));
    for (const reader of readersIn(prototype, native)) if (!readers.has(reader.name)) readers.set(reader.name, reader);
  }
  return { certain, readers: [...readers.values()] };
}

// A proxy of a `Map` has a map's prototype, but is only an object.
const studied = { asObject: new WeakMap<object, HiddenState>(), asBuiltin: new WeakMap<object, HiddenState>() };
const COMPARED_WHOLE = new Set<ObjectKind>(['url', 'node', 'entries', 'key', 'opaque', 'bytes']);

/** How an object hides state from its own keys, if it does. */
export function hiddenStateOf(value: object, kind: ObjectKind): HiddenState | undefined {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Object.prototype || prototype === Array.prototype || prototype === null) return undefined;
  if (COMPARED_WHOLE.has(kind)) return undefined;
  const known = kind === 'object' ? studied.asObject : studied.asBuiltin;
  let state = known.get(prototype);
  if (!state) known.set(prototype, (state = findHiddenState(value, kind)));
  if (state.certain) return state;
  return kind === 'object' && state.readers.length > 0 && Object.keys(value).length === 0 ? state : undefined;
}

/** The result of a reader that throws. */
export const UNREADABLE = Symbol('unreadable');

export function readState(reader: StateReader, value: object): unknown {
  try {
    return reader.read(value);
  } catch {
    return UNREADABLE;
  }
}

function firstParts(value: object, kind: ObjectKind): unknown[] {
  const parts = kind === 'set' || kind === 'map' ? [...(value as Set<unknown>).values()] : Object.values(value);
  return parts.slice(0, 20);
}

/** Whether each read makes a new object with private state, as `vector.negated` does. Following those never ends. */
export function isNewlyMade(first: unknown, second: unknown, depth = 3): boolean {
  if (first === second || !isObject(first) || !isObject(second)) return false;
  const kind = kindOf(first);
  if (kind === 'opaque' || hiddenStateOf(first, kind)) return true;
  if (depth === 0 || kind === 'bytes' || kind !== kindOf(second)) return false;
  const others = firstParts(second, kind);
  return firstParts(first, kind).some((part, index) => isNewlyMade(part, others[index], depth - 1));
}
