import path from 'node:path';

const SOURCE = /\.(?:[mc]?[jt]s|[jt]sx)$|(?:^|\/)[jt]sconfig[^/]*\.json$/;
const IGNORED = /(?:^|\/)(?:node_modules|\.git|__snapshots__)(?:\/|$)|^coverage(?:\/|$)/;

/** A file or folder that was created, changed or deleted. Its path is from the project's root, with forward slashes. */
export interface Change {
  file: string;
  /** Whether the user saved it in the editor, or it is a new folder. Tests write other files themselves. */
  isDeliberate: boolean;
}

/** What to list again after a change. */
export interface Affected {
  /** The files that are likely to have other tests now. testsfor ignores those that are not test files. */
  files: string[];
  /** Whether any other file may have too, as when a helper that defines tests has changed. */
  mayBeAny: boolean;
}

function isDataOrFolderOf(file: string, known: string): boolean {
  // A folder that is deleted or renamed is reported once, without its files.
  if (known.startsWith(`${file}/`)) return true;
  const [a, b] = [path.parse(file), path.parse(known)];
  return !SOURCE.test(known) && a.dir === b.dir && a.ext === b.ext;
}

/** `sources` has, for each test file, the files that its tests are written in. */
export function affectedBy(
  { file, isDeliberate }: Change,
  sources: ReadonlyMap<string, ReadonlySet<string>>,
): Affected {
  if (IGNORED.test(file)) return { files: [], mayBeAny: false };
  const usersOf = (matches: (written: string) => boolean): string[] =>
    [...sources].flatMap(([testFile, written]) => ([...written].some(matches) ? testFile : []));
  const isSource = SOURCE.test(file);
  const files = usersOf((written) => written === file || (!isSource && isDataOrFolderOf(file, written)));
  const isOutside = file.startsWith('../') || path.isAbsolute(file);
  if (sources.has(file) || isOutside) return { files, mayBeAny: false };
  return { files: isSource ? [...files, file] : files, mayBeAny: isSource || isDeliberate };
}
