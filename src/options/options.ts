import { briefly } from '../compare/format.js';
import { UsageError } from '../model/errors.js';
import { didYouMean } from '../model/nearest.js';
import { isRecord } from '../model/values.js';
import type { Config } from './config.js';
import { THRESHOLD } from './coverage-threshold.js';
import { adviceOnKey } from './foreign-options.js';
import {
  BOOLEAN,
  COMPARATOR,
  count,
  either,
  listOf,
  MODULE,
  NEW_PATH,
  oneOf,
  PATH,
  PATTERN,
  TEXT,
  type Kind,
} from './kinds.js';

/** An option's kind, the flag that `--help` shows for it, and what it says of it. */
type Row = readonly [kind: Kind<unknown>, flag?: string, help?: string];

/** The one table that flags, configuration files and `runTests` are all read by. */
export const OPTION_GROUPS = {
  Selection: {
    classes: [listOf(TEXT)],
    dir: [listOf(PATH), '--dir <path>', 'where to look, in place of t, test and tests; repeatable'],
    tags: [listOf(TEXT), '--tags <expr>', `only tests with these tags: 'a,b' or 'a and not (b or c)'`],
    excludeTags: [listOf(TEXT), '--exclude-tags <expr>', 'leave out tests with these tags; exclusion wins'],
    include: [listOf(PATTERN), '--include <regex>', 'only methods whose name matches'],
    exclude: [listOf(PATTERN), '--exclude <regex>', 'leave out methods whose name matches'],
  },
  Running: {
    order: [
      either(oneOf('declared', 'sorted', 'random'), COMPARATOR),
      '--order <order>',
      'declared (default), sorted or random',
    ],
    seed: [count(0), '--seed <n>', `replay a random order; the default is today's date`],
    timeout: [count(0), '--timeout <ms>', 'per test, hook and file load; default 10000, 0 for none'],
    retries: [count(0), '--retries <n>', 'try a failed test again; a pass is then reported as flaky'],
    bail: [BOOLEAN, '--bail', 'end the run after the first failed test'],
    dieOnFail: [BOOLEAN, '--die-on-fail', 'end a test at its first failed assertion'],
    jobs: [either(count(1), oneOf('auto')), '--jobs <n|auto>', 'worker processes; default 1'],
    isolate: [BOOLEAN, '--isolate', 'a fresh module state for each test file'],
    shard: [TEXT, '--shard <i/n|auto>', 'run one part of the suite'],
    timings: [NEW_PATH, '--timings <file>', 'balance workers and shards by recorded durations'],
  },
  'The editing loop': {
    watch: [BOOLEAN, '--watch', 'stay, and rerun what each saved file reaches'],
    failed: [BOOLEAN, '--failed', 'only what failed last time'],
    changed: [either(BOOLEAN, TEXT), '--changed [ref]', `only what git's changes reach`],
    bisect: [BOOLEAN, '--bisect', 'find the earlier tests that make a test fail'],
    coverage: [BOOLEAN, '--coverage', 'measure which lines and branches run'],
    coverageInclude: [listOf(TEXT), '--coverage-include <glob>', 'measure these files, loaded or not; repeatable'],
    coverageExclude: [listOf(TEXT), '--coverage-exclude <glob>', 'do not measure these files; repeatable'],
    coverageThreshold: [THRESHOLD, '--coverage-threshold <n>', `fail below n percent, or 'lines=90,branches=80'`],
    typecheck: [BOOLEAN, '--typecheck', `run the project's tsc beside the tests`],
  },
  Output: {
    reporter: [
      listOf(TEXT),
      '--reporter <name[=file]>',
      'pretty, dot, tap, junit, json, github, html or a path; repeatable',
    ],
    showTiming: [BOOLEAN, '--show-timing', 'how long each class and test took'],
    statistics: [BOOLEAN, '--statistics', 'how many classes, methods and assertions ran'],
    verbose: [BOOLEAN, '--verbose', 'every test and assertion, and fuller failures'],
    color: [BOOLEAN, '--color', 'use colour; --no-color for none'],
  },
  Loading: {
    import: [listOf(MODULE), '--import <module>', 'load a module before the tests; repeatable'],
    globalSetup: [PATH, '--global-setup <file>', `call a module's default export once before the run`],
    tsconfig: [PATH, '--tsconfig <file>', `in place of each file's nearest tsconfig.json`],
    config: [PATH, '--config <file>', 'in place of testsfor.config.*'],
    cache: [BOOLEAN, '--no-cache', 'compile everything afresh'],
  },
  Strictness: {
    allowNoAssertions: [BOOLEAN, '--allow-no-assertions', 'let a test pass that asserts nothing'],
    passWithNoTests: [BOOLEAN, '--pass-with-no-tests', 'let a run pass that has no tests'],
    failOnWarnings: [BOOLEAN, '--fail-on-warnings', 'fail a test that warns unexpectedly'],
  },
} as const satisfies Record<string, { [Key in keyof Config]: Row }>;

type Groups = typeof OPTION_GROUPS;
type RowOf<Key> = {
  [Group in keyof Groups]: Key extends keyof Groups[Group] ? Groups[Group][Key] : never;
}[keyof Groups];

/** Options that have been checked: lists are lists, numbers are numbers, and paths are absolute. */
export type Options = { [Key in keyof Config]?: RowOf<Key> extends readonly [Kind<infer T>, ...unknown[]] ? T : never };

const ROWS = new Map<string, Row>(Object.values(OPTION_GROUPS).flatMap((group) => Object.entries(group)));

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

function hintOnKey(key: string): string {
  const advice = adviceOnKey(key);
  return advice ? ` ${advice}` : didYouMean(key, ROWS.keys()) || ` See 'testsfor --help'.`;
}

/** Checks options. `source` names where they came from, unless that is the command line; paths are relative to `base`. */
export function readOptions(given: unknown, base: string, source?: string): Options {
  if (!isRecord(given)) {
    throw new UsageError(
      `${source} must be an object of options, such as { excludeTags: ['slow'] }, not ${briefly(given)}.`,
    );
  }
  const entries = Object.entries(given).filter(
    ([key, value]) => key !== '$schema' && (value !== undefined || !ROWS.has(key)),
  );
  const checked = entries.map(([key, value]) => {
    const [kind] = ROWS.get(key) ?? [];
    if (!kind) throw new UsageError(`${source} has the unknown key '${key}'.${hintOnKey(key)}`);
    const read = kind.read(value, base);
    if (read !== undefined) return [key, read];
    const hint = typeof value === 'string' ? didYouMean(value, kind.choices ?? []) : '';
    throw new UsageError(
      `${source ? `'${key}' in ${source}` : flagOf(key)} must be ${kind.wanted}, not ${briefly(value)}.${hint}`,
    );
  });
  // No targets is no choice of targets, as when a runner script passes on an empty command line.
  return Object.fromEntries(checked.filter(([key, value]) => key !== 'classes' || (value as unknown[]).length > 0));
}
