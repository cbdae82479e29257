import { visible } from '../text.js';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', '\t': '&#9;' };

/** Lines as the content of an XML or HTML element. What XML forbids is escaped, as `\x00`. */
export function markupText(lines: readonly string[]): string {
  return lines.map((line) => visible(line).replace(/[&<>]/g, (character) => ENTITIES[character]!)).join('\n');
}

/** ` name="value"` for each value that is given. */
export function attributes(values: Record<string, string | number | undefined>): string {
  const escape = (value: string) => visible(value).replace(/[&<>"\t]/g, (character) => ENTITIES[character]!);
  return Object.entries(values)
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${escape(String(value))}"`))
    .join('');
}
