import { UserError } from '../model/errors.js';
import type { Suite, Test } from '../model/suite.js';

/** Points the nodes that the plan holds at the code of a second load of their file. */
export function rebind(planned: Suite | Test, loaded: Suite | Test | undefined): void {
  if (planned.kind !== loaded?.kind)
    throw new UserError(`The file declared other tests when it loaded again: '${planned.name}' is missing.`);
  if (planned.kind !== 'test')
    planned.children.forEach((child, index) => rebind(child, (loaded as Suite).children[index]));
  Object.defineProperties(planned, Object.getOwnPropertyDescriptors(loaded));
}
