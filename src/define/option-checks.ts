import { briefly } from '../compare/format.js';
import { isTypeLike } from '../compare/types/check.js';
import { didYouMean } from '../model/nearest.js';
import { isRecord } from '../model/values.js';

export type OptionCheck = readonly [wanted: string, test: (value: unknown) => boolean];

export const TYPE_OPTION: OptionCheck = ['a type from testsfor/types, a Standard Schema or a class', isTypeLike];

/** Says what is wrong with the first option that is unknown or has the wrong kind of value. */
export function optionMistake(
  label: string,
  options: unknown,
  checks: Record<string, OptionCheck>,
): string | undefined {
  const known = Object.keys(checks);
  if (!isRecord(options)) {
    return `${label} takes an object of options (${known.join(', ')}), not ${briefly(options)}.`;
  }
  for (const [key, value] of Object.entries(options)) {
    if (!known.includes(key))
      return `${label} has no option '${key}'.${didYouMean(key, known) || ` It has ${known.join(', ')}.`}`;
    const [wanted, test] = checks[key]!;
    if (value !== undefined && !test(value))
      return `The option '${key}' of ${label} must be ${wanted}, not ${briefly(value)}.`;
  }
  return undefined;
}
