import { isStandardSchema, typeRuleOf } from '../compare/types/make-type.js';
import { Any, Item } from '../compare/types/simple.js';
import type { TypeLike } from '../compare/types/type.js';
import { isThenable } from '../model/originals.js';
import type { DecimalMark } from './numbers.js';
import { readingsOf, type Reading } from './readings.js';

/** How well a value suits a type. A schema that `coerces` accepts it, but only by making something else of it. */
type Fit = 'fits' | 'coerces' | 'refused' | 'wrong kind';

function membersOf(type: TypeLike): TypeLike[] {
  return typeRuleOf(type).alternatives?.flatMap(membersOf) ?? [type];
}

async function fitOf(type: TypeLike, value: unknown): Promise<Fit> {
  try {
    const verdict = typeRuleOf(type).check(value);
    const problem = isThenable(verdict) ? await verdict : verdict;
    if (problem) return problem.wrongKind ? 'wrong kind' : 'refused';
    if (!isStandardSchema(type) || value === undefined) return 'fits';
    const { value: output } = await type['~standard'].validate(value);
    return typeof output === typeof value && (value !== null || output === null) ? 'fits' : 'coerces';
  } catch {
    // A user's test need not expect every kind of value. If it throws on the one that is chosen, that is reported.
    return 'wrong kind';
  }
}

/**
 * What a cell means for a field of this type; nothing for an empty cell that the type has no value for. When no
 * reading fits, the nearest is given, so that the complaint is `3 is not an Even` rather than `'3' is not an Int`.
 */
export async function readCell(
  cell: string,
  type: TypeLike,
  mark: DecimalMark | undefined,
): Promise<Reading | undefined> {
  if (type === Any || type === Item) return { value: cell };
  const nearest: Partial<Record<Fit, Reading>> = {};
  for (const member of membersOf(type)) {
    for (const reading of readingsOf(cell, mark)) {
      const fit = await fitOf(member, reading.value);
      if (fit === 'fits') return reading;
      if (fit !== 'wrong kind' || typeof reading.value === 'number') nearest[fit] ??= reading;
    }
  }
  if (cell === '') return undefined;
  return nearest.coerces ?? nearest.refused ?? nearest['wrong kind'] ?? { value: cell };
}
