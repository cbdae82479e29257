// A DOM's `localStorage` and `sessionStorage` are proxies, on which a method cannot be defined and then deleted.

const { get, getOwnPropertyDescriptor, getPrototypeOf } = Reflect;

/** The prototype that has the method, if `target` is a storage and `key` is not one of its items. */
function storagePrototype(target: object, key: PropertyKey): object | undefined {
  const prototype = getPrototypeOf(target);
  const { value: Storage } = getOwnPropertyDescriptor(globalThis, 'Storage') ?? {};
  const isStorage = typeof Storage === 'function' && prototype === Storage.prototype;
  return isStorage && Object.hasOwn(prototype!, key) ? prototype! : undefined;
}

/** happy-dom binds each method to its storage, but describes none. To restore one, it is defined again. */
export function boundStorageMethod(target: object, key: PropertyKey): PropertyDescriptor | undefined {
  const prototype = storagePrototype(target, key);
  const method: unknown = prototype && getOwnPropertyDescriptor(prototype, key)!.value;
  if (typeof method !== 'function' || get(target, key) === method) return undefined;
  return { value: get(target, key), writable: true, configurable: true };
}

/**
 * jsdom stores whatever is defined on a storage as an item. So its prototype gets a getter, which gives the replacement
 * to this storage alone.
 */
export function onStoragePrototype(
  target: object,
  key: PropertyKey,
  replacement: PropertyDescriptor | undefined,
): [prototype: object, getter: PropertyDescriptor] | undefined {
  const prototype = storagePrototype(target, key);
  if (!prototype || boundStorageMethod(target, key)) return undefined;
  const before = getOwnPropertyDescriptor(prototype, key);
  function read(this: object): unknown {
    const member = this === target ? replacement : before;
    return member?.get ? member.get.call(this) : member?.value;
  }
  return [prototype, { get: read }];
}
