const FILES = `Tests are found by the prefix TestsFor, in the folders that --dir names. Add others with --files <glob>.`;

/** Our equivalents of the flags and configuration keys of jest, vitest and mocha. */
const ADVICE: [names: string, advice: string][] = [
  [
    't g grep fgrep testNamePattern filter',
    'Select by name with --include <regex>, or give a target such as Cart.test_total.',
  ],
  ['testPathPattern testPathPatterns', 'Give a file or a folder as a target.'],
  ['testMatch testRegex roots spec recursive extension', FILES],
  ['w', 'Use --watch to rerun on each save, or --jobs <n> for workers.'],
  ['watchAll', 'Use --watch.'],
  ['j p parallel maxWorkers workers threads pool', 'Use --jobs <n|auto>.'],
  ['i runInBand', 'Leave it out: the tests run in one process unless --jobs is given.'],
  ['run ci', 'Leave it out: the tests run once unless --watch is given.'],
  ['exit forceExit detectOpenHandles', 'Leave it out: the run names what was left open, and exits.'],
  ['update updateSnapshot', 'Use --update-snapshots.'],
  ['b', 'Use --bail.'],
  ['c', 'Use --config <file>.'],
  ['o onlyChanged changedSince', 'Use --changed [ref].'],
  ['f onlyFailures', 'Use --failed.'],
  ['r require setupFiles setupFilesAfterEnv', 'Use --import <module>.'],
  ['R reporters', 'Use --reporter <name>.'],
  ['silent quiet', 'Use --reporter dot for a short report.'],
  ['testTimeout', 'Use --timeout <ms>.'],
  ['retry', 'Use --retries <n>.'],
  ['randomize shuffle', 'Use --order random.'],
  ['listTests', `Use 'testsfor list'.`],
  ['collectCoverage', 'Use --coverage.'],
  ['collectCoverageFrom', 'Use --coverage-include <glob>.'],
  ['moduleNameMapper alias', 'Use "paths" in tsconfig.json.'],
  [
    'preset transform',
    'Leave it out: TypeScript and JSX are compiled as tsconfig.json says. Other files need a plug-in.',
  ],
  ['env dom testEnvironment', 'Use --environment <name>.'],
  ['globals', `There are no globals. Import from 'testsfor' and 'testsfor/spec'.`],
  ['test', 'The options go at the top level.'],
];

/** `--max-workers` as `maxWorkers`. */
export function keyOf(flag: string): string {
  return flag.replace(/^-+/, '').replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
}

export function adviceOnOption(key: string): string | undefined {
  return ADVICE.find(([names]) => names.split(' ').includes(key))?.[1];
}

/** The same advice, with configuration keys instead of flags. */
export function adviceOnKey(key: string): string | undefined {
  return adviceOnOption(key)?.replace(/(--[\w-]+)(?: [<[]\S+[>\]])?/g, (_, flag: string) => `'${keyOf(flag)}'`);
}
