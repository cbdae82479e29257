import path from 'node:path';
import { remember } from '../load/cache/remember.js';
import { glob, isFolder, modulePath, NODE_FLAGS, statOf } from '../load/files.js';
import { SOURCE_FILE } from '../model/test-files.js';
import { withForwardSlashes } from '../model/windows-paths.js';

/** The folders in which a new file could match. */
function foldersSearched(root: string, pattern: string): string[] {
  const { generateTasks } = require('fast-glob') as typeof import('fast-glob');
  return generateTasks(withForwardSlashes(pattern)).flatMap(({ base }) => {
    const cwd = path.resolve(root, base);
    const below = isFolder(cwd) ? glob('**', { cwd, onlyDirectories: true, suppressErrors: true }) : [];
    return [cwd, ...below.map((name) => path.join(cwd, name))];
  });
}

/** `*.test.*` must not take a snapshot for a test file. Another extension counts where the pattern names it. */
function isCode(file: string, pattern: string): boolean {
  return SOURCE_FILE.test(file) || (pattern.endsWith(path.extname(file)) && !/\.d\.[cm]?ts$/.test(file));
}

/** The real paths of the test files that one glob matches, sorted. */
function filesMatching(root: string, pattern: string): string[] {
  // A path such as `app/[id]/page.test.ts` is not a pattern.
  const literal = path.resolve(root, pattern);
  if (statOf(literal)?.isFile()) return [modulePath(literal)];
  return remember(`files matching ${pattern} in ${root} ${NODE_FLAGS}`, () => {
    const dependsOn = foldersSearched(root, pattern);
    const files = glob(isFolder(literal) ? '**' : pattern, {
      cwd: isFolder(literal) ? literal : root,
      absolute: true,
      onlyFiles: false,
      suppressErrors: true,
    })
      .filter((file) => isCode(file, pattern) && statOf(file)?.isFile())
      .map((file) => modulePath(file));
    return { value: files.sort(), dependsOn };
  });
}

/** Adds the files of `--files` to those that were found, and removes the ones that a `!` pattern matches. */
export function withFileGlobs(found: readonly string[], root: string, patterns: readonly string[]): string[] {
  const isExclusion = (pattern: string): boolean => /^!(?!\()/.test(pattern);
  const added = patterns.flatMap((pattern) => (isExclusion(pattern) ? [] : filesMatching(root, pattern)));
  const excluded = new Set(patterns.filter(isExclusion).flatMap((pattern) => filesMatching(root, pattern.slice(1))));
  return [...new Set([...found, ...added])].filter((file) => !excluded.has(file));
}

/** A typing error in a glob would otherwise lose tests without a word. */
export function unmatchedGlobWarnings(root: string, patterns: readonly string[]): string[] {
  return patterns
    .filter((pattern) => !pattern.startsWith('!') && filesMatching(root, pattern).length === 0)
    .map((pattern) => `--files '${pattern}' matches no file.`);
}
