import path from 'node:path';
import { currentScope } from '../../assert/scope.js';
import { noteFile, noteImport } from '../../load/modules/graph.js';
import { Promise } from '../../model/originals.js';
import type { Place } from '../../model/result.js';
import { afterFile } from '../calls.js';
import { isolateFile } from '../isolate.js';
import { locator } from '../tree.js';
import { countChecks, hideAsyncContext } from './checks.js';
import { applyDefinitions, enterEnvironment, environmentOf, pragmasOf } from './environment.js';
import { actAsWorker, allowErrorListeners, reloadPackages, restoreBuiltins, stopTimers } from './isolation.js';
import { modulesFor, type ProjectRun } from './project-run.js';
import { followingTimers } from './time-limits.js';
import type { SuiteTask, Task, TaskRunner, VitestApi, VitestInternals } from './types.js';
import { connectMocks, defineWorker, startVitest } from './worker-state.js';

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

/** vitest can find where each task is written, but it reads every stack at once. So it does that only for suites. */
function placeTests(file: string, runner: TaskRunner): FileRun['places'] {
  const places: FileRun['places'] = new Map();
  const { extendTaskContext, config } = runner;
  const isWanted = config['includeTaskLocation'];
  let isTest = false;
  runner.extendTaskContext = function (context) {
    places.set(context.task, locator(file));
    if (!isWanted) isTest = true;
    return extendTaskContext.call(this, context);
  };
  // It asks once for each test, after it has made the test's context.
  const get = (): boolean => {
    const isForSuite = !isTest;
    isTest = false;
    return isForSuite;
  };
  Reflect.defineProperty(config, 'includeTaskLocation', { get, enumerable: false });
  return places;
}

/** Sets up what a test file needs, and has vitest collect its tests. The current scope's clean-ups undo all of it. */
export async function loadFile(
  file: string,
  run: ProjectRun,
  afterImport?: (exports: Record<string, unknown>, api: VitestApi) => void,
): Promise<FileRun> {
  const { compat, vitest, project } = run;
  const { root, test } = project;
  const config = run.runnerConfig();
  const { environment = environmentOf(file, project, vitest), options, tags } = pragmasOf(file);
  const inSource = (each: string): object => (each === file ? { vitest: api } : {});
  const modules = modulesFor(run, inSource);
  const importFromRoot = (specifier: string, isEntry = false): Promise<object> => {
    const request = modules.request(specifier, path.join(root, 'package.json'));
    // So that `--changed` knows that the test file depends on it.
    noteImport(file, specifier, request.file);
    return modules.load({ ...request, isEntry });
  };
  const importOwn = <Exports>(specifier: string): Promise<Exports> =>
    modules.importFile(vitest.resolve(specifier)) as Promise<Exports>;

  compat.context.loader.start();
  noteFile(file);
  isolateFile(compat);
  reloadPackages();
  restoreBuiltins();
  actAsWorker(test);
  allowErrorListeners(file);
  Object.assign(process.env, run.variables);
  const cleanups = defineWorker(file, config, environment, run);
  const ownOptions = options && { [environment === 'happy-dom' ? 'happyDOM' : environment]: options };
  const isClient = await enterEnvironment(
    environment,
    { ...test.environmentOptions, ...ownOptions },
    root,
    vitest,
    modules,
  );
  const startOwnTimer = stopTimers();

  const { api, internals } = await followingTimers(startOwnTimer, () => startVitest(importOwn, config));
  afterFile('spies and fake timers', () => (api.vi.useRealTimers(), api.vi.restoreAllMocks()));
  connectMocks(modules, api, internals, run, isClient);
  applyDefinitions(project);
  Object.assign(api.chai.config, test.chaiConfig);
  api.expect.setState({ environment });
  hideAsyncContext(api);
  await internals.loadSnapshotSerializers(config, { import: importFromRoot, executeId: importFromRoot });
  if (test.snapshotEnvironment)
    config.snapshotOptions.snapshotEnvironment = Reflect.get(await importFromRoot(test.snapshotEnvironment), 'default');

  const Runner = api.TestRunner ?? (await importOwn<{ VitestTestRunner: never }>('vitest/runners')).VitestTestRunner;
  const importTests = (): Promise<void> =>
    modules.importFile(file, true).then((exports) => afterImport?.(exports, api));
  let failure: { error: unknown } | undefined;
  const runner = Object.assign(new Runner(config), WITHOUT_REPORTS, {
    // vitest keeps only a copy of an error, without the place that ours have.
    importFile: (each: string, role: string) =>
      (role === 'setup' ? importFromRoot(each, true) : importTests()).catch((error: unknown) =>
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
