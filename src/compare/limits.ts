import { plural } from '../model/text.js';

const BRIEF = { depth: 4, items: 30, characters: 2000, diffLines: 60, lineLength: 160, context: 2 };
const VERBOSE = { depth: 12, items: 1000, characters: 100_000, diffLines: 2000, lineLength: 2000, context: 10 };

/** How much of a value or a diff is shown. */
export type Limits = typeof BRIEF;

/** How much work a diff may take. No verdict depends on these. */
export const DIFF_WORK = { comparisons: 1_000_000, edits: 200, parts: 1_000_000, depth: 16 };

let isVerbose = (): boolean => false;

export function followVerbosity(ask: () => boolean): void {
  isVerbose = ask;
}

export function limits(): Limits {
  return isVerbose() ? VERBOSE : BRIEF;
}

/** `… 3 more items`: the one way in which a cut is marked. */
export function more(count: number, noun: string): string {
  return `… ${plural(count, `more ${noun}`)}`;
}

/** What to tell the reader of these texts, if one of them was cut. */
export function cutNote(texts: readonly (string | undefined)[]): string | undefined {
  if (!texts.some((text) => text !== undefined && /… (?:\d+ )?more /.test(text))) return undefined;
  return isVerbose() ? 'Cut at "…", since even --verbose has limits.' : 'Cut at "…". --verbose shows more.';
}

/** Text of at most `length` characters, and a mark that says how many more there were. */
export function cut(text: string, length: number): string {
  return text.length > length ? text.slice(0, length) + more(text.length - length, 'character') : text;
}
