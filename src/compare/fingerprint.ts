import { anyRuleOf } from './foreign-rule.js';
import { hiddenStateOf, readState } from './hidden.js';
import { primitiveOf, type Fields, isObject, type ObjectKind, kindOf, numbersOf } from './kinds.js';

/** The fingerprint of a value that holds a matcher, and so may match values of any fingerprint. */
export const WILDCARD = Symbol('wild');

const BUDGET = 4096;
const MOST_PARTS = 1000;

type Print = string | typeof WILDCARD;

function combine(parts: unknown[], budget: number, ordered: boolean): Print {
  // Equal values divide the budget in the same way, so they stop at the same depth.
  const share = Math.floor(budget / Math.max(2, parts.length));
  const prints: string[] = [];
  for (const part of parts) {
    const print = printOf(part, share);
    if (print === WILDCARD) return WILDCARD;
    prints.push(print);
  }
  return `(${(ordered ? prints : prints.sort()).join()})`;
}

function partsOf(value: Fields, kind: ObjectKind): unknown[] {
  if (kind === 'array') return Array.from((value as unknown as unknown[]).slice(0, MOST_PARTS));
  if (kind === 'bytes') return Array.from(numbersOf(value).subarray(0, MOST_PARTS));
  if (kind === 'set' || kind === 'map' || kind === 'entries') return Array.from(value as never);
  if (kind === 'error') return [value.message];
  if (kind !== 'object') return [primitiveOf(value, kind)];
  const keys = Object.keys(value).sort();
  const state = hiddenStateOf(value, kind);
  const shown = state?.certain ? state.readers.map((reader) => readState(reader, value)) : [];
  return [keys.join(), ...keys.map((key) => value[key]), ...shown.filter((part) => !isObject(part))];
}

function printOf(value: unknown, budget: number): Print {
  if (anyRuleOf(value)) return WILDCARD;
  if (!isObject(value)) return typeof value === 'function' ? 'function' : String(value);
  if (budget === 0) return 'object';
  const kind = kindOf(value);
  return combine(partsOf(value, kind), budget, kind !== 'set' && kind !== 'map');
}

/** A hash key: the same for equal values, and usually different for others. */
export function fingerprint(value: unknown): unknown {
  return isObject(value) || anyRuleOf(value) ? printOf(value, BUDGET) : value;
}
