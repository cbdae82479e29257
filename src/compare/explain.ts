import type { Failure } from '../model/result.js';
import { briefly, formatValue } from './format.js';

/** A failure that has no place yet. */
export type Problem = Omit<Failure, 'place' | 'source' | 'stack'>;

export function explainUnequal(got: unknown, expected: unknown): Problem {
  const message = `expected ${briefly(expected)}, got ${briefly(got)}`;
  return { message, got: formatValue(got), expected: formatValue(expected) };
}
