// A class may compute the name of an instance, in a `description` getter or method.
import { construct } from './construct.js';
import type { Class } from './declarations.js';

export const computesDescription = (Class: Class): boolean => 'description' in Class.prototype;

async function read(subject: object): Promise<unknown> {
  const description: unknown = Reflect.get(subject, 'description');
  return typeof description === 'function' ? description.call(subject) : description;
}

/** Reads the description from the arguments alone. Returns nothing if it needs a field that they do not give. */
async function fromArguments(Class: Class, args: object): Promise<unknown> {
  let needsMore = false;
  const standIn = new Proxy(Object.create(Class.prototype, Object.getOwnPropertyDescriptors(args)) as object, {
    get(target, key, receiver) {
      needsMore ||= !(key in target);
      return Reflect.get(target, key, receiver);
    },
  });
  const description = await read(standIn).catch(() => undefined);
  return needsMore ? undefined : description;
}

/**
 * What a class with these arguments calls itself. A constructor may have side effects, so an object is made only when
 * the arguments are not enough. Wrong arguments give no name; the instance reports them when it runs.
 */
export async function computedDescription(Class: Class, args: object): Promise<unknown> {
  const early = await fromArguments(Class, args);
  if (early !== undefined) return early;
  const made = await (async () => construct(Class, args))().catch(() => undefined);
  return made && read(made.subject as object);
}
