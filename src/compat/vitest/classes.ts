// Runs the tests of our classes as vitest's own, so that its `expect`, its snapshots and the set-up files' hooks work.
import { setMaxListeners } from 'node:events';
import { safely, UserError } from '../../model/errors.js';
import { afterFile } from '../calls.js';
import { declaresOwnTests, snapshotFileOfClasses, type ClassHost } from '../runner.js';
import { recordErrors } from './failures.js';
import { loadFile } from './file-run.js';
import type { ProjectRun } from './project-run.js';
import { openSuite, runTask, type OpenSuite } from './run-task.js';
import { underVitestLimits } from './time-limits.js';
import type { TestTask, VitestApi } from './types.js';

/** Time limits and retries are ours. */
const OPTIONS = { timeout: 0, retry: 0, repeats: 0 };

/** vitest's own count is of the calls of `expect`, even those with no matcher. Each reading looks for new matchers. */
function matcherCounter({ chai }: VitestApi): () => number {
  const { prototype } = chai.Assertion;
  const counting = new WeakSet<object>();
  let calls = 0;
  // A proxy looks for its trap at each call. A real trap would add a stack frame, by which inline snapshots are placed.
  const handler = Object.defineProperty({}, 'apply', { get: () => void calls++ });
  return () => {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (!/^to[A-Z]/.test(name) || typeof value !== 'function' || counting.has(value)) continue;
      const counted = new Proxy<Function>(value, handler);
      counting.add(counted);
      Reflect.set(prototype, name, counted);
    }
    return calls;
  };
}

export async function loadClasses(file: string, project: ProjectRun): Promise<ClassHost> {
  let exports!: ClassHost['exports'];
  let runTest: () => Promise<void>;
  let open: OpenSuite | undefined;
  // vitest takes tests only while it collects, and ours are known later. So one task stands for each of them in turn.
  const declare = (loaded: ClassHost['exports'], api: VitestApi): void => {
    exports = loaded;
    api.test('class', OPTIONS, () => runTest());
  };
  const run = await loadFile(file, project, declare);
  const { api, runner, task: suite } = run;
  if (suite.result?.errors?.length) throw new UserError(suite.result.errors[0]!.message ?? '', { file });
  if (suite.tasks.length > 1) throw declaresOwnTests('vitest', file);
  const task = suite.tasks[0] as TestTask;
  // Each turn of the task adds a listener. happy-dom's signal has no limit to lift.
  safely(() => setMaxListeners(0, task.context.signal));

  const { snapshotOptions } = runner.config;
  snapshotOptions.snapshotEnvironment = Object.assign(Object.create(snapshotOptions.snapshotEnvironment as object), {
    resolvePath: async () => snapshotFileOfClasses('vitest', file),
  });
  // The snapshots are saved once, since writing an inline one moves the lines of the next class.
  const saveSnapshots = runner.onAfterRunSuite.bind(runner);
  runner.onAfterRunSuite = () => {};
  afterFile('snapshots', async () => {
    if (!open) return;
    // An unused snapshot may be that of a test which was not selected.
    const { snapshotState } = api.expect.getState();
    if (snapshotState) snapshotState.removeUncheckedKeys = () => {};
    await saveSnapshots(suite);
  });

  return {
    exports,
    name: 'vitest',
    checksMade: matcherCounter(api),
    beforeAll: () =>
      underVitestLimits(runner.config.hookTimeout, async () => {
        suite.result = undefined;
        task.mode = 'run';
        open = await openSuite(run, suite);
        if (!open.isReady) throw new UserError('A beforeAll hook failed.', { file });
      }),
    async afterAll() {
      await open?.close();
      recordErrors(suite.result?.errors);
    },
    async aroundTest(name, next) {
      runTest = next;
      Object.assign(task, { id: name, name, fullTestName: name, mode: 'run', result: undefined });
      await open!.within(() => runTask(run, task));
      recordErrors(task.result?.errors);
    },
  };
}
