/** What the name of a test class starts with, and that of a test file or one of its folders. */
export const PREFIX = 'TestsFor';

/** The name of the global symbol whose function is told of each subclass that a factory makes. */
export const CLASS_MADE = 'testsfor.classMade';

/** Where tests are looked for, unless `--dir` says. */
export const DEFAULT_FOLDERS = ['t', 'test', 'tests'];

export const SOURCE_FILE = /(?<!\.d)\.(?:[mc]?[jt]s|[jt]sx)$/;

/** How other runners name a test file. */
export const NAMED_AS_TEST = /[.-](?:test|spec)\.(?:[mc]?[jt]s|[jt]sx)$/;

/** Whether a path, with forward slashes, is that of a test file. */
export function isTestFile(file: string): boolean {
  return SOURCE_FILE.test(file) && `/${file}`.includes(`/${PREFIX}`);
}
