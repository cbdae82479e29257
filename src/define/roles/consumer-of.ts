import { briefly } from '../../compare/format.js';
import { typeOfClasses, type Class as AnyClass, type InstanceOfAll } from '../../compare/types/objects.js';
import type { Type } from '../../compare/types/type.js';
import { UserError } from '../../model/errors.js';
import { itemsIn, type ItemsOf, type SpreadOrList } from '../../model/spread.js';
import type { Class } from '../declarations.js';
import { layersOf } from '../layers.js';
import { TestBase } from '../test-base.js';
import { isRole, type TestRole } from './test-role.js';

/** An instance of a class that has all of these roles, directly or through a parent or another role. */
export function ConsumerOf<const Roles extends SpreadOrList<AnyClass<TestRole> | string>>(
  ...given: Roles
): Type<InstanceOfAll<ItemsOf<Roles>>> {
  const roles = itemsIn<AnyClass | string>(given);
  for (const role of roles) {
    if (!isRole(role) && typeof role !== 'string')
      throw new UserError(`ConsumerOf needs a role, but got ${briefly(role)}. For a class, use InstanceOf.`);
  }
  return typeOfClasses(
    'ConsumerOf',
    roles,
    (value, role) =>
      value instanceof TestBase &&
      layersOf(value.constructor as Class).some((layer) => layer === role || (isRole(layer) && layer.name === role)),
  );
}
