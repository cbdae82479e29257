import { briefly } from '../compare/format.js';
import { didYouMean } from '../model/nearest.js';
import { isRecord } from '../model/values.js';
import { Misuse } from './check.js';

/** The options that a user gave. A misspelt one would go unchecked, so it is a misuse. */
export function withKnownKeys<Options extends object>(
  given: unknown,
  keys: readonly (keyof Options & string)[],
): Options {
  if (!isRecord(given)) {
    throw new Misuse(`needs an object of options, not ${briefly(given)}`);
  }
  const unknown = Object.keys(given).find((key) => !(keys as readonly string[]).includes(key));
  if (unknown === undefined) return given as Options;
  const nearest = didYouMean(unknown, keys).trim();
  throw new Misuse(`has no option ${unknown} (${nearest || `it has ${keys.join(', ')}`})`);
}
