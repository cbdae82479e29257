import { types } from 'node:util';
import { ownValue } from '../model/values.js';

const { toString, propertyIsEnumerable } = Object.prototype;

/** The built-in type of an object, which decides how it is compared and printed. `opaque` ones equal only themselves. */
export type ObjectKind =
  | 'object'
  | 'array'
  | 'set'
  | 'map'
  | 'bytes'
  | 'date'
  | 'regexp'
  | 'error'
  | 'boxed'
  | 'url'
  | 'node'
  | 'entries'
  | 'key'
  | 'opaque';

export type Fields = Record<PropertyKey, unknown>;

export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null;
}

/** `Map` for `[object Map]`. */
export function tagOf(value: object): string {
  return toString.call(value).slice(8, -1);
}

export function isError(value: unknown): value is Error {
  return types.isNativeError(value) || value instanceof Error;
}

// Detected by tag, because reading the global `Headers` loads all of `fetch`.
const WEB_KINDS = new Map<string, ObjectKind>([
  ['URL', 'url'],
  ['URLSearchParams', 'entries'],
  ['Headers', 'entries'],
  ['FormData', 'entries'],
  ['Blob', 'opaque'],
  ['File', 'opaque'],
]);

function rareKindOf(value: Fields): ObjectKind {
  if (types.isSet(value)) return 'set';
  if (types.isMap(value)) return 'map';
  if (ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value)) return 'bytes';
  if (types.isDate(value)) return 'date';
  if (types.isRegExp(value)) return 'regexp';
  if (isError(value)) return 'error';
  if (types.isBoxedPrimitive(value)) return 'boxed';
  if (types.isKeyObject(value) || types.isCryptoKey(value)) return 'key';
  if (types.isWeakMap(value) || types.isWeakSet(value) || types.isPromise(value)) return 'opaque';
  if (typeof value.nodeType === 'number' && typeof value.cloneNode === 'function') return 'node';
  const tag = tagOf(value);
  if (/(?:Iterator|Iterator Helper|Generator)$/.test(tag) && typeof value.next === 'function') return 'opaque';
  return (!Object.hasOwn(value, Symbol.toStringTag) && WEB_KINDS.get(tag)) || 'object';
}

export function kindOf(value: object): ObjectKind {
  if (Array.isArray(value)) return 'array';
  return toString.call(value) === '[object Object]' ? 'object' : rareKindOf(value as Fields);
}

export function hasKey(value: object, key: PropertyKey): boolean {
  return propertyIsEnumerable.call(value, key);
}

/** The keys that count in a comparison: own and enumerable, symbols included. */
export function keysOf(value: object): PropertyKey[] {
  const keys: PropertyKey[] = Object.keys(value);
  const symbols = Object.getOwnPropertySymbols(value);
  return symbols.length === 0 ? keys : [...keys, ...symbols.filter((symbol) => hasKey(value, symbol))];
}

function isIndex(key: PropertyKey): boolean {
  return typeof key === 'string' && String(Number(key) >>> 0) === key && key !== '4294967295';
}

/** The keys of a list that are not its indexes. */
export function namedKeysOf(list: object): PropertyKey[] {
  const keys = keysOf(list);
  return keys.slice(keys.findLastIndex(isIndex) + 1);
}

/** The prototypes of a value, nearest first. */
export function prototypesOf(value: object): object[] {
  const chain: object[] = [];
  // A proxy can make the chain endless.
  for (let link = Object.getPrototypeOf(value); link && chain.length < 1000; link = Object.getPrototypeOf(link)) {
    chain.push(link);
  }
  return chain;
}

/** The constructor that a prototype itself names, read without calling a getter. */
export function constructorOf(prototype: object): Function | undefined {
  const constructor = ownValue(prototype, 'constructor');
  return typeof constructor === 'function' ? constructor : undefined;
}

export function nameOf(fn: Function): string {
  const name = ownValue(fn, 'name');
  return typeof name === 'string' ? name : '';
}

/** The name of a value's class. */
export function classOf(value: object): string {
  const constructor = prototypesOf(value).map(constructorOf).find(Boolean);
  return constructor ? nameOf(constructor) || '(anonymous)' : '[null prototype]';
}

export function sourceOf(fn: Function): string {
  return Function.prototype.toString.call(fn);
}

export function isClass(fn: Function): boolean {
  return /^class[\s{]/.test(sourceOf(fn));
}

export function isNative(fn: Function): boolean {
  return sourceOf(fn).endsWith('{ [native code] }');
}

export function bytesOf(value: object): Uint8Array {
  if (!ArrayBuffer.isView(value)) return new Uint8Array(value as ArrayBuffer);
  return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
}

/** A typed array itself, or the bytes of a buffer or a `DataView`. */
export function numbersOf(value: object): Uint8Array {
  return types.isTypedArray(value) ? (value as Uint8Array) : bytesOf(value);
}

/** The primitive in a box, whatever its `valueOf` has been replaced with. */
function unbox(value: object): unknown {
  if (types.isNumberObject(value)) return Number.prototype.valueOf.call(value);
  if (types.isStringObject(value)) return String.prototype.valueOf.call(value);
  if (types.isBooleanObject(value)) return Boolean.prototype.valueOf.call(value);
  return types.isSymbolObject(value) ? Symbol.prototype.valueOf.call(value) : BigInt.prototype.valueOf.call(value);
}

const { getTime } = Date.prototype;

/** The HTML of a DOM node. */
function htmlOf(node: Fields): string {
  if (typeof node.outerHTML === 'string') return node.outerHTML;
  if (node.nodeName === '#comment') return `<!--${node.nodeValue}-->`;
  return (node.nodeValue as string | null) ?? Array.from(node.childNodes as Fields[], htmlOf).join('');
}

/** The primitive value of a date, a regular expression, a boxed value, a URL or a DOM node. */
export function primitiveOf(value: object, kind: ObjectKind): unknown {
  if (kind === 'date') return getTime.call(value);
  if (kind === 'boxed') return unbox(value);
  if (kind === 'node') return htmlOf(value as Fields);
  if (kind === 'url') return (value as URL).href;
  return kind === 'regexp' ? `/${(value as RegExp).source}/${(value as RegExp).flags}` : undefined;
}
