import { isStandardSchema, typeRuleOf } from '../compare/types/make-type.js';
import { Any, Item } from '../compare/types/simple.js';
import type { TypeLike } from '../compare/types/type.js';
import { isThenable } from '../model/originals.js';
import { isNumber, type DecimalMark } from './numbers.js';
import { candidatesFor, type Candidate } from './candidates.js';

/** How well a value matches a type. `coerces` means that a schema accepts it only by converting it. */
type Match = 'fits' | 'coerces' | 'refused' | 'wrong kind';

function membersOf(type: TypeLike): TypeLike[] {
  return typeRuleOf(type).alternatives?.flatMap(membersOf) ?? [type];
}

export async function matchOf(type: TypeLike, value: unknown): Promise<Match> {
  try {
    const verdict = typeRuleOf(type).check(value);
    const problem = isThenable(verdict) ? await verdict : verdict;
    if (problem) return problem.wrongKind ? 'wrong kind' : 'refused';
    if (!isStandardSchema(type) || value === undefined) return 'fits';
    const { value: output } = await type['~standard'].validate(value);
    return typeof output === typeof value && (value !== null || output === null) ? 'fits' : 'coerces';
  } catch {
    // A user's type may throw on an unexpected kind of value. The chosen value is checked again later.
    return 'wrong kind';
  }
}

/** `text` is accepted as it stands, `value` as a number, a date or similar, and `wrong` not at all. */
export type CellKind = 'text' | 'value' | 'wrong';

/** How a field of this type, or with no type, would take a cell that is not empty. */
export async function cellKind(cell: string, type: TypeLike = Any): Promise<CellKind> {
  const { value } = (await readCell(cell, type, undefined))!;
  if (typeof value !== 'string' || isNumber(cell)) return 'value';
  return ['fits', 'coerces'].includes(await matchOf(type, value)) ? 'text' : 'wrong';
}

/**
 * Converts a cell to a field's type. An empty cell that the type does not accept gives `undefined`. When no
 * candidate fits, the closest is returned, so that the error is `3 is not an Even` rather than `'3' is not an Int`.
 */
export async function readCell(
  cell: string,
  type: TypeLike,
  mark: DecimalMark | undefined,
): Promise<Candidate | undefined> {
  if (type === Any || type === Item) return { value: cell };
  const nearest: Partial<Record<Match, Candidate>> = {};
  for (const member of membersOf(type)) {
    for (const candidate of candidatesFor(cell, mark)) {
      const fit = await matchOf(member, candidate.value);
      if (fit === 'fits') return candidate;
      if (fit !== 'wrong kind' || typeof candidate.value === 'number') nearest[fit] ??= candidate;
    }
  }
  if (cell === '') return undefined;
  return nearest.coerces ?? nearest.refused ?? nearest['wrong kind'] ?? { value: cell };
}
