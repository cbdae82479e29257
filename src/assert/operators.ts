import { briefly } from '../compare/format.js';
import { assertValues, type ValueCheck, misuse, type NowOrLater } from './record.js';

/** What `cmpOk` can compare with. */
export type Operator = '===' | '!==' | '==' | '!=' | '<' | '<=' | '>' | '>=' | '&&' | '||' | 'in' | 'instanceof';

const OPERATORS: Record<Operator, (left: never, right: never) => unknown> = {
  '===': (left, right) => left === right,
  '!==': (left, right) => left !== right,
  '==': (left, right) => left == right,
  '!=': (left, right) => left != right,
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
  '&&': (left, right) => left && right,
  '||': (left, right) => left || right,
  in: (left, right) => left in right,
  instanceof: (left: object, right) => left instanceof right,
};

// JavaScript would order `null` as 0, and objects and functions by their text.
function hasOrder(value: unknown): boolean {
  if (value === null || value === undefined || typeof value === 'function') return false;
  return typeof value !== 'object' || Symbol.toPrimitive in value || typeof value.valueOf?.() !== 'object';
}

function checkWith(operator: Operator): ValueCheck {
  return (got, expected) => {
    if (typeof operator !== 'string' || !Object.hasOwn(OPERATORS, operator)) {
      const usage = `cmpOk(got, '<', expected), with one of ${Object.keys(OPERATORS).join(' ')}`;
      return misuse(`cmpOk has no operator ${briefly(operator)}`, usage);
    }
    const unordered = /^[<>]/.test(operator) ? [got, expected].filter((value) => !hasOrder(value)) : [];
    if (unordered.length === 0 && OPERATORS[operator](got as never, expected as never)) return undefined;
    const why = unordered.length > 0 ? `, but ${briefly(unordered[0])} has no order` : '';
    return { message: `expected ${briefly(got)} ${operator} ${briefly(expected)}${why}` };
  };
}

/** Passes if `got operator expected` holds, and shows both values if it does not. */
export function cmpOk<T>(got: T, operator: Operator, expected: unknown, description?: string): NowOrLater<T> {
  return assertValues(checkWith(operator), got, expected, description);
}
