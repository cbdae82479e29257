import type { Constant } from './compiled.js';

const OPERATORS: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
};

/** A step in computing an enum's member. There is no result for an unknown operand, or one that JSON cannot hold. */
export function operate(operator: string, a: Constant | undefined, b: Constant | undefined): Constant | undefined {
  if (a === undefined || b === undefined || !(operator in OPERATORS)) return undefined;
  if (typeof a === 'object' || typeof b === 'object') return { operator, operands: [a, b] };
  const result: Constant = OPERATORS[operator]!(a as number, b as number);
  return typeof result === 'string' || Number.isFinite(result) ? result : undefined;
}
