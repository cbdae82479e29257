import path from 'node:path';

const SOURCE = /\.(?:[mc]?[jt]s|[jt]sx)$|(?:^|\/)[jt]sconfig[^/]*\.json$/;
const IGNORED = /(?:^|\/)(?:node_modules|\.git|__snapshots__)(?:\/|$)|^coverage(?:\/|$)/;

/** A file or folder that was created, changed or deleted. Its path is from the project's root, with forward slashes. */
export interface Change {
  file: string;
  /** Whether the user saved it in the editor, or it is a new folder. Tests write other files themselves. */
  isDeliberate: boolean;
}

/**
 * The test files to list again after a change, or `'all'`. `sources` has, for each test file, the files that its
 * tests are written in. Any other module may define tests or their names, so a change to it lists everything.
 */
export function affectedBy(
  { file, isDeliberate }: Change,
  sources: ReadonlyMap<string, ReadonlySet<string>>,
): string[] | 'all' {
  if (IGNORED.test(file)) return [];
  const users = [...sources].flatMap(([testFile, written]) => (written.has(file) ? testFile : []));
  if (sources.has(file)) return users;
  if (users.length > 0) return 'all';
  if (file.startsWith('../') || path.isAbsolute(file)) return [];
  if (isDeliberate || SOURCE.test(file)) return 'all';
  // A folder that is deleted or renamed is reported once, without its files. A data folder may have a new file.
  const known = [...sources.values()].flatMap((written) => [...written]);
  const isNewData = (other: string) =>
    !SOURCE.test(other) && path.dirname(other) === path.dirname(file) && path.extname(other) === path.extname(file);
  return known.some((other) => other.startsWith(`${file}/`) || isNewData(other)) ? 'all' : [];
}
