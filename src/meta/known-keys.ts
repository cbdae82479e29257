import { briefly } from '../compare/format.js';
import { didYouMean } from '../model/nearest.js';
import { ANYTHING, parseOptions } from '../model/schema.js';
import { Misuse } from './check.js';

/** Returns the options of a check. An unknown key is an error, because it would silently check nothing. */
export function withKnownKeys<Options extends object>(
  given: unknown,
  keys: readonly (keyof Options & string)[],
): Options {
  const { problem } = parseOptions(given, Object.fromEntries(keys.map((key) => [key, ANYTHING])), {
    notAnObject: (value) => `needs an object of options, not ${briefly(value)}`,
    unknownKey: (key) => `has no option ${key} (${didYouMean(key, keys).trim() || `it has ${keys.join(', ')}`})`,
  });
  if (problem) throw new Misuse(problem);
  return given as Options;
}
