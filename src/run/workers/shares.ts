import type { TextEntry } from '../../model/result.js';
import type { FoundTests } from '../../plan/find-tests.js';

/** What a worker has found in its share of the test files. */
export interface Share<Suite> extends FoundTests<Suite> {
  /** What was printed while each file loaded. */
  output: [file: string, entry: TextEntry][];
  /** Whether a file seems to hold tests that do not run. A file of another share may be what runs them. */
  hasDoubts: boolean;
}

type AnyShare = Share<{ info: { name: string; line?: number } }>;

/**
 * Whether one process that loaded all the files would have found the same. It would not if two workers have each found
 * a class or a block that a shared module declares, since that runs only once.
 */
export function addUp(shares: readonly AnyShare[], areIsolated: boolean): boolean {
  if (shares.some(({ hasDoubts }) => hasDoubts)) return false;
  const names = shares.map(({ suites }) => new Set(suites.map(({ info }) => info.name)));
  const isInSeveral = (name: string): boolean => names.filter((some) => some.has(name)).length > 1;
  const imported = shares.flatMap(({ suites }) => suites.filter(({ info }) => info.line === undefined));
  return areIsolated || !imported.some(({ info }) => isInSeveral(info.name));
}

/** What the files printed, in their order. A shared module prints once in each worker, and is shown once. */
export function outputOf(shares: readonly AnyShare[], files: readonly string[], areIsolated: boolean): TextEntry[] {
  const timesPrinted = new Map<string, number>();
  const mostInOne = new Map<string, number>();
  for (const { output } of shares) {
    timesPrinted.clear();
    for (const [, { text }] of output) timesPrinted.set(text, (timesPrinted.get(text) ?? 0) + 1);
    for (const [text, times] of timesPrinted) mostInOne.set(text, Math.max(times, mostInOne.get(text) ?? 0));
  }
  const places = new Map(files.map((file, place) => [file, place]));
  const all = shares.flatMap(({ output }) => output).sort(([a], [b]) => places.get(a)! - places.get(b)!);
  const shown = new Set<string>();
  const isShown = ({ text }: TextEntry): boolean =>
    areIsolated || mostInOne.get(text)! > 1 || (!shown.has(text) && Boolean(shown.add(text)));
  return all.map(([, entry]) => entry).filter(isShown);
}
