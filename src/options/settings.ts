import path from 'node:path';
import { openContext, type Context } from '../load/context.js';
import type { FileCounts } from '../load/counter.js';
import { isDebugged } from '../load/inspect.js';
import { findRoot } from '../load/root.js';
import type { CompatSettings } from '../model/compat.js';
import { isOn } from '../model/environment.js';
import { UsageError } from '../model/errors.js';
import type { Emit } from '../model/event.js';
import type { Plan } from '../model/plan.js';
import { realPath } from '../plan/discover.js';
import { todaysSeed } from '../plan/order.js';
import type { Selection } from '../plan/planner.js';
import { openPlugins } from '../plugins/open.js';
import type { FileTracer } from '../run/process/file-tracer.js';
import { DEFAULT_TIMEOUT, type RunSettings } from '../run/settings.js';
import { existingFile, ownConfigFile, readConfigFile } from './config-file.js';
import { count } from './schemas.js';
import { flagOf, readOptions, type Options } from './options.js';

/** Is told which files and tests a run has chosen. The run's events do not say that. */
export interface PlanListener {
  /** The test files, before any of the user's code has run. */
  onFiles?(files: readonly string[]): void;
  /** The run waits for a promise that this returns. */
  onPlan?(plan: Plan, emit: Emit): unknown;
  /** Receives a function that interrupts the run as Ctrl-C does. */
  onSession?(interrupt: (reason: string, status: number) => void): void;
}

/** A runner script that was started from outside its project. */
export interface RunnerScript {
  file: string;
  root: string;
}

/** A command line, and the options of the runner script that it was given to. Neither has been checked. */
export interface Call {
  flags: Record<string, unknown>;
  defaults: unknown;
  script?: RunnerScript | undefined;
}

/** A command's settings. Flags override the environment, then a script's options, then the configuration file. */
export interface Settings {
  context: Context;
  root: string;
  /** Where the command was given. The tests run in `root`. */
  cwd: string;
  configFile: string | undefined;
  options: Options;
  selection: Selection;
  run: RunSettings;
  /** The command that reruns a target with the same settings. */
  rerun: string[];
  /** The command line's own options, unchecked. */
  flags: Record<string, unknown>;
  planListeners: readonly PlanListener[];
  /** Records which files the run uses, in workers too. */
  tracer?: FileTracer | undefined;
  /** Receives each worker's coverage counts. */
  onCounts?: ((counts: readonly FileCounts[]) => void) | undefined;
}

function fromEnvironment(): Options {
  const bail = isOn('BAIL_ON_FAIL') || isOn('TESTBRIDGE_TEST_RUNNER_FAIL_FAST');
  return { ...(bail && { bail }), ...(isOn('DIE_ON_FAIL') && { dieOnFail: true }) };
}

/** The targets in `bazel test --test_filter`. They replace those of the command line, which a BUILD file fixes. */
function bazelFilter({ TESTBRIDGE_TEST_ONLY: filter = '' }: NodeJS.ProcessEnv): Options {
  const targets = filter.split(/,(?! )/).filter((target) => target.trim() !== '');
  const classes = targets.map((target) => (/^test_[\w*]+$/.test(target) ? `*.${target}` : target));
  return classes.length > 0 ? { classes } : {};
}

function seedFromEnvironment({ TESTSFOR_SEED: text }: NodeJS.ProcessEnv): number | undefined {
  const seed = text ? count(0).parse(text.trim()) : undefined;
  if (text && seed === undefined) throw new UsageError(`TESTSFOR_SEED must be a whole number, not '${text}'.`);
  return seed;
}

const NEEDED_TO_RERUN = [
  'compat',
  'reloadPackages',
  'config',
  'tsconfig',
  'dir',
  'files',
  'environment',
  'import',
  'globalSetup',
  'timeout',
  'isolate',
  'allowNoAssertions',
  'failOnWarnings',
] as const;

function rerunWords(
  given: Options,
  { order, seed, cwd }: Selection,
  script?: { file: string; takesFlags: boolean },
): string[] {
  const shown = (value: string): string => (path.isAbsolute(value) ? path.relative(cwd, value) || '.' : value);
  const flags = NEEDED_TO_RERUN.flatMap((key) =>
    [given[key] ?? []]
      .flat()
      .flatMap((value) =>
        value === false
          ? key === 'allowNoAssertions'
            ? '--no-allow-no-assertions'
            : []
          : value === true
            ? flagOf(key)
            : [flagOf(key), shown(String(value))],
      ),
  );
  if (order === 'random') flags.push('--order', 'random', '--seed', String(seed));
  // From here, `npx testsfor` would find another project.
  return script ? ['node', shown(script.file), ...(script.takesFlags ? flags : [])] : ['npx', 'testsfor', ...flags];
}

function selectionFrom(context: Context, options: Options, given: Options, cwd: string): Selection {
  const {
    classes = [],
    dir = [],
    files = [],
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
  return {
    context,
    cwd,
    classes,
    dir,
    files,
    tags,
    excludeTags,
    include,
    exclude,
    order,
    seed,
    passWithNoTests,
    isolate,
    oldRunner: () =>
      (require('../compat/test-script.js') as typeof import('../compat/test-script.js')).runnerOf(context.root),
    loadsLate(file) {
      const source = context.suiteSource;
      return source?.loadsLate === true && (source.files.has(file) || source.hosted?.has(file) === true);
    },
  };
}

function runSettingsFrom(options: Options): RunSettings {
  const { timeout = DEFAULT_TIMEOUT, retries = 0, bail = false, dieOnFail = false, verbose = false } = options;
  const { allowNoAssertions, failOnWarnings = false, updateSnapshots = false } = options;
  return {
    timeout,
    timed: !isDebugged(),
    retries,
    bail,
    dieOnFail,
    verbose,
    allowNoAssertions,
    failOnWarnings,
    updateSnapshots,
  };
}

function contextFor(root: string, { tsconfig, cache = true }: Options): Context {
  const context = openContext({ root, cache });
  return tsconfig ? openContext({ root, cache, tsconfig: existingFile(context, 'tsconfig', tsconfig) }) : context;
}

function compatSettings(context: Context, options: Options, ownConfig?: string): CompatSettings | undefined {
  const { compat: runner, config, files: globs, timeout, reloadPackages, updateSnapshots } = options;
  if (!runner) return undefined;
  const named = config && existingFile(context, 'config', config);
  return {
    runner,
    configFile: named === ownConfig ? undefined : named,
    globs,
    timeout,
    reloadPackages,
    updateSnapshots,
  };
}

async function addPlugins(context: Context, options: Options, given: Options, configFile?: string): Promise<void> {
  if (given.plugins)
    throw new UsageError(
      `'plugins' belongs in testsfor.config.ts, which workers can load. Move it out of the runner script.`,
    );
  const { environment = 'node', plugins } = options;
  if (environment !== 'node') {
    const { missingPackage } = await import('../dom/window.js');
    const problem = missingPackage(environment, context.absolute('package.json'));
    if (problem) throw new UsageError(problem);
  }
  context.settings = {
    ...context.settings,
    environment,
    pluginsFile: plugins && configFile,
    compat: compatSettings(context, options, configFile),
  };
  await openPlugins(context);
}

function checkImport(context: Context, specifier: string): void {
  if (/^\w{2,}:/.test(specifier) || context.loader.resolveFromRoot(specifier)) return;
  if (path.isAbsolute(specifier)) existingFile(context, 'import', specifier);
  throw new UsageError(
    `Cannot find the module '${specifier}', which 'import' names. Install it, or give a file's path.`,
  );
}

/** Finds the project, reads its configuration, and opens its context. */
export async function readSettings(
  flags: Record<string, unknown>,
  scriptOptions: unknown,
  script?: RunnerScript,
): Promise<Settings> {
  const cwd = process.cwd();
  const root = script?.root ?? realPath(findRoot(cwd));
  const given = {
    ...readOptions(scriptOptions, root, `the runner script's options`),
    ...fromEnvironment(),
    ...readOptions(flags, cwd, undefined, root),
    ...bazelFilter(process.env),
  };
  let context = contextFor(root, given);
  const configFile = await ownConfigFile(context, given);
  const options = { ...(configFile && (await readConfigFile(context, configFile))), ...given };
  if (options.tsconfig !== given.tsconfig || options.cache !== given.cache) context = contextFor(root, options);
  await addPlugins(context, options, given, configFile);
  if (options.globalSetup) options.globalSetup = existingFile(context, 'globalSetup', options.globalSetup);
  for (const specifier of options.import ?? []) checkImport(context, specifier);
  const selection = selectionFrom(context, options, given, cwd);
  const idList = options.ids ? new (await import('../plan/id-list.js')).IdList(options.ids, selection) : undefined;
  return {
    context,
    root,
    cwd,
    configFile,
    options,
    selection: idList?.selection ?? selection,
    run: runSettingsFrom(options),
    rerun: rerunWords(given, selection, script && { file: script.file, takesFlags: Object.keys(flags).length > 1 }),
    flags,
    planListeners: idList && !options.shard && !options.failed && !options.changed ? [idList] : [],
  };
}
