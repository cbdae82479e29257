import type { Order } from '../model/plan.js';
import type { Environment, Plugin } from '../model/plugin.js';

type OneOrMore<T> = T | readonly T[];

/**
 * The options of a run: the keys of `testsfor.config.ts`, and of `runTests`. Paths are relative to the configuration
 * file, or else to the project's root.
 */
export interface Config {
  /** The targets: classes, methods, files, folders or `file:line`. The default is everything. */
  classes?: OneOrMore<string>;
  /** Where to look for test files, instead of `t`, `test` and `tests`. */
  dir?: OneOrMore<string>;
  /** Globs of more test files, such as `'src/*.test.ts'`. One that starts with `!` excludes files. */
  files?: OneOrMore<string>;
  /** A JSON file with an array of ids. Only those tests, suites and files run. It is meant for editors. */
  ids?: string;
  /** Runs only the tests that match one of these tag expressions, such as `'api and not slow'`. */
  tags?: OneOrMore<string>;
  /** Leaves out the tests that match one of these tag expressions. It overrides `tags`. */
  excludeTags?: OneOrMore<string>;
  /** Runs only the methods whose name matches one of these patterns. */
  include?: OneOrMore<string | RegExp>;
  /** Leaves out the methods whose name matches one of these patterns. */
  exclude?: OneOrMore<string | RegExp>;
  /** The order of classes, methods and blocks. The default is `'declared'`. */
  order?: Order;
  /** The seed of the random order. The default is `TESTSFOR_SEED`, or else today's date. */
  seed?: number;
  /** `pretty`, `dot`, `tap`, `junit`, `json`, `ndjson`, `github`, `html` or a module's path, each with an optional `=file`. */
  reporter?: OneOrMore<string>;
  /** The time limit of each test, hook and file load, in milliseconds. The default is 10000; 0 means none. */
  timeout?: number;
  /** Ends the run after the first failed test. */
  bail?: boolean;
  /** Ends a test at its first failed assertion. */
  dieOnFail?: boolean;
  /** Accepts changed snapshots, and removes obsolete ones in files whose tests all ran and passed. */
  updateSnapshots?: boolean;
  /** How many worker processes run the classes. The default is 1, which runs them in this process. */
  jobs?: number | 'auto';
  /** Gives each test file its own copy of the project's modules. */
  isolate?: boolean;
  /** Runs one shard of the suite, such as `'2/4'`. `'auto'` reads the shard from the CI system's variables. */
  shard?: string;
  /** A file of recorded durations, used to balance workers and shards. */
  timings?: string;
  /** Keeps running, and reruns the tests that depend on each saved file. */
  watch?: boolean;
  /** Runs only what failed last time. */
  failed?: boolean;
  /** Runs only the tests that depend on changed files: uncommitted ones, or those since a git ref. */
  changed?: boolean | string;
  /** How many more times a failed test is tried. */
  retries?: number;
  /** Finds the earlier tests that make a test fail. */
  bisect?: boolean;
  /** Measures which lines and branches of the project the tests run. */
  coverage?: boolean;
  /** Folders or globs of the files to measure, loaded or not. The default is the source files that the tests load. */
  coverageInclude?: OneOrMore<string>;
  /** Folders or globs of files not to measure. */
  coverageExclude?: OneOrMore<string>;
  /** The minimum coverage in percent: one number for all metrics, or one per metric. */
  coverageThreshold?: number | { lines?: number; statements?: number; branches?: number; functions?: number };
  /** Runs the project's `tsc --noEmit` at the same time as the tests. Its errors fail the run. */
  typecheck?: boolean;
  /** Shows how long each class and test took. */
  showTiming?: boolean;
  /** Shows how many classes, methods and assertions ran. */
  statistics?: boolean;
  /** Shows every test and assertion, and more detail in failures. */
  verbose?: boolean;
  /** Whether to use colour. By default the terminal, `NO_COLOR`, `NODE_DISABLE_COLORS` and `FORCE_COLOR` decide. */
  color?: boolean;
  /** Modules that are loaded before the tests, in every process that runs tests. */
  import?: OneOrMore<string>;
  /** A module whose default export runs once before the run. It may return a teardown function. */
  globalSetup?: string;
  /** Gives the test files a DOM, from the project's own copy of that package. The default is `'node'`. */
  environment?: Environment;
  /** Plug-ins that transform files before they are compiled. Only a configuration file can have them. */
  plugins?: readonly Plugin[];
  /** The tsconfig for every file, instead of the one that is nearest to each file. */
  tsconfig?: string;
  /** Also runs the tests that were written for this runner, with its own configuration. */
  compat?: 'jest' | 'vitest' | 'mocha' | 'node';
  /** With `compat` for node:test, the packages that load again for each test file. */
  reloadPackages?: OneOrMore<string>;
  /** The configuration file, instead of `testsfor.config.*`. With `compat`, it may be that runner's file. */
  config?: string;
  /** Set it to `false` to compile everything again, without the cache. */
  cache?: boolean;
  /** Lets a test with no assertions pass. */
  allowNoAssertions?: boolean;
  /** Lets a run with no tests pass. */
  passWithNoTests?: boolean;
  /** Fails a test that warns, unless it expects the warning. */
  failOnWarnings?: boolean;
}

/** Gives the default export of `testsfor.config.ts` its type. */
export function defineConfig(config: Config): Config {
  return config;
}
