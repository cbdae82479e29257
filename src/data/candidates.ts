import { briefly } from '../compare/format.js';
import { exactValue, plainNumber, tooManyDigits, type DecimalMark } from './numbers.js';

/** A value that a cell's text can be converted to. With `ambiguity`, only the value's type is certain. */
export interface Candidate {
  value: unknown;
  ambiguity?: string;
}

// Spreadsheets save TRUE and FALSE in their user's language.
const TRUE = /^(?:true|yes|y|on|1|wahr|vrai|verdadero|verdadeiro|vero|waar)$/i;
const FALSE = /^(?:false|no|n|off|0|falsch|faux|falso|onwaar)$/i;

const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[-+]\d\d:?\d\d)?)?$/;
const LOCAL_DATE = /^\d{1,2}([-./])\d{1,2}\1\d{2,4}\b/;

function* asNumber(text: string, mark: DecimalMark | undefined): Generator<Candidate> {
  const [withPoint, withComma] = [plainNumber(text, '.'), plainNumber(text, ',')];
  if (withPoint !== undefined && withComma !== undefined && withPoint !== withComma && !mark) {
    const ambiguity =
      `${briefly(text)} is ambiguous: it is ${withPoint} if the decimal mark is a point, and ${withComma} if it is a ` +
      'comma. Leave out a thousands separator, or add a 0 to the decimals.';
    yield* [withPoint, withComma].map((plain) => ({ value: Number(plain), ambiguity }));
    return;
  }
  const plain = mark === ',' ? (withComma ?? withPoint) : (withPoint ?? withComma);
  if (plain === undefined) return;
  const value = Number(plain);
  const exact = exactValue(value, plain);
  if (typeof exact === 'bigint') return yield* [{ value: exact }, { value, ambiguity: tooManyDigits(text) }];
  yield { value };
  if (/^(?:[-+]?\d+|0x.+)$/.test(plain)) yield { value: BigInt(plain) };
}

function* asDate(text: string): Generator<Candidate> {
  if (LOCAL_DATE.test(text)) {
    const ambiguity = `${briefly(text)} is ambiguous: day and month swap places between countries. Write YYYY-MM-DD.`;
    yield { value: new Date(), ambiguity };
  }
  const [, day, time = '00:00', zone = 'Z'] = ISO_DATE.exec(text.replace(/^(\d{4})\/(\d\d)\//, '$1-$2-')) ?? [];
  if (!day) return;
  const value = new Date(`${day}T${time}${zone}`);
  // Date would take 30 February for a day in March.
  if (!Number.isNaN(value.getTime()) && new Date(day).toISOString().startsWith(day)) yield { value };
}

function* asJson(text: string): Generator<Candidate> {
  if (!/^(?:[[{]|null$)/.test(text)) return;
  try {
    const value: unknown = JSON.parse(text);
    const json = /\d{16}/.test(text) ? (require('./json.js') as typeof import('./json.js')) : undefined;
    // JSON.parse rounds long integers.
    yield { value: json ? json.parseValue({ file: '', text }).value : value };
  } catch {
    // It stays text, and the field's type check reports that.
  }
}

/** Every value that a cell can be converted to, the most likely first. `mark` is the file's decimal mark, where that is known. */
export function* candidatesFor(cell: string, mark: DecimalMark | undefined): Generator<Candidate> {
  if (cell === '') return yield* [{ value: undefined }, { value: '' }, { value: null }];
  yield { value: cell };
  // East Asian keyboards type digits and signs at full width.
  const text = cell.trim().replaceAll(/[＋-９]/g, (wide) => wide.normalize('NFKC'));
  yield* asNumber(text, mark);
  if (TRUE.test(text) || FALSE.test(text)) yield { value: TRUE.test(text) };
  yield* asDate(text);
  yield* asJson(text);
}
