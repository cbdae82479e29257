import path from 'node:path';
import { remember } from '../../load/cache/remember.js';
import { readdirSync } from '../../load/files.js';
import type { GlobalConfig, ProjectConfig } from './types.js';

const NOT_SEARCHED = new Set(['node_modules', '.git', '.hg', '.sl']);
const MOCKS = `${path.sep}__mocks__${path.sep}`;

/** One expression that matches what any of jest's patterns does. */
export function anyOf(patterns: readonly (string | RegExp)[] = []): RegExp {
  return new RegExp(patterns.map((each) => (typeof each === 'string' ? each : each.source)).join('|') || '(?!)');
}

/** The files that jest can see: those under its `roots` with one of its extensions. Like jest, it follows no link. */
export function visibleFiles({ roots, moduleFileExtensions, modulePathIgnorePatterns }: ProjectConfig): string[] {
  return remember(`jest's files ${JSON.stringify([roots, moduleFileExtensions, modulePathIgnorePatterns])}`, () => {
    const ignored = anyOf(modulePathIgnorePatterns);
    const folders = new Set(roots);
    const files: string[] = [];
    for (const folder of folders) {
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        const file = path.join(folder, entry.name);
        if (NOT_SEARCHED.has(entry.name) || ignored.test(file)) continue;
        if (entry.isDirectory()) folders.add(file);
        else if (entry.isFile() && moduleFileExtensions.includes(path.extname(file).slice(1))) files.push(file);
      }
    }
    return { value: files.sort(), dependsOn: [...folders] };
  });
}

/** The files that `testMatch` or `testRegex` chooses, and `testPathIgnorePatterns` leaves in. */
export function testFilesAmong(
  files: readonly string[],
  { testMatch, testRegex, testPathIgnorePatterns }: ProjectConfig,
  globsToMatcher: (globs: string[]) => (file: string) => boolean,
): string[] {
  const matchesGlobs = testMatch.length > 0 ? globsToMatcher(testMatch) : undefined;
  const chosen = testRegex.length > 0 ? anyOf(testRegex) : undefined;
  const ignored = anyOf(testPathIgnorePatterns);
  return files.filter((file) => !ignored.test(file) && chosen?.test(file) !== false && matchesGlobs?.(file) !== false);
}

/** Whether a file matches the patterns of paths on jest's command line. jest 30 has an object for them. */
export function pathFilterOf({ rootDir, testPathPattern, testPathPatterns }: GlobalConfig): (file: string) => boolean {
  const patterns = testPathPatterns?.toExecutor({ rootDir });
  const pattern = new RegExp(testPathPattern ?? '', 'i');
  return (file) => patterns?.isMatch(file) ?? pattern.test(file);
}

/** The files of every `__mocks__` folder, by their paths in that folder, without the extension. */
export function manualMocksAmong(files: readonly string[]): Map<string, string> {
  const nameOf = (file: string): string =>
    file.split(MOCKS)[1]!.slice(0, -path.extname(file).length).replaceAll('\\', '/');
  return new Map(files.filter((file) => file.includes(MOCKS)).map((file) => [nameOf(file), file]));
}
