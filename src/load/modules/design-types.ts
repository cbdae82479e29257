import type { Namespace } from './namespace.js';

/**
 * A type in decorator metadata, as compiled code gives it: the name of a global, a function that reads a local name,
 * a specifier and the path to an export, or a union.
 */
export type DesignType = string | (() => unknown) | string[] | { union: DesignType[] };

type Imported = (specifier: string) => Namespace;

/** tsc knows what a name stands for. We learn it only now: it may be a class, an enum, or a type with no value. */
function typeOfValue(read: () => unknown): unknown {
  let value: unknown;
  try {
    value = read();
  } catch {
    return Object;
  }
  if (typeof value === 'function') return value;
  if (typeof value === 'string' || typeof value === 'number') return value.constructor;
  if (typeof value !== 'object' || value === null) return Object;
  const members = Object.entries(value).flatMap(([key, each]) => (Number.isNaN(Number(key)) ? [typeof each] : []));
  if (members.length > 0 && members.every((member) => member === 'string')) return String;
  return members.length > 0 && members.every((member) => member === 'number') ? Number : Object;
}

function valueOf(type: DesignType, imported: Imported): unknown {
  if (typeof type === 'string') return Reflect.get(globalThis, type);
  if (typeof type === 'function') return typeOfValue(type);
  if (Array.isArray(type))
    return typeOfValue(() => type.slice(1).reduce((holder, key) => holder[key] as Namespace, imported(type[0]!)));
  const members = new Set(type.union.map((member) => valueOf(member, imported)));
  return members.size > 1 ? Object : [...members][0];
}

/** A legacy decorator that defines `design:type`, `design:paramtypes` and `design:returntype`. */
export function metadataDecorator(types: Record<string, DesignType>, imported: Imported): Function {
  const { metadata } = Reflect as unknown as { metadata(key: string, value: unknown): Function };
  const decorators = Object.entries(types).map(([key, type]) => {
    const value =
      key === 'paramtypes' ? (type as DesignType[]).map((each) => valueOf(each, imported)) : valueOf(type, imported);
    return metadata(`design:${key}`, value);
  });
  return (target: object, key?: PropertyKey): void => decorators.toReversed().forEach((each) => each(target, key));
}
