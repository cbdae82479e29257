import { inspect } from 'node:util';

/** A value as text, on one line where it is short. It never throws. */
export function formatValue(value: unknown): string {
  try {
    return inspect(value, { depth: 4, breakLength: 100, maxStringLength: 2000 });
  } catch {
    return '<a value that cannot be printed>';
  }
}

/** A value as one short line, to go in a sentence. */
export function briefly(value: unknown): string {
  const text = formatValue(value).replace(/\s*\n\s*/g, ' ');
  return text.length > 70 ? `${text.slice(0, 70)}…` : text;
}
