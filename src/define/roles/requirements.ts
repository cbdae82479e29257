import type { Class, ClassOrigin } from '../declarations.js';
import { fieldsOf } from '../has.js';
import { layersOf } from '../layers.js';
import { declares, originOf } from '../origins.js';
import { isRole } from './test-role.js';

/** The members that a class or role asks for in `static requires`, and the abstract ones of a role. */
export function requiredBy(layer: Class, origin: ClassOrigin | undefined): Set<string> {
  const listed: string[] = Object.hasOwn(layer, 'requires') ? [Reflect.get(layer, 'requires') ?? []].flat() : [];
  const abstract = isRole(layer) ? origin?.outline.abstractMembers : undefined;
  return new Set([...listed, ...(abstract ?? [])]);
}

/** A message for each member that a role needs and its class does not have. */
export function unmetRequirements(Class: Class, instance: object): string[] {
  const layers = layersOf(Class);
  if (!layers.some((layer) => isRole(layer) || Object.hasOwn(layer, 'requires'))) return [];
  // A parent with no source may declare a field that leaves no trace in its compiled code.
  const withAbstract = layers.every((layer) => isRole(layer) || originOf(layer));
  const isMet = (name: string): boolean =>
    name in instance || fieldsOf(Class).has(name) || layers.some((layer) => !isRole(layer) && declares(layer, name));
  return layers.flatMap((layer) =>
    [...requiredBy(layer, withAbstract ? originOf(layer) : undefined)]
      .filter((name) => !isMet(name))
      .map(
        (name) => `The role ${layer.name} requires '${name}', which ${Class.name} does not have. Add it to the class.`,
      ),
  );
}
