import { plural } from '../model/text.js';

const BRIEF = { depth: 4, items: 30, characters: 2000, diffLines: 60, lineLength: 160, context: 2 };
const VERBOSE = { depth: 12, items: 1000, characters: 100_000, diffLines: 2000, lineLength: 2000, context: 10 };

/** How much of a value or a diff is shown. */
export type PrintLimits = typeof BRIEF;

/** How much work a diff may take. No verdict depends on these. */
export const DIFF_WORK = { comparisons: 1_000_000, edits: 200, parts: 1_000_000, depth: 16 };

// Set once by `assert/`, which knows the current run but may not be imported from here.
let isVerbose = (): boolean => false;

export function followVerbosity(ask: () => boolean): void {
  isVerbose = ask;
}

export function limits(): PrintLimits {
  return isVerbose() ? VERBOSE : BRIEF;
}

/** `… 3 more items`: the mark for anything that was cut. */
export function more(count: number, noun: string): string {
  return `… ${plural(count, `more ${noun}`)}`;
}

/** A note about `--verbose`, if one of the texts was cut. */
export function cutNote(texts: readonly (string | undefined)[]): string | undefined {
  if (!texts.some((text) => text !== undefined && /… (?:\d+ )?more /.test(text))) return undefined;
  return isVerbose() ? 'Cut at "…", since even --verbose has limits.' : 'Cut at "…". --verbose shows more.';
}

/** Text of at most `length` characters, and a mark that says how many more there were. */
export function cut(text: string, length: number): string {
  return text.length > length ? text.slice(0, length) + more(text.length - length, 'character') : text;
}
