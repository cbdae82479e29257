import { briefly } from '../compare/format.js';
import { RUNNERS } from '../model/compat.js';
import { UsageError } from '../model/errors.js';
import { didYouMean } from '../model/nearest.js';
import type { Order } from '../model/plan.js';
import { ENVIRONMENTS } from '../model/plugin.js';
import {
  BOOLEAN,
  either,
  FUNCTION,
  oneOf,
  oneOrMore,
  parseOptions,
  TEXT,
  where,
  type Schema,
} from '../model/schema.js';
import { isRecord } from '../model/values.js';
import type { Config } from './config.js';
import { adviceOnKey } from './foreign-options.js';
import { count, globIn, moduleIn, NEW_PATH, pathIn, PLUGINS, THRESHOLD } from './schemas.js';

const PATTERN = where<string | RegExp>('a regular expression', (it) => it instanceof RegExp || typeof it === 'string');
const COMPARATOR = { ...FUNCTION, wanted: 'in a configuration a comparator' } as Schema<Exclude<Order, string>>;

type OptionRow = readonly [schema: Schema, flag?: string, help?: string];

/** The one table of options, for flags, configuration files and `runTests`. It is grouped as `--help` shows it. */
export const optionGroups = (root: string) =>
  ({
    Selection: {
      classes: [oneOrMore(TEXT)],
      dir: [oneOrMore(pathIn(root)), '--dir <path>', 'where to look, instead of t, test and tests; repeatable'],
      files: [oneOrMore(globIn(root)), '--files <glob>', `more test files, with any name; '!' excludes; repeatable`],
      ids: [pathIn(root), '--ids <file>', 'only the tests, suites and files in this JSON array of ids'],
      tags: [oneOrMore(TEXT), '--tags <expr>', `only tests with these tags: 'a,b' or 'a and not (b or c)'`],
      excludeTags: [oneOrMore(TEXT), '--exclude-tags <expr>', 'leave out tests with these tags; overrides --tags'],
      include: [oneOrMore(PATTERN), '--include <regex>', 'only methods whose name matches'],
      exclude: [oneOrMore(PATTERN), '--exclude <regex>', 'leave out methods whose name matches'],
    },
    Running: {
      order: [
        either(oneOf('declared', 'sorted', 'random'), COMPARATOR),
        '--order <order>',
        'declared (default), sorted or random',
      ],
      seed: [count(0), '--seed <n>', `the seed of a random order; default: today's date`],
      timeout: [count(0), '--timeout <ms>', 'time limit of a test, hook or load; default 10000, 0 for none'],
      retries: [count(0), '--retries <n>', 'try a failed test again; a pass is then reported as flaky'],
      bail: [BOOLEAN, '--bail', 'end the run after the first failed test'],
      dieOnFail: [BOOLEAN, '--die-on-fail', 'end a test at its first failed assertion'],
      jobs: [either(count(1), oneOf('auto')), '--jobs <n|auto>', 'worker processes; default 1'],
      isolate: [BOOLEAN, '--isolate', 'reload project modules for each test file'],
      shard: [TEXT, '--shard <i/n|auto>', 'run one part of the suite'],
      timings: [NEW_PATH, '--timings <file>', 'balance workers and shards by recorded durations'],
    },
    'The editing loop': {
      watch: [BOOLEAN, '--watch', 'rerun the affected tests when a file is saved'],
      failed: [BOOLEAN, '--failed', 'only what failed last time'],
      changed: [either(BOOLEAN, TEXT), '--changed [ref]', `only the tests that your changes in git affect`],
      updateSnapshots: [BOOLEAN, '-u, --update-snapshots', 'accept changed snapshots, and remove obsolete ones'],
      bisect: [BOOLEAN, '--bisect', 'find the earlier tests that make a test fail'],
      coverage: [BOOLEAN, '--coverage', 'measure which lines and branches run'],
      coverageInclude: [oneOrMore(TEXT), '--coverage-include <glob>', 'measure these files, loaded or not; repeatable'],
      coverageExclude: [oneOrMore(TEXT), '--coverage-exclude <glob>', 'do not measure these files; repeatable'],
      coverageThreshold: [THRESHOLD, '--coverage-threshold <n>', `fail below n percent, or 'lines=90,branches=80'`],
      typecheck: [BOOLEAN, '--typecheck', `run the project's tsc too; its errors fail the run`],
    },
    Output: {
      reporter: [
        oneOrMore(TEXT),
        '--reporter <name[=file]>',
        'pretty, dot, tap, junit, json, ndjson, github, html or a path; repeatable',
      ],
      showTiming: [BOOLEAN, '--show-timing', 'how long each class and test took'],
      statistics: [BOOLEAN, '--statistics', 'how many classes, methods and assertions ran'],
      verbose: [BOOLEAN, '--verbose', 'every test and assertion, and more detail in failures'],
      color: [BOOLEAN, '--color', 'use colour; --no-color for none'],
    },
    Loading: {
      import: [oneOrMore(moduleIn(root)), '--import <module>', 'load a module before the tests; repeatable'],
      globalSetup: [pathIn(root), '--global-setup <file>', `call a module's default export once before the run`],
      environment: [oneOf(...ENVIRONMENTS), '--environment <name>', 'node (default), jsdom or happy-dom'],
      plugins: [PLUGINS],
      tsconfig: [pathIn(root), '--tsconfig <file>', `instead of each file's nearest tsconfig.json`],
      compat: [oneOf(...RUNNERS), '--compat <runner>', 'also run the suite of jest, vitest, mocha or node (node:test)'],
      reloadPackages: [
        oneOrMore(TEXT),
        '--reload-packages <name>',
        'with --compat: reload this package for each file; repeatable',
      ],
      config: [pathIn(root), '--config <file>', `instead of testsfor.config.*, or of the --compat runner's file`],
      cache: [BOOLEAN, '--no-cache', 'compile everything again, without the cache'],
    },
    Strictness: {
      allowNoAssertions: [BOOLEAN, '--allow-no-assertions', 'let a test pass that asserts nothing'],
      passWithNoTests: [BOOLEAN, '--pass-with-no-tests', 'let a run pass that has no tests'],
      failOnWarnings: [BOOLEAN, '--fail-on-warnings', 'fail a test that warns unexpectedly'],
    },
  }) as const satisfies Record<string, { [Key in keyof Config]: OptionRow }>;

type Groups = ReturnType<typeof optionGroups>;
type RowOf<Key> = {
  [Group in keyof Groups]: Key extends keyof Groups[Group] ? Groups[Group][Key] : never;
}[keyof Groups];

/** Options that have been checked: lists are lists, numbers are numbers, and paths are absolute. */
export type Options = {
  [Key in keyof Config]?: RowOf<Key> extends readonly [Schema<infer T>, ...unknown[]] ? T : never;
};

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/**
 * Checks options. Relative paths start from `folder`, or else from `root`.
 * @param source Where the options came from, for messages. It is absent for the command line.
 */
export function readOptions(given: unknown, folder: string, source?: string, root = folder): Options {
  const rows = Object.values(optionGroups(root)).flatMap((group) => Object.entries<OptionRow>(group));
  const schemas = Object.fromEntries(rows.map(([key, [schema]]) => [key, schema]));
  const { options, problem } = parseOptions(
    isRecord(given) ? Object.fromEntries(Object.entries(given).filter(([key]) => key !== '$schema')) : given,
    schemas,
    {
      notAnObject: () =>
        `${source} must be an object of options, such as { excludeTags: ['slow'] }, not ${briefly(given)}.`,
      unknownKey(key, keys) {
        const advice = adviceOnKey(key);
        const hint = advice ? ` ${advice}` : didYouMean(key, keys) || ` See 'testsfor --help'.`;
        return `${source} has the unknown key '${key}'.${hint}`;
      },
      wrongValue(key, value, { wanted, choices = [] }) {
        const hint = typeof value === 'string' ? didYouMean(value, choices) : '';
        return `${source ? `'${key}' in ${source}` : flagOf(key)} must be ${wanted}, not ${briefly(value)}.${hint}`;
      },
    },
    folder,
  );
  if (!options) throw new UsageError(problem);
  // An empty command line must not replace the targets of the configuration.
  if ((options as Options).classes?.length === 0) delete options['classes'];
  return options;
}
