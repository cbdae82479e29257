import { anyRuleOf } from './foreign-rule.js';
import { hidingOf, look } from './hidden.js';
import { essenceOf, type Fields, isObject, type Kind, kindOf, numbersOf } from './kinds.js';

/** The fingerprint of a value that holds a matcher, and so may match values of any fingerprint. */
export const WILD = Symbol('wild');

const BUDGET = 4096;
const MOST_PARTS = 1000;

type Print = string | typeof WILD;

function combine(parts: unknown[], budget: number, ordered: boolean): Print {
  // Equal values share their budget out alike, so they stop at the same depth.
  const share = Math.floor(budget / Math.max(2, parts.length));
  const prints: string[] = [];
  for (const part of parts) {
    const print = printOf(part, share);
    if (print === WILD) return WILD;
    prints.push(print);
  }
  return `(${(ordered ? prints : prints.sort()).join()})`;
}

function partsOf(value: Fields, kind: Kind): unknown[] {
  if (kind === 'array') return Array.from((value as unknown as unknown[]).slice(0, MOST_PARTS));
  if (kind === 'bytes') return Array.from(numbersOf(value).subarray(0, MOST_PARTS));
  if (kind === 'set' || kind === 'map' || kind === 'entries') return Array.from(value as never);
  if (kind === 'error') return [value.message];
  if (kind !== 'object') return [essenceOf(value, kind)];
  const keys = Object.keys(value).sort();
  const hiding = hidingOf(value, kind);
  const shown = hiding?.certain ? hiding.views.map((view) => look(view, value)) : [];
  return [keys.join(), ...keys.map((key) => value[key]), ...shown.filter((part) => !isObject(part))];
}

function printOf(value: unknown, budget: number): Print {
  if (anyRuleOf(value)) return WILD;
  if (!isObject(value)) return typeof value === 'function' ? 'function' : String(value);
  if (budget === 0) return 'object';
  const kind = kindOf(value);
  return combine(partsOf(value, kind), budget, kind !== 'set' && kind !== 'map');
}

/** A key that equal values share, and unequal ones seldom do. */
export function fingerprint(value: unknown): unknown {
  return isObject(value) || anyRuleOf(value) ? printOf(value, BUDGET) : value;
}
