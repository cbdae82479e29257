import path from 'node:path';
import type { FileCounts } from '../load/counter.js';
import { isDebugged } from '../load/inspect.js';
import { configureLoader } from '../load/loader.js';
import { resolve } from '../load/resolve/resolve.js';
import { findRoot, setProjectRoot } from '../load/root.js';
import { isOn } from '../model/environment.js';
import { UsageError } from '../model/errors.js';
import type { Emit } from '../model/event.js';
import type { Plan } from '../model/plan.js';
import { realPath } from '../plan/discover.js';
import { todaysSeed } from '../plan/order.js';
import type { Selection } from '../plan/planner.js';
import { DEFAULT_TIMEOUT, type RunSettings } from '../run/settings.js';
import { existingFile, findConfigFile, readConfigFile } from './config-file.js';
import { count } from './kinds.js';
import { flagOf, readOptions, type Options } from './options.js';

/** Learns what a run is going to do, which its events do not tell. */
export interface PlanListener {
  /** The test files, before any of the user's code has run. */
  onFiles?(files: readonly string[]): void;
  onPlan?(plan: Plan, emit: Emit): void;
}

/** Everything that a command goes by: the configuration file, then a script's options, the environment and the flags. */
export interface Settings {
  root: string;
  /** Where the command was given. The tests run in `root`. */
  cwd: string;
  /** The file that was read, if there is one. */
  configFile: string | undefined;
  options: Options;
  selection: Selection;
  run: RunSettings;
  /** The words of a command that runs a target as this one does. */
  rerun: string[];
  /** The command line's own options, unchecked. */
  flags: Record<string, unknown>;
  planListeners: readonly PlanListener[];
  /** Takes what each worker ran, while coverage is measured. */
  onCounts?: ((counts: readonly FileCounts[]) => void) | undefined;
}

function fromEnvironment(): Options {
  return { ...(isOn('BAIL_ON_FAIL') && { bail: true }), ...(isOn('DIE_ON_FAIL') && { dieOnFail: true }) };
}

function seedFromEnvironment({ TESTSFOR_SEED: text }: NodeJS.ProcessEnv): number | undefined {
  const seed = text ? count(0).read(text.trim(), '') : undefined;
  if (text && seed === undefined) throw new UsageError(`TESTSFOR_SEED must be a whole number, not '${text}'.`);
  return seed;
}

const NEEDED_TO_RERUN = [
  'config',
  'tsconfig',
  'dir',
  'import',
  'globalSetup',
  'timeout',
  'isolate',
  'allowNoAssertions',
  'failOnWarnings',
] as const;

function rerunWords(given: Options, { order, seed, cwd }: Selection): string[] {
  const shown = (value: string): string => (path.isAbsolute(value) ? path.relative(cwd, value) || '.' : value);
  const flags = NEEDED_TO_RERUN.flatMap((key) =>
    [given[key] ?? []]
      .flat()
      .flatMap((value) => (value === false ? [] : value === true ? flagOf(key) : [flagOf(key), shown(String(value))])),
  );
  return ['npx', 'testsfor', ...flags, ...(order === 'random' ? ['--order', 'random', '--seed', String(seed)] : [])];
}

function selectionFrom(options: Options, given: Options, cwd: string): Selection {
  const {
    classes = [],
    dir = [],
    tags = [],
    excludeTags = [],
    include = [],
    exclude = [],
    passWithNoTests = false,
    isolate,
  } = options;
  const order = given.order ?? (given.seed === undefined ? (options.order ?? 'declared') : 'random');
  const seed =
    order === 'random' ? (given.seed ?? seedFromEnvironment(process.env) ?? options.seed ?? todaysSeed()) : 0;
  return { cwd, classes, dir, tags, excludeTags, include, exclude, order, seed, passWithNoTests, isolate };
}

function runSettingsFrom(options: Options): RunSettings {
  const { timeout = DEFAULT_TIMEOUT, retries = 0, bail = false, dieOnFail = false, verbose = false } = options;
  const { allowNoAssertions = false, failOnWarnings = false } = options;
  return { timeout, timed: !isDebugged(), retries, bail, dieOnFail, verbose, allowNoAssertions, failOnWarnings };
}

function setUpLoader(root: string, { tsconfig, cache = true }: Options): void {
  configureLoader({ root, cache, tsconfig: tsconfig && existingFile('tsconfig', tsconfig) });
}

function checkImport(specifier: string, root: string): void {
  if (/^\w{2,}:/.test(specifier) || resolve(specifier, path.join(root, 'package.json'), 'import')) return;
  if (path.isAbsolute(specifier)) existingFile('import', specifier);
  throw new UsageError(
    `Cannot find the module '${specifier}', which 'import' names. Install it, or give a file's path.`,
  );
}

/** Finds the project, reads its configuration, and sets the loader up for it. */
export async function readSettings(
  flags: Record<string, unknown>,
  scriptOptions: unknown,
  cwd = process.cwd(),
): Promise<Settings> {
  const root = realPath(findRoot(cwd));
  setProjectRoot(root);
  const given = {
    ...readOptions(scriptOptions, root, `the runner script's options`),
    ...fromEnvironment(),
    ...readOptions(flags, cwd),
  };
  setUpLoader(root, given);
  const configFile = given.config ? existingFile('config', given.config) : findConfigFile(root);
  const options = { ...(configFile && (await readConfigFile(configFile))), ...given };
  if (options.tsconfig !== given.tsconfig || options.cache !== given.cache) setUpLoader(root, options);
  if (options.globalSetup) options.globalSetup = existingFile('globalSetup', options.globalSetup);
  for (const specifier of options.import ?? []) checkImport(specifier, root);
  const selection = selectionFrom(options, given, cwd);
  return {
    root,
    cwd,
    configFile,
    options,
    selection,
    run: runSettingsFrom(options),
    rerun: rerunWords(given, selection),
    flags,
    planListeners: [],
  };
}
