import path from 'node:path';
import { currentScope } from '../../assert/scope.js';
import { metaEnv } from '../../load/modules/meta-env.js';
import { Promise, setTimeout } from '../../model/originals.js';
import type { Place } from '../../model/result.js';
import { afterFile } from '../calls.js';
import { isolateFile } from '../isolate.js';
import { locator } from '../tree.js';
import type { CompatProject } from '../runner.js';
import type { Assets } from './assets.js';
import { applyDefinitions, enterEnvironment, pragmasOf } from './environment.js';
import { countChecks, hideAsyncContext } from './checks.js';
import type { Compiler } from './compiler.js';
import { importGlobIn } from './import-glob.js';
import type { Vitest } from './library.js';
import { Mocker, type MockTools } from './mocker.js';
import { ModuleRunner } from './module-runner.js';
import type { Resolver } from './resolver.js';
import { actAsWorker, allowErrorListeners, reloadPackages, restoreBuiltins, stopTimers } from './isolation.js';
import { followingTimers } from './time-limits.js';
import type { RunnerConfig, SuiteTask, Task, TaskRunner, VitestApi, VitestInternals, VitestProject } from './types.js';

/** Packages that are slow to load, and keep nothing from one test file to the next. */
const SHARED = /[\\/]node_modules[\\/](?:vite|jsdom|happy-dom)[\\/]/;

/** All that the files of one project have in common. */
export interface ProjectRun {
  compat: CompatProject;
  vitest: Vitest;
  project: VitestProject;
  resolver: Resolver;
  assets: Assets;
  compiler: Compiler;
  variables: Record<string, string>;
  /** A new copy each time, since `vi.setConfig` changes it. */
  runnerConfig(): RunnerConfig;
  /** The values that `inject` returns. */
  provided(): Record<string, unknown>;
}

/** A test file that has loaded, with its own instance of vitest. */
export interface FileRun {
  file: string;
  api: VitestApi;
  internals: VitestInternals;
  runner: TaskRunner;
  task: SuiteTask;
  places: Map<Task, () => Place | undefined>;
  /** They dispose of the fixtures that vitest would keep for a worker. */
  cleanups: (() => unknown)[];
}

function defineGlobals(values: Record<PropertyKey, unknown>): void {
  for (const key of Reflect.ownKeys(values))
    Reflect.defineProperty(globalThis, key, { value: values[key], configurable: true, writable: true });
}

/** vitest 3 and 4 would define these for good, and one file's matchers would reach the next. */
function defineMatcherTables(): void {
  const states = new WeakMap<object, object>();
  const table = {
    matchers: Object.create(null) as object,
    customEqualityTesters: [],
    get state() {
      return states.get(Reflect.get(globalThis, Symbol.for('expect-global')));
    },
  };
  defineGlobals({
    [Symbol.for('matchers-object')]: states,
    [Symbol.for('$$jest-matchers-object')]: table,
    [Symbol.for('asymmetric-matchers-object')]: Object.create(null),
  });
}

/** What a worker of vitest sets up before it loads vitest. There is no main process to call. */
function defineWorker(file: string, config: RunnerConfig, environment: string, run: ProjectRun): FileRun['cleanups'] {
  const cleanups: FileRun['cleanups'] = [];
  defineMatcherTables();
  defineGlobals({
    __vitest_worker__: {
      config,
      filepath: file,
      ctx: { pool: config['pool'], projectName: config['name'], config },
      environment: { name: environment },
      providedContext: run.provided(),
      metaEnv,
      onCleanup: (cleanup: () => unknown) => cleanups.push(cleanup),
      rpc: new Proxy({}, { get: () => async () => {} }),
    },
  });
  return cleanups;
}

export function modulesFor(
  { resolver, assets, compiler, project }: ProjectRun,
  inSource?: (file: string) => object,
): ModuleRunner {
  const metaFor = (file: string): object => ({
    glob: importGlobIn(file, project.root, resolver, modules),
    ...inSource?.(file),
  });
  const modules: ModuleRunner = new ModuleRunner({
    compiler,
    resolver,
    assets,
    metaFor,
    isShared: (file) => SHARED.test(file),
  });
  return modules;
}

function connectMocks(modules: ModuleRunner, api: VitestApi, { SpyModule }: VitestInternals, run: ProjectRun): void {
  const { vitest, project } = run;
  type Library = {
    mockObject(options: object, ...rest: unknown[]): object;
    findMockRedirect(...args: unknown[]): string | null;
  };
  const globalConstructors = { Object, Function, RegExp, Array, Map };
  const tools: MockTools = {
    findMockRedirect: (...args) =>
      vitest.requireShared<Library>('@vitest/mocker/redirect').findMockRedirect(project.root, ...args),
    mockObject: (object, into, type) =>
      vitest
        .requireShared<Library>('@vitest/mocker')
        .mockObject({ ...SpyModule, globalConstructors, type }, object, into),
  };
  const mocker = new Mocker(modules, tools);
  modules.standInFor = (request) => mocker.standInFor(request);
  defineGlobals({ __vitest_mocker__: mocker });
  Object.assign(api.vi, {
    resetModules: () => (modules.reset(), api.vi),
    async dynamicImportSettled() {
      const turn = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, 0));
      for (await turn(); modules.unfinished().length > 0; await turn()) await Promise.allSettled(modules.unfinished());
    },
  });
}

function environmentOf(file: string, { root, test }: VitestProject, vitest: Vitest): string {
  type Picomatch = { isMatch(file: string, glob: string, options: object): boolean };
  const matches = (glob: string): boolean =>
    [file, path.relative(root, file)].some((name) =>
      vitest.requireShared<Picomatch>('picomatch').isMatch(name, glob, { windows: true }),
    );
  const matched = vitest.major === 3 ? test.environmentMatchGlobs?.find(([glob]) => matches(glob)) : undefined;
  return matched?.[1] ?? test.environment ?? 'node';
}

async function startVitest(
  importOwn: <Exports>(specifier: string) => Promise<Exports>,
  config: RunnerConfig,
): Promise<Pick<FileRun, 'api' | 'internals'>> {
  const api = await importOwn<VitestApi>('vitest');
  const internals = await importOwn<VitestInternals>('vitest/internal/browser');
  // Only now, as under vitest: its fake timers then leave `node:timers` alone, and React's `act` relies on that.
  defineGlobals({
    __vitest_required__: {
      util: require('node:util'),
      timers: require('node:timers'),
      timersPromises: require('node:timers/promises'),
    },
  });
  const { DEV, PROD } = process.env;
  await internals.setupCommonEnv(config);
  // vitest 3 and 4 have just cleared these.
  Object.assign(process.env, { DEV, PROD });
  return { api, internals };
}

/** vitest can find where each task is written, but it reads every stack at once. So it does that only for suites. */
function placeTests(file: string, runner: TaskRunner): FileRun['places'] {
  const places: FileRun['places'] = new Map();
  const { extendTaskContext, config } = runner;
  const isWanted = config['includeTaskLocation'];
  runner.extendTaskContext = function (context) {
    places.set(context.task, locator(file));
    if (!isWanted) isTest = true;
    return extendTaskContext.call(this, context);
  };
  let isTest = false;
  // It asks once for each test, after it has made the test's context.
  const get = (): boolean => !isTest || (isTest = false);
  Reflect.defineProperty(config, 'includeTaskLocation', { get, enumerable: false });
  return places;
}

/** Sets up what a test file needs, and has vitest collect its tests. The current scope's clean-ups undo all of it. */
export async function loadFile(file: string, run: ProjectRun): Promise<FileRun> {
  const { compat, vitest, project } = run;
  const { root, test } = project;
  const config = run.runnerConfig();
  const { environment = environmentOf(file, project, vitest), options, tags } = pragmasOf(file);
  const inSource = (each: string): object => (each === file ? { vitest: api } : {});
  const modules = modulesFor(run, inSource);
  const importFromRoot = (specifier: string, isEntry = false): Promise<object> =>
    modules.load({ ...modules.request(specifier, path.join(root, 'package.json')), isEntry });
  const importOwn = <Exports>(specifier: string): Promise<Exports> =>
    modules.importFile(vitest.resolve(specifier)) as Promise<Exports>;

  compat.context.loader.start();
  isolateFile(compat);
  reloadPackages();
  restoreBuiltins();
  actAsWorker();
  allowErrorListeners(file);
  Object.assign(process.env, run.variables);
  const cleanups = defineWorker(file, config, environment, run);
  const ownOptions = options && { [environment === 'happy-dom' ? 'happyDOM' : environment]: options };
  await enterEnvironment(environment, { ...test.environmentOptions, ...ownOptions }, root, vitest, modules);
  stopTimers();

  const { api, internals } = await followingTimers(() => startVitest(importOwn, config));
  afterFile('spies and fake timers', () => (api.vi.useRealTimers(), api.vi.restoreAllMocks()));
  connectMocks(modules, api, internals, run);
  applyDefinitions(project);
  Object.assign(api.chai.config, test.chaiConfig);
  api.expect.setState({ environment });
  hideAsyncContext(api);
  await internals.loadSnapshotSerializers(config, { import: importFromRoot, executeId: importFromRoot });
  if (test.snapshotEnvironment)
    config.snapshotOptions.snapshotEnvironment = Reflect.get(await importFromRoot(test.snapshotEnvironment), 'default');

  const Runner = api.TestRunner ?? (await importOwn<{ VitestTestRunner: never }>('vitest/runners')).VitestTestRunner;
  let failure: { error: unknown } | undefined;
  const runner = Object.assign(new Runner(config), WITHOUT_REPORTS, {
    // vitest keeps only a copy of an error, without the place that ours have.
    importFile: (each: string, role: string) =>
      (role === 'setup' ? importFromRoot(each, true) : modules.importFile(file, true)).catch((error: unknown) =>
        Promise.reject((failure = { error }).error),
      ),
  });
  countChecks(api, runner);
  const places = placeTests(file, runner);
  const [task] = await internals.collectTests([{ filepath: file, fileTags: tags }], runner);
  if (failure) throw failure.error;
  return { file, api, internals, runner, task: task!, places, cleanups };
}

/** The parts of vitest's runner that only serve its own reports. */
const WITHOUT_REPORTS = {
  trace: undefined,
  getImportDurations: undefined,
  getModuleFetchDuration: undefined,
  onTestArtifactRecord: async (_: unknown, artifact: unknown) => artifact,
  async onTestAnnotate(_: unknown, annotation: { message: string }) {
    currentScope().record({ kind: 'note', text: annotation.message });
    return annotation;
  },
};
