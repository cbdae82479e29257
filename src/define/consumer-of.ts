import { briefly } from '../compare/format.js';
import { typeOfClasses, type Class as AnyClass, type InstanceOfAll } from '../compare/types/objects.js';
import type { Type } from '../compare/types/type.js';
import { Mistake } from '../model/errors.js';
import type { Class } from './declarations.js';
import { layersOf } from './layers.js';
import { TestBase } from './test-base.js';
import { isRole, type TestRole } from './test-role.js';

/** An instance of a class that has all of these roles, directly or through a parent or another role. */
export function ConsumerOf<Roles extends readonly AnyClass<TestRole>[]>(...roles: Roles): Type<InstanceOfAll<Roles>> {
  for (const role of roles) {
    if (!isRole(role))
      throw new Mistake(`ConsumerOf needs a role, but got ${briefly(role)}. For a class, use InstanceOf.`);
  }
  return typeOfClasses(
    'ConsumerOf',
    roles,
    (value, role) => value instanceof TestBase && layersOf(value.constructor as Class).includes(role as Class),
  );
}
