import { constructorOf, type Fields, isNative, isObject, type Kind, kindOf, prototypesOf, sourceOf } from './kinds.js';
import { tokensOf } from './tokens.js';

/** A public way to see state that is not in an object's own keys. */
export interface View {
  /** As a path spells it: `cents`, `toJSON()`. */
  name: string;
  read(value: object): unknown;
}

/** What a class hides, and how it can be seen. */
export interface Hiding {
  /** Its instances surely have hidden state. Otherwise they may have, if they have no keys. */
  certain: boolean;
  views: View[];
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

function viewsIn(prototype: object, native: boolean): View[] {
  const methods = native ? ['toJSON', 'deref', 'resolvedOptions'] : ['toJSON'];
  const views = Object.entries(Object.getOwnPropertyDescriptors(prototype)).flatMap(([name, member]): View[] => {
    if (member.get && name !== 'constructor') return [{ name, read: (value) => (value as Fields)[name] }];
    if (!methods.includes(name) || typeof member.value !== 'function') return [];
    return [{ name: `${name}()`, read: (value) => ((value as Fields)[name] as () => unknown)() }];
  });
  // Reading an iterator would use it up.
  const isCollection = Object.hasOwn(prototype, Symbol.iterator) && !('next' in prototype);
  return isCollection ? [...views, { name: '[Symbol.iterator]()', read: itemsOf }] : views;
}

function study(value: object, kind: Kind): Hiding {
  const views = new Map<string, View>();
  let certain = false;
  for (const prototype of prototypesOf(value)) {
    const constructor = constructorOf(prototype);
    const native = constructor !== undefined && isNative(constructor);
    if (native && (kind !== 'object' || Object.getPrototypeOf(prototype) === null)) break;
    if (native) certain ||= Object.hasOwn(prototype, Symbol.toStringTag) || Object.hasOwn(prototype, 'getTime');
    else if (constructor) certain ||= declaresPrivateField(sourceOf(constructor));
    for (const view of viewsIn(prototype, native)) if (!views.has(view.name)) views.set(view.name, view);
  }
  return { certain, views: [...views.values()] };
}

// A proxy of a `Map` has a map's prototype, but is only an object.
const studied = { asObject: new WeakMap<object, Hiding>(), asBuiltin: new WeakMap<object, Hiding>() };
const COMPARED_WHOLE = new Set<Kind>(['url', 'entries', 'key', 'opaque', 'bytes']);

/** How an object hides state from its own keys, if it does. */
export function hidingOf(value: object, kind: Kind): Hiding | undefined {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Object.prototype || prototype === Array.prototype || prototype === null) return undefined;
  if (COMPARED_WHOLE.has(kind)) return undefined;
  const known = kind === 'object' ? studied.asObject : studied.asBuiltin;
  let hiding = known.get(prototype);
  if (!hiding) known.set(prototype, (hiding = study(value, kind)));
  if (hiding.certain) return hiding;
  return kind === 'object' && hiding.views.length > 0 && Object.keys(value).length === 0 ? hiding : undefined;
}

/** What a view gives when it throws. */
export const UNREADABLE = Symbol('unreadable');

export function look(view: View, value: object): unknown {
  try {
    return view.read(value);
  } catch {
    return UNREADABLE;
  }
}

function firstParts(value: object, kind: Kind): unknown[] {
  const parts = kind === 'set' || kind === 'map' ? [...(value as Set<unknown>).values()] : Object.values(value);
  return parts.slice(0, 20);
}

/** Whether two readings of one view hold newly made objects that hide state, as `vector.negated` does, without end. */
export function isNewlyMade(first: unknown, second: unknown, depth = 3): boolean {
  if (first === second || !isObject(first) || !isObject(second)) return false;
  const kind = kindOf(first);
  if (kind === 'opaque' || hidingOf(first, kind)) return true;
  if (depth === 0 || kind === 'bytes' || kind !== kindOf(second)) return false;
  const others = firstParts(second, kind);
  return firstParts(first, kind).some((part, index) => isNewlyMade(part, others[index], depth - 1));
}
