import { didYouMean } from '../model/nearest.js';
import { parseOptions, type Schemas } from '../model/schema.js';
import { briefly } from './format.js';

/** The usual message for an option that is unknown or has a wrong value. `label` names the function that got it. */
export function optionsProblem(label: string, given: unknown, schemas: Schemas): string | undefined {
  return parseOptions(given, schemas, {
    notAnObject: (value, keys) => `${label} takes an object of options (${keys.join(', ')}), not ${briefly(value)}.`,
    unknownKey: (key, keys) =>
      `${label} has no option '${key}'.${didYouMean(key, keys) || ` It has ${keys.join(', ')}.`}`,
    wrongValue: (key, value, { wanted }) => `The option '${key}' of ${label} must be ${wanted}, not ${briefly(value)}.`,
  }).problem;
}
