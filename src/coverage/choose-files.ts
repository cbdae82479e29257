import path from 'node:path';
import { glob, isFolder, isProjectFile, isSource, isWithin } from '../load/files.js';
import type { Project } from '../load/root.js';
import { transformOf } from '../load/transform.js';
import { safely, UsageError } from '../model/errors.js';
import { DEFAULT_FOLDERS, isTestFile, SOURCE_FILE } from '../model/test-files.js';
import { realPath } from '../plan/discover.js';
import { withFileGlobs } from '../plan/file-globs.js';
import { splitSpec } from '../report/choose.js';
import type { Settings } from '../options/settings.js';
import { REPORT_FOLDER } from './report-folder.js';

/** A `--dir` of another name, such as `src`, may hold the code under test as well. */
const NAMED_FOR_TESTS = /(?:^|[/_.-])(?:t|tests?|specs?|e2e)(?:$|[/_.-])/i;

export interface MeasuredFiles {
  /** The files that count even if no test loads them. */
  included: readonly string[];
  has(file: string): boolean;
}

/** Source code, or a file that a plug-in has turned into code with a source map. */
function isMeasurable(file: string): boolean {
  return isSource(file) ? SOURCE_FILE.test(file) : Boolean(safely(() => transformOf(file))?.maps.length);
}

function sourcesMatching(pattern: string, paths: Project): string[] {
  const { root } = paths;
  const named = path.resolve(root, pattern);
  const search = isFolder(named) ? { pattern: '**', cwd: named } : { pattern, cwd: root };
  return glob(search.pattern, { cwd: search.cwd, absolute: true, suppressErrors: true })
    .map((file) => realPath(path.resolve(file)))
    .filter((file) => isMeasurable(file) && !paths.relative(file).startsWith(`${REPORT_FOLDER}/`));
}

/** Whether a file is a test or a test helper, and not code under test. */
function testFileMatcher({ context, options, configFile, cwd }: Settings): (file: string) => boolean {
  const { dir = [], import: imports = [], reporter = [], globalSetup } = options;
  const folders = [
    ...DEFAULT_FOLDERS,
    ...dir.map((folder) => context.relative(folder)).filter((name) => NAMED_FOR_TESTS.test(name)),
  ];
  const reporters = reporter.map((spec) => path.resolve(cwd, splitSpec(spec).name));
  const helpers = new Set([configFile, globalSetup, ...imports, ...reporters].map((file) => file && realPath(file)));
  for (const file of withFileGlobs([], context.root, options.files ?? [])) helpers.add(file);
  for (const file of context.suiteSource?.files.keys() ?? []) helpers.add(file);
  return (file) => {
    const name = context.relative(file);
    return helpers.has(file) || isTestFile(name) || folders.some((folder) => `${name}/`.startsWith(`${folder}/`));
  };
}

export function chooseFiles(settings: Settings): MeasuredFiles {
  const { context, root } = settings;
  const { coverageInclude = [], coverageExclude = [] } = settings.options;
  const isForTests = testFileMatcher(settings);
  const negated = coverageInclude.filter((pattern) => pattern.startsWith('!'));
  const exclusions = [...coverageExclude, ...negated.map((pattern) => pattern.slice(1))];
  const excluded = new Set(exclusions.flatMap((pattern) => sourcesMatching(pattern, context)));

  const includedBy = (pattern: string): string[] => {
    // A pattern inside a test folder asks for test files on purpose.
    const wantsTests = isForTests(path.resolve(root, pattern));
    const files = sourcesMatching(pattern, context).filter((file) => wantsTests || !isForTests(file));
    if (files.length > 0) return files.filter((file) => !excluded.has(file));
    throw new UsageError(
      `--coverage-include '${pattern}' matches no source file. Give a folder or a glob, from the project's root.`,
    );
  };
  const patterns = coverageInclude.filter((pattern) => !negated.includes(pattern));
  const included = new Set(patterns.flatMap(includedBy));
  const isOwnCode = (file: string): boolean =>
    isWithin(file, root) && isProjectFile(file) && isMeasurable(file) && !isForTests(file) && !excluded.has(file);
  return { included: [...included], has: patterns.length > 0 ? (file) => included.has(file) : isOwnCode };
}
