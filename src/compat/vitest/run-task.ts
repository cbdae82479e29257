import { AsyncLocalStorage } from 'node:async_hooks';
import { currentScope } from '../../assert/scope.js';
import { Promise } from '../../model/originals.js';
import type { FileRun } from './file-run.js';
import type { SuiteTask, Task, TaskRunner } from './types.js';

/**
 * Has vitest run one test with its hooks and fixtures, or one suite with `inside` in place of its children. vitest can
 * only run files, so a task other than the file is put in an empty one.
 */
export async function runTask(
  { internals, runner, file: path, task: file }: FileRun,
  task: Task,
  inside?: () => Promise<void>,
): Promise<void> {
  let holder: SuiteTask | undefined;
  const driver: TaskRunner = Object.assign(Object.create(runner), {
    config: Object.create(runner.config, { setupFiles: { value: [] } }),
    importFile() {},
    onCollectStart: undefined,
    onAfterRunFiles: undefined,
    ...(task !== file && { onCleanupWorkerContext: undefined }),
    onCollected(files: SuiteTask[]) {
      if (task === file) files[0] = file;
      else holder = Object.assign(files[0]!, { mode: 'run', tasks: [task] });
    },
    onBeforeRunSuite(suite: SuiteTask) {
      if (suite === holder) return undefined;
      driver.runSuite = inside!;
      return runner.onBeforeRunSuite(suite);
    },
    onAfterRunSuite: (suite: SuiteTask) => (suite === holder ? undefined : runner.onAfterRunSuite(suite)),
  });
  await internals.startTests([path], driver);
}

/** A suite whose `beforeAll` hooks have run. */
export interface OpenSuite {
  /** Whether they passed, so that its tests may run. */
  isReady: boolean;
  /** Calls `body` in the current scope, but with the async context that the suite's `aroundAll` hooks have set up. */
  within<Result>(body: () => Result): Result;
  /** Runs its `afterAll` hooks. */
  close(): Promise<void>;
}

export function openSuite(run: FileRun, suite: SuiteTask): Promise<OpenSuite> {
  return new Promise((resolve, reject) => {
    const inside = (): Promise<void> =>
      new Promise((leave) => {
        const restoreContext = AsyncLocalStorage.snapshot();
        const within: OpenSuite['within'] = (body) => {
          const scope = currentScope();
          return restoreContext(() => scope.run(body));
        };
        resolve({ isReady: true, within, close: () => (leave(), ended) });
      });
    const ended = runTask(run, suite, inside);
    ended.then(() => resolve({ isReady: false, within: (body) => body(), close: () => ended }), reject);
  });
}
