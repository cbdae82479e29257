import { more } from './limits.js';

const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

function escape(character: string): string {
  const code = character.codePointAt(0)!.toString(16).toUpperCase();
  return ESCAPES[character] ?? (code.length > 4 ? `\\u{${code}}` : `\\u${code.padStart(4, '0')}`);
}

/** Text with an escape for each character that cannot be seen, other than a space. */
export function reveal(text: string): string {
  // Not a module constant, because compiling this pattern would slow down every start.
  return text.replace(/(?! )[\p{Cc}\p{Cf}\p{Cs}\p{Z}\p{Default_Ignorable_Code_Point}]/gu, escape);
}

/** A string as a literal, of at most `length` of its characters. */
export function quote(text: string, length: number): string {
  const shown = text.slice(0, length);
  const mark = shown.includes("'") && !shown.includes('"') ? '"' : "'";
  const literal = mark + reveal(shown.replaceAll('\\', '\\\\').replaceAll(mark, `\\${mark}`)) + mark;
  return text.length > length ? literal + more(text.length - length, 'character') : literal;
}

export function isIdentifier(key: PropertyKey): key is string {
  return typeof key === 'string' && key.length <= 60 && /^[A-Za-z_$][\w$]*$/.test(key);
}

/** A key as an object literal has it. */
export function keyText(key: PropertyKey): string {
  if (typeof key === 'symbol') return `[${reveal(String(key))}]`;
  return isIdentifier(key) ? key : quote(String(key), 60);
}
