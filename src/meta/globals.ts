import { isRef } from '../model/values.js';

// The code that is watched may replace these.
const { getOwnPropertyDescriptor, getPrototypeOf, ownKeys } = Reflect;
const { is } = Object;

/** Built-in prototypes that no global leads to. */
function unnamedPrototypes(): Record<string, object> {
  return {
    'TypedArray.prototype': getPrototypeOf(Uint8Array.prototype)!,
    'ArrayIterator.prototype': getPrototypeOf([].values())!,
    'Iterator.prototype': getPrototypeOf(getPrototypeOf([].values())!)!,
    'Generator.prototype': getPrototypeOf(function* () {}.prototype)!,
  };
}

/** The objects to watch, with their names. Reading each global also loads those that Node defines lazily. */
function sharedObjects(): Map<object, string> {
  const objects = new Map<object, string>([[globalThis, 'globalThis']]);
  const add = (value: unknown, name: string): void => {
    if (isRef(value) && !objects.has(value)) objects.set(value, name);
  };
  for (const name of Object.getOwnPropertyNames(globalThis)) {
    // These two keep their own state in properties, and reading web storage may open a file.
    if (name === 'process' || name === 'performance' || name.endsWith('Storage')) continue;
    const value: unknown = Reflect.get(globalThis, name);
    add(value, name);
    if (typeof value === 'function') add(value.prototype, `${name}.prototype`);
  }
  for (const [name, prototype] of Object.entries(unnamedPrototypes())) add(prototype, name);
  return objects;
}

function propertiesOf(object: object): Map<PropertyKey, PropertyDescriptor> {
  return new Map(ownKeys(object).map((key) => [key, getOwnPropertyDescriptor(object, key)!]));
}

function changesTo(object: object, name: string, before: Map<PropertyKey, PropertyDescriptor>): string[] {
  const after = propertiesOf(object);
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((key) => {
    const [old, now] = [before.get(key), after.get(key)];
    if (old && now && is(old.value, now.value) && old.get === now.get && old.set === now.set) return [];
    // Node's console keeps its streams and counters under symbols.
    if (name === 'console' && typeof key === 'symbol') return [];
    const member = typeof key === 'symbol' ? `${name}[${key.toString()}]` : `${name}.${key}`;
    return `${member} was ${!old ? 'added' : !now ? 'removed' : 'replaced'}`;
  });
}

/** Notes the globals and the built-in objects as they are. The returned function says what has changed since. */
export function watchGlobals(): () => string[] {
  const snapshots = [...sharedObjects()].map(([object, name]) => ({ object, name, before: propertiesOf(object) }));
  return () => snapshots.flatMap(({ object, name, before }) => changesTo(object, name, before));
}
