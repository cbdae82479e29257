import { type AssertionEntry, type Entry, type ErrorEntry, type Failure, isFailing } from '../model/result.js';
import type { TextEntry } from '../model/result.js';
import type { FailedNode } from '../model/result-tree.js';
import { firstLine } from './text.js';

/** An assertion or an error that fails its test. */
export interface FailedEntry {
  entry: AssertionEntry | ErrorEntry;
  /** The names of the subtests that it is in, outermost first. */
  within: string[];
  phase: string | undefined;
}

export function isText(entry: Entry): entry is TextEntry {
  return 'text' in entry;
}

export function isPrinted(entry: Entry): entry is TextEntry & { kind: 'stdout' | 'stderr' } {
  return entry.kind === 'stdout' || entry.kind === 'stderr';
}

/** Joins consecutive writes to one stream, because one line may take several writes. */
export function joinPrinted(entries: readonly Entry[]): Entry[] {
  const joined: Entry[] = [];
  for (const entry of entries) {
    const last = joined.at(-1);
    if (last?.kind === entry.kind && isPrinted(entry) && isPrinted(last)) {
      joined[joined.length - 1] = { kind: entry.kind, text: last.text + entry.text };
    } else joined.push(entry);
  }
  return joined;
}

/** The entries, each subtest followed by its own. */
export function flatten(entries: readonly Entry[]): Entry[] {
  return entries.flatMap((entry) => (entry.kind === 'subtest' ? [entry, ...flatten(entry.entries)] : entry));
}

/** What makes these entries fail, earliest first. */
export function failedEntries(entries: readonly Entry[], within: string[] = [], outerPhase?: string): FailedEntry[] {
  return entries.filter(isFailing).flatMap((entry) => {
    const phase = entry.phase ?? outerPhase;
    if (entry.kind !== 'subtest') return { entry, within, phase };
    const inner = failedEntries(entry.entries, [...within, entry.name], phase);
    return inner.length > 0 ? inner : { entry: { kind: 'assertion', passed: false, name: entry.name }, within, phase };
  });
}

/** An entry's failure; an assertion from another program's TAP may have come with none. */
export function failureOf(entry: AssertionEntry | ErrorEntry): Failure {
  return entry.failure ?? { message: '' };
}

/** One safe line that says what went wrong. */
export function headlineOf({ entry, within, phase }: FailedEntry): string {
  const name = entry.kind === 'assertion' ? firstLine(entry.name ?? '') : '';
  const words = [...new Set([name, firstLine(failureOf(entry).message)])].filter(Boolean).join(': ') || 'failed';
  return (phase ? `${firstLine(phase)}: ` : '') + [...within.map(firstLine), words].join(' > ');
}

/** A failed node's own entries, and then the failures that came after it had ended. */
export function allEntriesOf(failure: FailedNode | undefined): Entry[] {
  return failure ? [...failure.entries, ...failure.late] : [];
}

/** The headline of the first failure among the entries, or `''`. */
export function firstFailureLine(entries: readonly Entry[]): string {
  const [first] = failedEntries(entries);
  return first ? headlineOf(first) : '';
}
