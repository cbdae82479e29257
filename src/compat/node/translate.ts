import { failureFromError } from '../../assert/failure.js';
import { Skip, UserError } from '../../model/errors.js';
import { now } from '../../model/originals.js';
import { EMPTY_SUITE, reasonFrom, type Hook, type Suite, type Test } from '../../model/suite.js';
import { suiteAsSubtest } from '../../run/suite-as-subtest.js';
import { NO_HOOKS, SEPARATOR } from '../tree.js';
import { suiteContext } from './declare.js';
import { NODE_MAJOR, type Declared, type DeclaredHook, type HookKind } from './declared.js';
import { finishBuilding, type FileState } from './file-state.js';
import { callBody, RunningTest } from './running-test.js';

const limitOf = (timeout = Infinity): number => (timeout === Infinity ? 0 : timeout);

function hasOnly({ options, children }: Declared): boolean {
  return options.only === true || children.some(hasOnly);
}

/** Under `--test-only`: whether something is left out. What is in a marked suite runs, unless a part of it is marked. */
function isLeftOut(declared: Declared): boolean {
  const { kind, children } = declared.parent!;
  return kind !== 'test' && !hasOnly(declared) && (kind === 'file' || children.some(hasOnly));
}

function skipReason(declared: Declared, { honoursOnly }: FileState): string | undefined {
  const { skip, todo } = declared.options;
  if (honoursOnly && declared.parent && isLeftOut(declared)) return 'it is not marked only';
  return reasonFrom(skip, 'skipped') ?? (declared.body ? undefined : reasonFrom(todo, 'todo'));
}

function hooksFrom(name: HookKind, hooks: readonly DeclaredHook[], call: (hook: DeclaredHook) => unknown): Hook[] {
  return hooks.map((hook) => ({ name, timeout: limitOf(hook.timeout), run: () => call(hook) }));
}

async function runSubtest(child: Declared, { scope, file, runsOnlyMarked }: RunningTest): Promise<void> {
  await finishBuilding(file);
  const node = nodeFrom(child, file);
  if (file.honoursOnly && runsOnlyMarked && !hasOnly(child)) node.skip = 'it is not marked only';
  const holder: Suite = { ...EMPTY_SUITE, kind: 'block', name: child.name, locate: child.locate, children: [node] };
  for (const entry of (await suiteAsSubtest(scope, () => holder)).entries) scope.record(entry);
}

function testFrom(declared: Declared, file: FileState): Test {
  const { name, locate, options } = declared;
  const todo = reasonFrom(NODE_MAJOR >= 24 ? declared.inherited('todo') : options.todo, 'todo');
  let running: RunningTest;
  const start = { name: 'beforeEach', run: () => void (running = new RunningTest(declared, file, runSubtest)) };
  const each = (kind: 'beforeEach' | 'afterEach'): Hook[] =>
    hooksFrom(kind, declared.parent!.eachHooks(kind), ({ body }) => running.call(body));
  const timeout = limitOf(declared.inherited('timeout'));
  return {
    kind: 'test',
    separator: SEPARATOR,
    name,
    locate,
    tags: declared.inherited('tags') ?? [],
    skip: skipReason(declared, file),
    todo,
    timeout,
    mayNotAssert: true,
    hooks: {
      ...NO_HOOKS,
      setup: [start, ...each('beforeEach')],
      teardown: [...each('afterEach'), { name: 'after', timeout, run: () => running.runAfterHooks() }],
    },
    async body() {
      await running.runBody();
      if (todo !== undefined && !running.scope.failed) throw new Skip(todo);
    },
  };
}

/** The time limit of a suite is also for all of its tests together. */
function timingHooks({ kind, options: { timeout = Infinity } }: Declared): { start: Hook[]; check: Hook[] } {
  if (kind === 'file' || timeout === Infinity) return { start: [], check: [] };
  let started = 0;
  const check = (): void => {
    if (now() - started > timeout) throw new UserError(`The suite took longer than its limit of ${timeout} ms.`);
  };
  return { start: [{ name: 'before', run: () => (started = now()) }], check: [{ name: 'after', run: check }] };
}

export function suiteFrom(declared: Declared, file: FileState): Suite {
  const { name, locate, hooks, children, concurrency } = declared;
  const context = suiteContext(declared, file);
  const own = (kind: HookKind): Hook[] => hooksFrom(kind, hooks[kind], ({ body }) => callBody(body, context));
  const { start, check } = timingHooks(declared);
  declared.isClosed = true;
  return {
    ...EMPTY_SUITE,
    kind: declared.kind === 'file' ? 'file' : 'block',
    separator: SEPARATOR,
    name,
    locate,
    problems: declared.errors.map((error) => failureFromError(error, locate())),
    skip: skipReason(declared, file),
    concurrency,
    startup: [...own('before'), ...start],
    shutdown: [...check, ...own('after')],
    runHooksOnSkip: true,
    children: children.map((child) => nodeFrom(child, file)),
  };
}

function nodeFrom(declared: Declared, file: FileState): Suite | Test {
  return declared.kind === 'test' ? testFrom(declared, file) : suiteFrom(declared, file);
}
