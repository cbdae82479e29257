import { currentContext } from '../load/context.js';
import type { Place } from '../model/result.js';
import { placeOf } from './class-problems.js';
import { memberMarks, type Class } from './declarations.js';
import { layersOf, ownMethod, ownNames } from './layers.js';
import { isHook, type HookName } from './test-base.js';

export interface Warning {
  message: string;
  place?: Place;
}

const HOOK_SPELLINGS = new Map<string, HookName>([
  ['teststartup', 'test_startup'],
  ['testsetup', 'test_setup'],
  ['testteardown', 'test_teardown'],
  ['testshutdown', 'test_shutdown'],
  ['beforeall', 'test_startup'],
  ['beforeeach', 'test_setup'],
  ['aftereach', 'test_teardown'],
  ['afterall', 'test_shutdown'],
]);

/** A test whose name cannot be a misspelling of a hook's. */
const PLAIN_TEST = /^test_[^_sStT]/;
const SUSPECT = /^(?:test|before|after|setUp$|tearDown$)/i;

function adviceOn(name: string): string | undefined {
  const hook = HOOK_SPELLINGS.get(
    (/^(?:setUp|tearDown)$/.test(name) ? `test${name}` : name).toLowerCase().replaceAll('_', ''),
  );
  if (hook)
    return `is not a hook${name.startsWith('test_') ? ', so it runs as a test' : ''}. The hook is named ${hook}.`;
  const rest = /^(?:test(?=[A-Z\d])|(?:Test|TEST|tests)_|Test(?=[A-Z]))(.+)/.exec(name)?.[1];
  if (rest === undefined) return undefined;
  const words = rest.replace(/(?<=[a-z\d])(?=[A-Z])/g, '_').toLowerCase();
  return `is not a test, so it does not run. If it should, name it test_${words}.`;
}

/** Points out methods that look like a test or a hook but are not one. */
export function warningsOf(Class: Class): Warning[] {
  const warnings: Warning[] = [];
  for (const layer of layersOf(Class)) {
    for (const name of ownNames(layer)) {
      const advice = !PLAIN_TEST.test(name) && SUSPECT.test(name) && !isHook(name) && adviceOn(name);
      if (!advice || !ownMethod(layer, name) || memberMarks(layer).has(name)) continue;
      const place = placeOf(layer, name);
      warnings.push({
        message: `${layer.name}.${name} ${advice}`,
        ...(place && { place: { ...place, file: currentContext().relative(place.file) } }),
      });
    }
  }
  return warnings;
}
