import type { Class } from './declarations.js';
import { layersOf } from './layers.js';

export interface Conflict {
  name: string;
  roles: readonly Class[];
}

interface Fields {
  owners: Map<string, Class>;
  conflicts: (Conflict & { value: unknown })[];
}

const fieldsByInstance = new WeakMap<object, Fields>();

// Defining a field makes it enumerable, so a hidden field shows that it was defined again, even with the same value.
const show = (instance: object, name: string, enumerable: boolean): boolean =>
  Reflect.defineProperty(instance, name, { enumerable });

function wasRedefined(instance: object, name: string, value: unknown): boolean {
  const field = Object.getOwnPropertyDescriptor(instance, name);
  return !field || field.enumerable === true || !Object.is(field.value, value);
}

/** Calls `construct`, which gives a role's fields to `instance`, and notes those that another role gave it before. */
export function watchingFields(instance: object, role: Class, construct: () => void): void {
  let fields = fieldsByInstance.get(instance);
  if (!fields) fieldsByInstance.set(instance, (fields = { owners: new Map(), conflicts: [] }));
  const { owners, conflicts } = fields;
  const before = Object.getOwnPropertyDescriptors(instance);
  const foreign = [...owners].filter(([, owner]) => !layersOf(role).includes(owner));
  for (const [name] of foreign) show(instance, name, false);
  construct();
  for (const [name, owner] of foreign) {
    const value: unknown = Reflect.get(instance, name);
    const earlier = before[name];
    if (owners.get(name) !== owner || !earlier) continue;
    // `store!: Store` only declares a type, though it compiles to a field that is undefined.
    if (value === undefined || !wasRedefined(instance, name, earlier.value))
      Object.defineProperty(instance, name, earlier);
    else {
      owners.set(name, role);
      if (earlier.value === undefined) continue;
      conflicts.push({ name, roles: [owner, role], value });
      show(instance, name, false);
    }
  }
  for (const name of Object.keys(instance))
    if (!Object.hasOwn(before, name) && !owners.has(name)) owners.set(name, role);
}

/** The fields that two roles gave a finished instance, and that its class did not define itself. */
export function fieldConflicts(instance: object): Conflict[] {
  const conflicts = fieldsByInstance.get(instance)?.conflicts ?? [];
  const unsettled = conflicts.filter(({ name, value }) => !wasRedefined(instance, name, value));
  for (const { name } of conflicts) show(instance, name, true);
  return unsettled;
}
