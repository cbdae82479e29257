// Turns the tasks that vitest has collected into a suite. We choose what runs and when; vitest runs each task.
import { failureAt } from '../../assert/failure.js';
import { currentScope } from '../../assert/scope.js';
import { Skip } from '../../model/errors.js';
import { EMPTY_SUITE, type Suite, type Test } from '../../model/suite.js';
import { NO_HOOKS, SEPARATOR } from '../tree.js';
import { failureOf, recordErrors } from './failures.js';
import type { FileRun } from './file-run.js';
import { openSuite, runTask, type OpenSuite } from './run-task.js';
import { underVitestLimits } from './time-limits.js';
import type { SuiteTask, Task, TestTask } from './types.js';

function testsIn(task: Task): TestTask[] {
  return task.type === 'test' ? [task] : task.tasks.flatMap(testsIn);
}

/** What tests and suites have in common. */
function nodeFrom(
  task: Task,
  { file, places }: FileRun,
): Pick<Test, 'name' | 'separator' | 'line' | 'locate' | 'skip'> {
  const { name, mode, location } = task;
  const skip = mode === 'todo' ? 'todo' : mode === 'skip' ? 'skipped' : undefined;
  return {
    name,
    separator: SEPARATOR,
    line: location?.line,
    locate: places.get(task) ?? (() => ({ file, ...location })),
    skip,
  };
}

async function runTest(test: TestTask, run: FileRun): Promise<void> {
  await runTask(run, test);
  const { state, errors = [], note = 'skipped', retryCount = 0 } = test.result!;
  if (state === 'skip') throw new Skip(note);
  if (state !== 'pass')
    recordErrors(errors.length > 0 ? errors : [{ message: `vitest left it in the state '${state}'` }]);
  else if (retryCount > 0) currentScope().record({ kind: 'diag', text: `passed at try ${retryCount + 1}` });
}

function testFrom(task: TestTask, run: FileRun, suite: () => OpenSuite): Test {
  // It has a result already if `only` is not allowed. That of an earlier try must go.
  const { result } = task;
  return {
    ...nodeFrom(task, run),
    kind: 'test',
    tags: task.tags ?? [],
    runsAlone: !task.concurrent,
    mayNotAssert: true,
    hooks: NO_HOOKS,
    body: () =>
      suite().within(() => underVitestLimits(task.timeout, () => runTest(Object.assign(task, { result }), run))),
  };
}

async function closeSuite(task: SuiteTask, run: FileRun, open: OpenSuite | undefined): Promise<void> {
  const isFile = task === run.task;
  // The snapshots of a test that we have left out are not obsolete.
  if (isFile) for (const test of testsIn(task)) if (!test.result) test.mode = 'skip';
  await open?.close();
  recordErrors(task.result?.errors);
  if (isFile) for (const cleanup of run.cleanups) await cleanup();
}

function suiteFrom(task: SuiteTask, run: FileRun): Suite {
  const { passWithNoTests, hookTimeout, maxConcurrency } = run.runner.config;
  const node = nodeFrom(task, run);
  const problems = (task.result?.errors ?? []).map((error) => failureOf(error, node.locate()));
  const isEmpty = task.mode === 'run' && testsIn(task).length === 0;
  if (isEmpty && problems.length === 0 && !passWithNoTests)
    problems.push(failureAt('It has no tests, which vitest counts as a failure.', node.locate()));
  let open: OpenSuite | undefined;
  const start = async (): Promise<void> => {
    open = await openSuite(run, task);
    // vitest skips the tests, and fails the suite.
    if (!open.isReady) throw new Skip('a beforeAll hook failed');
  };
  return {
    ...EMPTY_SUITE,
    ...node,
    kind: 'block',
    problems,
    skip: node.skip ?? (isEmpty ? 'no tests' : undefined),
    concurrency: task.tasks.some(({ concurrent }) => concurrent) ? maxConcurrency : 1,
    startup: [{ name: 'beforeAll', run: () => underVitestLimits(hookTimeout, start) }],
    shutdown: [{ name: 'afterAll', run: () => underVitestLimits(hookTimeout, () => closeSuite(task, run, open)) }],
    runHooksOnSkip: true,
    children: task.tasks.map((child) =>
      child.type === 'suite' ? suiteFrom(child, run) : testFrom(child, run, () => open!),
    ),
  };
}

export function fileSuite(run: FileRun, name: string): Suite {
  return { ...suiteFrom(run.task, run), kind: 'file', name };
}
