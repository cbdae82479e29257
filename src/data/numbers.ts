export type DecimalMark = '.' | ',';

function grammar(decimal: string, grouping: string): RegExp {
  const grouped = `[1-9]\\d{0,2}([${grouping} \\u00a0\\u202f\\u2009'’])(?:\\d{2,3}\\1)*\\d{3}`;
  return new RegExp(`^[-+−]?(?=[${decimal}]?\\d)(?:${grouped}|\\d*)(?:[${decimal}]\\d*)?(?:e[-+]?\\d+)?$`, 'i');
}

const GRAMMARS = { '.': grammar('.', ','), ',': grammar(',', '.') };

/** The number in `text`, spelled as JavaScript does, if `mark` is the decimal mark: `1.234,5` is `1234.5`. */
export function plainNumber(text: string, mark: DecimalMark): string | undefined {
  if (/^(?:\d+|0x[\da-f]+|[-+]?Infinity)$/.test(text) || /^0x[\dA-F]+$/.test(text)) return text;
  const match = GRAMMARS[mark].exec(text);
  if (!match) return undefined;
  const ungrouped = match[1] ? text.replaceAll(match[1], '') : text;
  return ungrouped.replace(mark, '.').replace('−', '-');
}

/** The decimal mark that a number implies, as `1,5` and `1,234.5` do but `1,234` does not. */
export function impliedMark(text: string): DecimalMark | undefined {
  const [withPoint, withComma] = [plainNumber(text, '.'), plainNumber(text, ',')];
  if ((withPoint === undefined) === (withComma === undefined)) return undefined;
  return withPoint === undefined ? ',' : '.';
}

export const tooManyDigits = (digits: string | bigint): string =>
  `${digits} has more digits than a number can hold. Declare the field as a bigint, or write the value as text for a Str.`;

/** A whole number as a `number`, unless that would change its digits. */
function withoutRounding(whole: bigint): number | bigint {
  const near = Number(whole);
  if (!Number.isFinite(near)) return whole;
  const printed = near.toExponential().replaceAll(/\.|e.*/g, '');
  return BigInt(near) === whole || printed === String(whole).replace(/0+$/, '') ? near : whole;
}

/** The value of a number that a parser has read from `text`, as a `bigint` if the parser rounded a whole number. */
export function exactValue(parsed: number, text: string): number | bigint {
  if (Math.abs(parsed) <= Number.MAX_SAFE_INTEGER) return parsed;
  const [, sign, digits] = /^([-+]?)(\d+|0x[\da-f]+|0o\d+)(?:\.0*)?$/i.exec(text) ?? [];
  return digits === undefined ? parsed : withoutRounding(sign === '-' ? -BigInt(digits) : BigInt(digits));
}

/** Whether a cell is a number with either decimal mark. */
export const isNumber = (cell: string): boolean => (plainNumber(cell, '.') ?? plainNumber(cell, ',')) !== undefined;
