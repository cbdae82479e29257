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

type Printed = AnyShare['output'];

const linesOf = ({ text }: TextEntry): string[] => text.split(/(?<=\n)/);

/** The lines that each worker printed at most once. Those that several printed come from a module that they share. */
function singleLines(outputs: readonly Printed[]): Set<string> {
  const [single, repeated] = [new Set<string>(), new Set<string>()];
  for (const output of outputs) {
    const seen = new Set<string>();
    for (const line of output.flatMap(([, entry]) => linesOf(entry))) {
      (seen.has(line) ? repeated : single).add(line);
      seen.add(line);
    }
  }
  return new Set([...single].filter((line) => !repeated.has(line)));
}

/** What the files printed, in their order, as one process would have printed it. */
export function outputOf(shares: readonly AnyShare[], files: readonly string[], areIsolated: boolean): TextEntry[] {
  const outputs = shares.map(({ output }) => output);
  const single = singleLines(areIsolated ? [] : outputs);
  const shown = new Set<string>();
  const isShown = (line: string): boolean => !single.has(line) || (!shown.has(line) && Boolean(shown.add(line)));
  const places = new Map(files.map((file, place) => [file, place]));
  return outputs
    .flat()
    .sort(([a], [b]) => places.get(a)! - places.get(b)!)
    .map(([, entry]) => ({ ...entry, text: linesOf(entry).filter(isShown).join('') }))
    .filter(({ text }) => text !== '');
}
