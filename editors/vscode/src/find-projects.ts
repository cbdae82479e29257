import fs from 'node:fs';
import path from 'node:path';

/** The files that make a folder the root of a project. */
export const ROOT_FILES = '**/{package.json,testsfor.config.*}';
/** The files that testsfor finds by default, if they are in a test folder. */
export const TEST_FILES = '{**/TestsFor*.*,**/TestsFor*/**}';

const TEST_FOLDERS = ['t', 'test', 'tests'];

/** A folder that may be a testsfor project. */
export interface Candidate {
  folder: string;
  /** Whether it has a configuration, or its package.json names testsfor. Otherwise only its test files suggest it. */
  isDeclared: boolean;
  testFiles: string[];
}

export function isInside(folder: string, file: string): boolean {
  return file.startsWith(path.join(folder, path.sep));
}

function namesTestsfor(manifest: string): boolean {
  try {
    const { dependencies, devDependencies, scripts } = JSON.parse(fs.readFileSync(manifest, 'utf8'));
    const isRun = Object.values<string>(scripts ?? {}).some((script) => /(?:^|\s)testsfor(?:\s|$)/.test(script));
    return isRun || 'testsfor' in { ...dependencies, ...devDependencies };
  } catch {
    return false;
  }
}

/** The likely projects, outer ones first. A test file belongs to the nearest root above it. */
export function candidatesAmong(rootFiles: readonly string[], testFiles: readonly string[]): Candidate[] {
  const candidates = new Map<string, Candidate>();
  for (const file of rootFiles) {
    const folder = path.dirname(file);
    const isDeclared =
      candidates.get(folder)?.isDeclared || path.basename(file) !== 'package.json' || namesTestsfor(file);
    candidates.set(folder, { folder, isDeclared, testFiles: [] });
  }
  const outerFirst = [...candidates.values()].sort((a, b) => (a.folder < b.folder ? -1 : 1));
  for (const file of testFiles) {
    const owner = outerFirst.findLast(({ folder }) => isInside(folder, file));
    if (owner && TEST_FOLDERS.some((name) => isInside(path.join(owner.folder, name), file))) owner.testFiles.push(file);
  }
  return outerFirst.filter(({ isDeclared, testFiles: own }) => isDeclared || own.length > 0);
}
