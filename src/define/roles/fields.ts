import type { Class } from '../declarations.js';
import { layersOf } from '../layers.js';
import { declares } from '../origins.js';

export interface Conflict {
  name: string;
  roles: readonly Class[];
}

/** What composing has done to one object. */
interface RoleState {
  /** The roles whose constructors have run on it. */
  applied: Set<Class>;
  /** The role that defined each field. */
  owners: Map<string, Class>;
  conflicts: (Conflict & { value: unknown })[];
}

const states = new WeakMap<object, RoleState>();

export function roleStateOf(instance: object): RoleState {
  if (!states.has(instance)) states.set(instance, { applied: new Set(), owners: new Map(), conflicts: [] });
  return states.get(instance)!;
}

// Defining a field makes it enumerable again. So making it non-enumerable detects a redefinition, even to the same value.
const setEnumerable = (instance: object, name: string, enumerable: boolean): boolean =>
  Reflect.defineProperty(instance, name, { enumerable });

function wasRedefined(instance: object, name: string, value: unknown): boolean {
  const field = Object.getOwnPropertyDescriptor(instance, name);
  return !field || field.enumerable === true || !Object.is(field.value, value);
}

/** A field shadows a method or accessor of its name. This deletes a role's field where that member should win. */
function yieldsToMethod(instance: object, name: string, role: Class): boolean {
  const layers = layersOf(instance.constructor as Class);
  const rival = layers.findLast((layer) => Object.hasOwn(layer.prototype, name));
  if (!rival || layersOf(role).includes(rival)) return false;
  const value: unknown = Reflect.get(instance, name);
  const isOfClass = instance instanceof rival;
  const overrides = isOfClass ? layers.indexOf(rival) > layers.indexOf(role) : layersOf(rival).includes(role);
  if (value === undefined || overrides) return Reflect.deleteProperty(instance, name);
  if (isOfClass) return false;
  roleStateOf(instance).conflicts.push({
    name,
    roles: layers.filter((layer) => layer === rival || layer === role),
    value,
  });
  setEnumerable(instance, name, false);
  return false;
}

/** Calls `construct`, which gives a role's fields to `instance`, and records conflicts with other roles. */
export function watchingFields(instance: object, role: Class, construct: () => void): void {
  const { owners, conflicts } = roleStateOf(instance);
  const before = Object.getOwnPropertyDescriptors(instance);
  const foreign = [...owners].filter(([, owner]) => !layersOf(role).includes(owner));
  for (const [name] of foreign) setEnumerable(instance, name, false);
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
      setEnumerable(instance, name, false);
    }
  }
  for (const name of Object.keys(instance)) {
    if (Object.hasOwn(before, name) || owners.has(name)) continue;
    if (!yieldsToMethod(instance, name, role)) owners.set(name, role);
  }
}

/** The fields that two roles gave a finished instance, and that its class did not define itself. */
export function fieldConflicts(instance: object): Conflict[] {
  const conflicts = states.get(instance)?.conflicts ?? [];
  // Without `useDefineForClassFields` a field is only assigned, and then just the source shows an equal value.
  const isOverridden = (name: string): boolean => declares(instance.constructor as Class, name);
  const unsettled = conflicts.filter(({ name, value }) => !wasRedefined(instance, name, value) && !isOverridden(name));
  for (const { name } of conflicts) setEnumerable(instance, name, true);
  return unsettled;
}
