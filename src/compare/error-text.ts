import { isObject } from './kinds.js';

/** The text of something thrown in which the pattern is found: its message, or its whole text, `TypeError: message`. */
export function matchingText(error: unknown, pattern: RegExp): string | undefined {
  const found = (text: string): string | undefined => (text.search(pattern) === -1 ? undefined : text);
  if (!isObject(error)) return found(String(error));
  const { name, message } = error;
  if (typeof message === 'string') {
    const text = found(message) ?? (typeof name === 'string' ? found(`${name}: ${message}`) : undefined);
    if (text !== undefined) return text;
  }
  const hasOwnText = typeof error.toString === 'function' && error.toString !== Object.prototype.toString;
  return hasOwnText ? found(String(error)) : undefined;
}

/** The same, or else the error's whole text. */
export function textToMatch(error: Error, pattern: RegExp): string {
  return matchingText(error, pattern) ?? `${error.name}: ${error.message}`;
}
