import path from 'node:path';
import { openContext, type Context } from '../load/context.js';
import type { FileCounts } from '../load/counter.js';
import { isDebugged } from '../load/inspect.js';
import { findRoot } from '../load/root.js';
import type { CompatSettings } from '../model/compat.js';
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
import { bazelFilter, fromEnvironment, seedFromEnvironment } from './environment.js';
import { readOptions, type Options } from './options.js';
import { rerunWords } from './rerun.js';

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
