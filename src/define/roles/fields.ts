import type { Class } from '../declarations.js';
import { layersOf } from '../layers.js';
import { declares } from '../origins.js';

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

/** A field hides any method or accessor of its name, so a role's is taken away where that member should win. */
function yieldsToMethod(instance: object, name: string, role: Class, { conflicts }: Fields): boolean {
  const layers = layersOf(instance.constructor as Class);
  const rival = layers.findLast((layer) => Object.hasOwn(layer.prototype, name));
  if (!rival || layersOf(role).includes(rival)) return false;
  const value: unknown = Reflect.get(instance, name);
  const isOfClass = instance instanceof rival;
  const overrides = isOfClass ? layers.indexOf(rival) > layers.indexOf(role) : layersOf(rival).includes(role);
  if (value === undefined || overrides) return Reflect.deleteProperty(instance, name);
  if (isOfClass) return false;
  conflicts.push({ name, roles: layers.filter((layer) => layer === rival || layer === role), value });
  show(instance, name, false);
  return false;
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
  for (const name of Object.keys(instance)) {
    if (Object.hasOwn(before, name) || owners.has(name)) continue;
    if (!yieldsToMethod(instance, name, role, fields)) owners.set(name, role);
  }
}

/** The fields that two roles gave a finished instance, and that its class did not define itself. */
export function fieldConflicts(instance: object): Conflict[] {
  const conflicts = fieldsByInstance.get(instance)?.conflicts ?? [];
  // Without `useDefineForClassFields` a field is only assigned, and then just the source shows an equal value.
  const isOverridden = (name: string): boolean => declares(instance.constructor as Class, name);
  const unsettled = conflicts.filter(({ name, value }) => !wasRedefined(instance, name, value) && !isOverridden(name));
  for (const { name } of conflicts) show(instance, name, true);
  return unsettled;
}
