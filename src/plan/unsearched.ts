import type { Dirent } from 'node:fs';
import path from 'node:path';
import { crc32 } from 'node:zlib';
import { isTestMember } from '../define/idle-classes.js';
import { remember } from '../load/cache/remember.js';
import type { Context } from '../load/context.js';
import { isWithin, readdirSync } from '../load/files.js';
import { outlineOf, usesOf } from '../load/outline.js';
import { safely } from '../model/errors.js';
import type { ClassOutline } from '../model/outline.js';
import { isTestFile, PREFIX, SOURCE_FILE } from '../model/test-files.js';
import { plural } from '../model/text.js';
import { withFileGlobs } from './file-globs.js';
import { textOf } from './scan.js';

/** Their files are generated, installed, or not meant to run with the project's tests. */
const PASSED_OVER = /^(?:\.|(?:node_modules|dist|build|out|coverage|vendor|examples?|templates?|_*fixtures_*)$)/;
const NAME_OF_TESTS = /test|spec/i;
const MAY_HOLD_TESTS = new RegExp(`['"]testsfor\\b|${PREFIX}|\\btest_`);

// A large repository is searched from the top down, and only this far.
const MOST_FOLDERS = 1000;
const MOST_FILES = 2000;
const MOST_NAMED = 10;

/** Whether a file that nothing imports has tests. Its text only rules it out; its syntax tree decides. */
function holdsTests(file: string): boolean {
  if (!MAY_HOLD_TESTS.test(textOf(file))) return false;
  const { classes, blocks } = outlineOf(file);
  const { specifiers, exportedNames } = usesOf(file);
  const isTestClass = (outline: ClassOutline): boolean => {
    const { name, topLevel, abstract, members, extends: base = '' } = outline;
    if (!topLevel || abstract) return false;
    if (name.startsWith(PREFIX) || (NAME_OF_TESTS.test(path.basename(file)) && base.startsWith('TestClass')))
      return true;
    return base !== '' && !base.startsWith('TestRole') && members.some(isTestMember);
  };
  return (
    classes.some(isTestClass) ||
    exportedNames.some((name) => name.startsWith(PREFIX)) ||
    (blocks.length > 0 && specifiers.includes('testsfor/spec'))
  );
}

/** The source files in the test folders that are not test files, and those elsewhere whose path speaks of tests. */
function search(context: Context, folders: readonly string[]): { value: string[]; dependsOn: string[] } {
  const pending = new Set([...folders, context.root]);
  const searched: string[] = [];
  const files: string[] = [];
  for (const folder of pending) {
    if (searched.push(folder) > MOST_FOLDERS || files.length > MOST_FILES) break;
    const entries = safely((): Dirent[] => readdirSync(folder, { withFileTypes: true })) ?? [];
    const isTestFolder = folders.some((each) => isWithin(folder, each));
    // Another package has its own runs.
    if (!isTestFolder && folder !== context.root && entries.some(({ name }) => name === 'package.json')) continue;
    for (const entry of entries) {
      const file = path.join(folder, entry.name);
      if (entry.isDirectory() && !PASSED_OVER.test(entry.name)) pending.add(file);
      if (!entry.isFile() || !SOURCE_FILE.test(entry.name)) continue;
      const name = context.relative(file);
      if (isTestFolder ? !isTestFile(name) : NAME_OF_TESTS.test(name)) files.push(file);
    }
  }
  return { value: files.slice(0, MOST_FILES), dependsOn: searched };
}

function isImportedBy(importer: string, file: string, { loader }: Context): boolean {
  const stem = path.parse(file).name;
  if (importer === file || (stem !== 'index' && !textOf(importer).includes(stem))) return false;
  const { specifiers = [], strings = [] } = safely(() => usesOf(importer)) ?? {};
  return (
    strings.some((text) => text.endsWith(path.basename(file))) ||
    specifiers.some((specifier) => safely(() => loader.resolver.resolve(specifier, importer, 'import')) === file)
  );
}

/** What the search needs to know of a whole run. */
export interface Searched {
  context: Context;
  folders: readonly string[];
  testFiles: readonly string[];
  /** The values of `--dir` and `--files`. */
  dir: readonly string[];
  globs: readonly string[];
}

/** A warning for each file that holds tests, but that the run does not load. */
export function unsearchedFileWarnings({ context, folders, testFiles, dir, globs }: Searched): string[] {
  const known = new Set(testFiles);
  // With --dir, the project's other test files are left out on purpose.
  const others = remember(`files beside ${folders.join(' ')} in ${context.root}`, () =>
    search(context, folders),
  ).filter((file) => !known.has(file) && (dir.length === 0 || !isTestFile(context.relative(file))));
  if (others.length === 0) return [];
  const withTests = remember(`tests in ${crc32(others.join())} of ${context.root}`, () => ({
    value: others.filter((file) => safely(() => holdsTests(file))),
    dependsOn: others,
  }));
  const exclusions = globs.filter((pattern) => pattern.startsWith('!'));
  const loaded = withTests.length > 0 ? context.loader.importGraph() : undefined;
  const lost = withFileGlobs(withTests, context.root, exclusions)
    .filter((file) => !loaded!.has(file))
    .filter((file) => ![...testFiles, ...others].some((importer) => isImportedBy(importer, file, context)))
    .map((file) => context.relative(file))
    .sort();
  const warnings = lost
    .slice(0, MOST_NAMED)
    .map((name) =>
      isTestFile(name)
        ? `${name} is outside the test folders, so its tests do not run. Move it, or add it with --dir or --files.`
        : `${name} is not a test file, so its tests do not run. Move it to a folder named ${PREFIX}, start its name with that, or add it with --files.`,
    );
  if (lost.length > MOST_NAMED) warnings.push(`The same holds for ${plural(lost.length - MOST_NAMED, 'more file')}.`);
  return warnings;
}
