import assert from 'node:assert';
import type { Scope } from '../../assert/scope.js';
import { UserError } from '../../model/errors.js';
import { clearTimeout, Promise, setTimeout } from '../../model/originals.js';
import { declare, declareHook } from './declare.js';
import { NODE_MAJOR, type Body, type Container, type HookKind, type Options } from './declared.js';
import type { FileState } from './file-state.js';
import { newTracker } from './mock.js';

/** What the `t` of a test reads and changes. */
export interface TestState extends Container {
  scope: Scope;
  file: FileState;
  plan: { count: number; made: number; wait?: boolean | number | undefined; onMet?(): void } | undefined;
  /** The reason, after `t.todo()`. */
  todo: string | undefined;
  runsOnlyMarked: boolean;
  hasEnded: boolean;
  error: unknown;
  /** Counts an assertion or a subtest toward the plan. */
  count(): void;
}

const NOT_CHECKS = new Set(['AssertionError', 'CallTracker', 'Assert', 'strict']);

function checksFor(test: TestState, context: object): object {
  const { snapshots, assertions } = test.file;
  const checks = new Map(Object.entries(assert).filter(([name]) => !NOT_CHECKS.has(name)) as [string, Function][]);
  // Without a message, Node would quote our own call of it.
  checks.set('ok', (value: unknown, message = 'The value is not truthy.') => assert.ok(value, message));
  if (NODE_MAJOR >= 22) {
    checks.set('snapshot', snapshots.match.bind(snapshots, test.declared.fullName));
    checks.set('fileSnapshot', snapshots.matchFile.bind(snapshots));
  }
  const counted =
    (check: Function) =>
    (...args: unknown[]): unknown => {
      test.count();
      test.scope.countLibraryCheck();
      return check.apply(context, args);
    };
  return Object.fromEntries([...checks, ...assertions].map(([name, check]) => [name, counted(check)]));
}

function waitFor(condition: () => unknown, { interval = 50, timeout = 1000 } = {}): Promise<unknown> {
  return new Promise((resolve, reject) => {
    let cause: unknown;
    let retry: NodeJS.Timeout | undefined;
    let isOver = false;
    const limit = setTimeout(() => {
      isOver = true;
      clearTimeout(retry);
      reject(new Error('waitFor() timed out', { cause }));
    }, timeout);
    const attempt = async (): Promise<void> => {
      try {
        resolve(await condition());
        clearTimeout(limit);
      } catch (error) {
        cause = error;
        if (!isOver) retry = setTimeout(attempt, interval);
      }
    };
    void attempt();
  });
}

/** The `t` that a test and its hooks are given. */
export function testContext(test: TestState): object {
  const { declared, scope, file } = test;
  const hook = (kind: HookKind) => (body: Body, options?: Options) => declareHook(test, kind, body, options);
  let checks: object | undefined;
  let tracker: ReturnType<typeof newTracker> | undefined;
  const context: object = {
    name: declared.name,
    fullName: declared.fullName,
    attempt: 0,
    workerId: Number(process.env['TESTSFOR_WORKER']),
    tags: declared.options.tags ?? [],
    ...(NODE_MAJOR >= 22 && { filePath: file.file, waitFor }),
    get signal() {
      return scope.signal;
    },
    get passed() {
      return test.hasEnded && !scope.failed;
    },
    get error() {
      return test.error ?? null;
    },
    get assert() {
      return (checks ??= checksFor(test, context));
    },
    get mock() {
      if (!tracker) scope.restores.push(() => tracker!.reset());
      return (tracker ??= newTracker());
    },
    diagnostic: (text: unknown) => scope.record({ kind: 'note', text: String(text) }),
    log: (text: unknown) => scope.record({ kind: 'note', text: String(text) }),
    plan(count: number, { wait }: { wait?: boolean | number } = {}) {
      if (test.plan) throw new UserError('A test can have only one plan.');
      test.plan = { count, made: 0, wait };
    },
    skip: (reason?: string) => void (scope.skipped = reason || 'skipped'),
    todo: (reason?: string) => void (test.todo = reason || 'todo'),
    runOnly: (isOn: unknown) => void (test.runsOnlyMarked = Boolean(isOn)),
    test: (...args: unknown[]) => (test.count(), declare(test, 'test', args)),
    before: hook('before'),
    after: hook('after'),
    beforeEach: hook('beforeEach'),
    afterEach: hook('afterEach'),
  };
  return context;
}
