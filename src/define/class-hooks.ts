import type { EachHooks, Step, Suite } from '../model/suite.js';
import { memberMarks, type Class } from './declarations.js';
import { layersOf, ownMethod, staticOf } from './layers.js';
import { callMethod, eachTestWrappers, modifiersOf } from './modifiers.js';
import type { HookName } from './test-base.js';
import { isRole } from './test-role.js';

function timeoutOf(layers: readonly Class[], hook: HookName): number | undefined {
  return layers.map((layer) => memberMarks(layer).get(hook)?.timeout).findLast((timeout) => timeout !== undefined);
}

/** Each role's hook in the order of composition, then the class's own. */
function stepsOf(Class: Class, hook: HookName): Step[] {
  const definers = layersOf(Class).filter((layer) => ownMethod(layer, hook));
  const classes = definers.filter((layer) => !isRole(layer));
  // A role that extends another calls `super` itself, as a subclass does.
  const roles = definers.filter((role) => isRole(role) && !definers.some((other) => other.prototype instanceof role));
  const steps = roles.map((role): Step => ({
    name: `${role.name}.${hook}`,
    timeout: timeoutOf([role], hook),
    run: (subject) => ownMethod(role, hook)!.call(subject),
  }));
  if (classes.length > 0 || modifiersOf(Class).some(({ target }) => target === hook)) {
    steps.push({ name: hook, timeout: timeoutOf(classes, hook), run: (subject) => callMethod(subject, hook) });
  }
  return steps;
}

/** What runs once for a class. */
export function suiteHooksOf(Class: Class): Pick<Suite, 'startup' | 'shutdown' | 'runHooksOnSkip'> {
  return {
    startup: stepsOf(Class, 'test_startup'),
    shutdown: stepsOf(Class, 'test_shutdown').reverse(),
    runHooksOnSkip: Boolean(staticOf(Class, 'runHooksOnSkip')),
  };
}

/** What runs with each of a class's tests. */
export function eachHooksOf(Class: Class): EachHooks {
  return {
    aroundAll: eachTestWrappers(Class),
    setup: stepsOf(Class, 'test_setup'),
    aroundBody: [],
    teardown: stepsOf(Class, 'test_teardown').reverse(),
    runOnSkip: Boolean(staticOf(Class, 'runHooksOnSkip')),
  };
}
