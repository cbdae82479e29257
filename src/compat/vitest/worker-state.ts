// The globals through which vitest's modules reach the worker that they run in.
import { folderOf } from '../../load/files.js';
import { metaEnv } from '../../load/modules/meta-env.js';
import { packageFolder, packageNameOf } from '../../load/resolve/find-package.js';
import { isPathLike } from '../../load/resolve/resolve.js';
import { Promise, setTimeout } from '../../model/originals.js';
import type { Request } from './evaluate.js';
import { Mocker, type MockTools } from './mocker.js';
import type { ModuleRunner } from './module-runner.js';
import type { ProjectRun } from './project-run.js';
import type { RunnerConfig, VitestApi, VitestInternals } from './types.js';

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

/** What a worker of vitest sets up before it loads vitest. It returns the list that vitest adds its clean-ups to. */
export function defineWorker(
  file: string,
  config: RunnerConfig,
  environment: string,
  run: ProjectRun,
): (() => unknown)[] {
  const cleanups: (() => unknown)[] = [];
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

export async function startVitest(
  importOwn: <Exports>(specifier: string) => Promise<Exports>,
  config: RunnerConfig,
): Promise<{ api: VitestApi; internals: VitestInternals }> {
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

/** For a browser, Vite resolves each `import` statement as it compiles, so no mock stands in for what does not exist. */
function isMissing({ file, specifier, from }: Request): boolean {
  if (file !== undefined || from.line === undefined) return false;
  // Vite knows more ways into a package than we do.
  return isPathLike(specifier) || !packageFolder(packageNameOf(specifier), folderOf(from.file));
}

export function connectMocks(
  modules: ModuleRunner,
  api: VitestApi,
  { SpyModule }: VitestInternals,
  run: ProjectRun,
  isClient: boolean,
): void {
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
  modules.standInFor = (request) => (isClient && isMissing(request) ? undefined : mocker.standInFor(request));
  defineGlobals({ __vitest_mocker__: mocker });
  Object.assign(api.vi, {
    resetModules: () => (modules.reset(), api.vi),
    async dynamicImportSettled() {
      const turn = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, 0));
      for (await turn(); modules.unfinished().length > 0; await turn()) await Promise.allSettled(modules.unfinished());
    },
  });
}
