import { failureAt, failureFromError } from '../../assert/failure.js';
import { currentScope } from '../../assert/scope.js';
import { briefly } from '../../compare/format.js';
import { captureCaller } from '../../load/stack.js';
import { UserError, Unwind } from '../../model/errors.js';
import { isThenable } from '../../model/originals.js';
import type { Place } from '../../model/result.js';
import { withOwnMocks } from '../file-mocks.js';
import { emptyBlock, fileBlockOf, isHelperEvaluating, type Block, type Declaration, type HookKind } from './model.js';
import { blockProblem, type BlockOptions, type TestOptions } from './options.js';

type BlockBody = () => unknown;

/** The block whose body is running. Bodies are synchronous, so this never outlives a call of `describe`. */
let open: Block | undefined;

// The failure is recorded as well as thrown, so that catching the error cannot hide a lost test.
function failAndStop(message: string, place: Place | undefined): never {
  currentScope().record({ kind: 'error', failure: failureAt(message, place) });
  throw new Unwind(message);
}

function failMisplaced(label: string, locate: () => Place | undefined): never {
  const { kind } = currentScope().lifetime;
  if (kind === 'script')
    throw new UserError(`${label} only works in a test file. Run that file with the testsfor command.`);
  const when = kind === 'file' ? 'after its file has loaded' : 'inside a running test or hook';
  failAndStop(
    `${label} is declared ${when}, so it would never run. Declare it in a describe, or use subtest().`,
    locate(),
  );
}

/** The block that a declaration goes into: the open one, or else the file's. */
function openBlock(label: string, caller: Function): Block {
  const { kind, ended, owner } = currentScope().lifetime;
  return open ?? (kind === 'file' && !ended ? fileBlockOf(owner!.file) : failMisplaced(label, captureCaller(caller)));
}

/** The same for a hook or a case. A helper module runs once, so only the first file to import it would get those. */
function blockForHook(label: string, caller: Function): Block {
  const block = openBlock(label, caller);
  if (open || !isHelperEvaluating(block)) return block;
  const fix = 'Export a function that calls it, and call that in each test file.';
  failAndStop(`${label} is at the top of a module that is not a test file. ${fix}`, captureCaller(caller)());
}

function declare(
  label: string,
  caller: Function,
  [name, ...rest]: unknown[],
): Declaration & { problem: string | undefined } {
  const [options = {}, body] = rest.length > 1 || typeof rest[0] === 'object' ? rest : [{}, rest[0]];
  const problem = blockProblem(label, name, options, body);
  const locate = captureCaller(caller);
  return {
    name: typeof name === 'function' || name === '' ? '(no name)' : String(name),
    options: problem ? {} : (options as BlockOptions),
    body: body as BlockBody,
    locate,
    problem,
  };
}

function runBlockBody(block: Block, label: string, body: BlockBody): void {
  const outer = open;
  open = block;
  try {
    const result = body();
    if (!isThenable(result)) return;
    result.then(undefined, () => {});
    const message = `The body of ${label} is async, so what it declares after an await would be lost. Await in beforeAll, or before the describe.`;
    block.problems.push(failureAt(message, block.locate()));
  } catch (error) {
    if (Unwind.is(error)) throw error;
    block.problems.push(failureFromError(error, block.locate()));
  } finally {
    open = outer;
  }
}

/** Declares a block of tests. A top-level block runs together with the file's classes. Its body must not be async. */
export function describe(name: string, body: () => void): void;
/** Declares a block of tests, with options that apply to all of them. Its body must not be async. */
export function describe(name: string, options: BlockOptions | undefined, body: () => void): void;
export function describe(...args: unknown[]): void {
  const { problem, ...declared } = declare('describe', describe, args);
  const block = emptyBlock(declared);
  openBlock(`describe('${block.name}')`, describe).children.push(block);
  if (problem) block.problems.push(failureAt(problem, block.locate()));
  else block.mocks = withOwnMocks(() => runBlockBody(block, `describe('${block.name}')`, block.body));
}

/** Declares a test, in a block or at the top of a file. It runs once for each `testCase` in scope. */
export function it(name: string, body: BlockBody): void;
/** Declares a test in a block, with options. It runs once for each `testCase` in scope. */
export function it(name: string, options: TestOptions | undefined, body: BlockBody): void;
export function it(...args: unknown[]): void {
  const { problem, ...test } = declare('it', it, args);
  const block = openBlock(`it('${test.name}')`, it);
  block.children.push({ ...test, problem });
}

/** Declares a case: every test in this block, and in those inside it, runs once for each case, after `prepare`. */
export function testCase(name: string, prepare: BlockBody): void {
  const block = blockForHook(`testCase('${name}')`, testCase);
  const problem = blockProblem('testCase', name, {}, prepare);
  if (problem) block.problems.push(failureAt(problem, captureCaller(testCase)()));
  else block.cases.push({ name, prepare });
}

/** A hook's function, which may follow a title that is only for the reader. */
type HookArgs<Fn = BlockBody> = [hook: Fn] | [title: string, hook: Fn];
type Around = (next: () => Promise<void>) => unknown;

function addHook(kind: HookKind, caller: Function, args: HookArgs<Around>): void {
  const hook = (typeof args[0] === 'string' ? args[1] : args[0]) as Around;
  const block = blockForHook(`${kind}()`, caller);
  const problem = blockProblem(kind, kind, {}, hook);
  if (problem) block.problems.push(failureAt(problem, captureCaller(caller)()));
  else block.hooks[kind].push(hook);
}

/** Runs once, before the block's first test. */
export function beforeAll(...hook: HookArgs): void {
  addHook('beforeAll', beforeAll, hook);
}

/** Runs before the `testCase` of each test. */
export function beforeCase(...hook: HookArgs): void {
  addHook('beforeCase', beforeCase, hook);
}

/** Runs before each test, after its `testCase`. An outer block's hook runs first. */
export function beforeEach(...hook: HookArgs): void {
  addHook('beforeEach', beforeEach, hook);
}

/** Runs around each test, between `beforeEach` and `afterEach`. It must call `next`, which runs the test. */
export function aroundEach(...hook: HookArgs<Around>): void {
  addHook('aroundEach', aroundEach, hook);
}

/** Runs after each test, even if it failed. An inner block's hook runs first. */
export function afterEach(...hook: HookArgs): void {
  addHook('afterEach', afterEach, hook);
}

/** Runs once, after the block's last test, even if `beforeAll` failed. */
export function afterAll(...hook: HookArgs): void {
  addHook('afterAll', afterAll, hook);
}

/** Adds a reusable set of tests, cases and hooks to this block, by calling `set` with `args`. */
export function withTests<Args extends unknown[]>(set: (...args: Args) => void, ...args: Args): void;
/** Adds several reusable sets to this block. */
export function withTests(...sets: [() => void, ...(() => void)[]]): void;
export function withTests(set: (...args: unknown[]) => void, ...args: unknown[]): void {
  if (typeof set !== 'function') throw new UserError(`withTests needs a function, not ${briefly(set)}.`);
  runBlockBody(openBlock('withTests()', withTests), 'withTests()', () => set(...args));
  // Functions that `set` has no parameter for are further sets, whose tests must not be lost.
  const areSets = args.length > 0 && set.length === 0 && args.every((each) => typeof each === 'function');
  if (areSets) withTests(...(args as [() => void]));
}
