import { inspect } from 'node:util';
import { UNREADABLE } from './hidden.js';
import { type Fields, isClass, isObject, nameOf } from './kinds.js';
import { cut, type PrintLimits, limits, more } from './limits.js';
import { ABSENT, HOLE, ruleOf } from './matcher.js';
import { quote, reveal } from './quote.js';
import { bracketsOf, NOTHING, type Member, type Shape, shapeOf, UNREAD } from './shape.js';

/** How to print a value. */
export interface PrintOptions extends Partial<Pick<PrintLimits, 'depth' | 'items' | 'characters'>> {
  /** Call getters, which shows `#private` state but runs the user's code. */
  reads?: boolean;
  /** The widest that an object may be on one line. */
  width?: number;
}

const MARKS = new Map<unknown, string>([
  [ABSENT, '(nothing)'],
  [HOLE, '<hole>'],
  [UNREAD, '<getter>'],
  [UNREADABLE, '<throws>'],
  [NOTHING, ''],
]);

function primitiveText(value: unknown, length: number): string {
  if (typeof value === 'string') return quote(value, length);
  if (typeof value === 'function')
    return `[${isClass(value) ? 'class' : 'Function'} ${nameOf(value) || '(anonymous)'}]`;
  if (typeof value === 'bigint') return cut(`${value}n`, length);
  return MARKS.get(value) ?? (Object.is(value, -0) ? '-0' : cut(reveal(String(value)), length));
}

function lastResort(value: unknown): string {
  try {
    return cut(inspect(value, { depth: 0, customInspect: false, breakLength: Infinity }), 200);
  } catch {
    return '<a value that cannot be printed>';
  }
}

// Limits recursion: a matcher prints its arguments with a new printer, and they may contain that matcher.
let describing = 0;

function matcherText(value: unknown): string | undefined {
  const rule = ruleOf(value);
  if (!rule) {
    const standard = isObject(value) && Object.hasOwn(value, '~standard') ? (value['~standard'] as Fields) : undefined;
    return typeof standard?.vendor === 'string' ? `${standard.vendor} schema` : undefined;
  }
  try {
    return describing++ < 3 ? rule.describe() : '…';
  } finally {
    describing--;
  }
}

class Printer {
  readonly #options: Required<PrintOptions>;
  readonly #open: unknown[] = [];
  #left: number;

  constructor(options: PrintOptions) {
    this.#options = { ...limits(), reads: false, width: 90, ...options };
    this.#left = this.#options.characters;
  }

  value(value: unknown): string {
    try {
      const text = matcherText(value) ?? (isObject(value) ? undefined : primitiveText(value, Math.max(this.#left, 40)));
      if (text === undefined) return this.#open.includes(value) ? '<circular>' : this.#object(value as object);
      this.#left -= text.length;
      return text;
    } catch {
      this.#left -= 40;
      return lastResort(value);
    }
  }

  part({ label = '', key, value }: Member): string {
    this.#left -= label.length + 2 + 4 * this.#open.length;
    return (key ? `${this.value(key[0])} => ` : label) + this.value(value);
  }

  #object(value: object): string {
    const shape = shapeOf(value, this.#options.reads);
    const [open, close] = bracketsOf(shape);
    this.#left -= open.length + 3;
    if (shape.size === 0) return shape.isAtom ? shape.name : open + close;
    this.#open.push(value);
    try {
      const parts = this.#parts(shape);
      const line = `${open} ${parts.join(', ')} ${close}`;
      const room = this.#options.width - 2 * this.#open.length;
      if (line.length <= room && !line.includes('\n')) return line;
      const rows = shape.isList && parts.slice(0, -1).every((part) => part.length < 16) ? filled(parts, room) : parts;
      return `${open}\n${rows.join(',\n').replace(/^/gm, '  ')}\n${close}`;
    } finally {
      this.#open.pop();
    }
  }

  #parts(shape: Shape): string[] {
    const most = this.#open.length > this.#options.depth + 1 ? 0 : Math.min(shape.size, this.#options.items);
    const parts: string[] = [];
    while (parts.length < most && this.#left > 0) parts.push(this.part(shape.part(parts.length)));
    return parts.length < shape.size ? [...parts, more(shape.size - parts.length, shape.noun)] : parts;
  }
}

/** Short items, as many to a row as fit. */
function filled(items: string[], width: number): string[] {
  const rows: string[] = [];
  for (const item of items) {
    if (rows.length > 0 && rows.at(-1)!.length + item.length + 2 < width) rows[rows.length - 1] += `, ${item}`;
    else rows.push(item);
  }
  return rows;
}

/** A value as text, on one line where it is short. It never throws, and by default it calls no getter. */
export function formatValue(value: unknown, options: PrintOptions = {}): string {
  return new Printer(options).value(value);
}

export function formatPart(part: Member, options: PrintOptions): string {
  return new Printer(options).part(part);
}

const BRIEFLY = { depth: 2, items: 10, characters: 100, width: Infinity };

/** A value as one short line, to go in a sentence. */
export function briefly(value: unknown, options?: PrintOptions): string {
  const text = formatValue(value, { ...BRIEFLY, ...options });
  return text.length > 120 ? `${text.slice(0, 120)}…` : text;
}

/** The first few values, with commas. */
export function listed(values: readonly unknown[], most = 5): string {
  const shown = values.slice(0, most).map((value) => briefly(value, { reads: true }));
  return [...shown, ...(values.length > most ? [more(values.length - most, 'item')] : [])].join(', ');
}
