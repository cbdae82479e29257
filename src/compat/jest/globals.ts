import { failureFromError } from '../../assert/failure.js';
import { currentScope } from '../../assert/scope.js';
import { UserError } from '../../model/errors.js';
import { isThenable } from '../../model/originals.js';
import { callExpectingFailure, callWithDone } from '../calls.js';
import { testsOf, type Block, type DeclaredTest, type HookKind, type Mode, type Tree } from '../tree.js';
import { callWithin } from './time-limit.js';

type Body = (this: object, ...args: unknown[]) => unknown;
type Declare = (name: unknown, body: Body, timeout?: number) => void;
export type BindEach = (declare: Declare, supportsDone?: boolean) => (...table: unknown[]) => unknown;

/** What jest keeps about a test, beyond what all runners do. */
export interface JestTest extends DeclaredTest {
  isFailing?: boolean;
}

function nameOf(given: unknown): string {
  if (typeof given === 'function' && given.name) return given.name;
  if (['string', 'number', 'undefined'].includes(typeof given)) return String(given);
  throw new UserError(`A name must be a string, a number, a named class or a named function, not ${String(given)}.`);
}

function checkBody(body: unknown, what: string): void {
  if (typeof body !== 'function') throw new UserError(`${what} needs a function, and got ${String(body)}.`);
}

async function runGenerator(generator: Generator): Promise<void> {
  for (let step = generator.next(); !step.done;) {
    const awaited = Array.isArray(step.value) ? Promise.all(step.value) : Promise.resolve(step.value);
    step = await awaited.then(generator.next.bind(generator), generator.throw.bind(generator));
  }
}

/** Calls a test or a hook by jest's rules on `done` and on what may be returned. */
function call(body: Body, self: object, isHook: boolean): unknown {
  if (body.length > 0) {
    return callWithDone((done) => {
      const result = body.call(self, done);
      if (result === undefined) return;
      if (isThenable(result)) result.then(undefined, () => {});
      throw new UserError(
        'A function that takes done cannot also return something, nor be async. Use one or the other.',
      );
    });
  }
  const result = body.call(self);
  if (Object.prototype.toString.call(result) === '[object Generator]') return runGenerator(result as Generator);
  if (isHook || result === undefined || isThenable(result)) return result;
  throw new UserError(`A test can only return a promise or undefined, and this one returned a ${typeof result}.`);
}

/** `describe`, `test` and the hooks of one file. */
export class Declarations {
  /** Set once the file has loaded. */
  isClosed = false;
  /** The default time limit. It is set once the file has loaded. */
  timeout = 0;
  /** The `this` of the running test and its hooks. */
  self: object = {};
  /** Whether an `only` keeps the other tests from running. */
  isFocused = false;

  constructor(
    private readonly tree: Tree,
    private readonly bindEach: () => BindEach,
  ) {}

  globals(): Record<string, unknown> {
    const block = (mode?: Mode): Declare => this.#withEach((name, body) => this.#describe(name, body, mode), false);
    const test = (mode?: Mode, concurrent = false): Declare => {
      const variant = (isFailing: boolean): Declare =>
        this.#withEach(
          (name, body, timeout) => this.#test(name, body, { mode, concurrent, isFailing, timeout }),
          !concurrent && !isFailing,
        );
      return Object.assign(variant(false), { failing: variant(true) });
    };
    const todo = (name: unknown, ...rest: unknown[]): void => {
      if (typeof name !== 'string' || rest.length > 0) throw new UserError('test.todo takes only a description.');
      this.#test(name, () => {}, { mode: 'todo' });
    };
    const hook = (kind: HookKind) => (body: Body, timeout?: number) => this.#hook(kind, body, timeout);
    const describe = Object.assign(block(), { only: block('only'), skip: block('skip') });
    const concurrent = Object.assign(test(undefined, true), { only: test('only', true), skip: test('skip') });
    const it = Object.assign(test(), { only: test('only'), skip: test('skip'), todo, concurrent });
    return {
      describe,
      fdescribe: describe.only,
      xdescribe: describe.skip,
      it,
      test: it,
      fit: it.only,
      xit: it.skip,
      xtest: it.skip,
      beforeAll: hook('beforeAll'),
      beforeEach: hook('beforeEach'),
      afterEach: hook('afterEach'),
      afterAll: hook('afterAll'),
    };
  }

  #withEach(declare: Declare, supportsDone: boolean): Declare {
    return Object.assign(declare, { each: (...table: unknown[]) => this.bindEach()(declare, supportsDone)(...table) });
  }

  /** Fails the running test without throwing, as jest does, so that a `try` around the call cannot hide it. */
  #isTooLate(what: string): boolean {
    if (!this.isClosed) return false;
    const error = new UserError(`${what} was called after the tests had started. Call it while the file loads.`);
    currentScope().record({ kind: 'error', failure: failureFromError(error, undefined) });
    return true;
  }

  #describe(name: unknown, body: Body, mode: Mode | undefined): void {
    checkBody(body, 'describe');
    if (this.#isTooLate('describe')) return;
    const block = this.tree.block(nameOf(name), mode ?? this.tree.current.mode);
    if (this.tree.within(block, body as () => unknown) !== undefined)
      throw new UserError('The function of a describe cannot return a value, nor be async.');
    this.#passModeOn(block);
    const hook = Object.values(block.hooks).flat()[0];
    if (hook && testsOf(block).length === 0) {
      const error = new UserError(`${hook.name} cannot be used in a describe that has no tests.`, block.locate());
      this.tree.root.hooks.afterAll.push({ name: hook.name, run: () => Promise.reject(error) });
    }
  }

  /** The tests of a block take its mode, except that a `test.only` narrows a `describe.only`. */
  #passModeOn({ mode, children }: Block): void {
    const tests = children.filter((child) => child.kind === 'test');
    const hasOnly = (): boolean => tests.some((test) => test.mode === 'only');
    if (mode !== 'only' || !hasOnly()) for (const test of tests) test.mode ??= mode;
    this.isFocused ||= mode !== 'skip' && hasOnly();
  }

  #test(name: unknown, body: Body, options: Partial<JestTest>): void {
    checkBody(body, 'A test');
    if (this.#isTooLate('test')) return;
    const runBody = (): unknown => callWithin(options.timeout || this.timeout, () => call(body, this.self, false));
    const run = options.isFailing
      ? () => callExpectingFailure(runBody, 'The test is marked .failing, but it passed. Remove the mark.')
      : runBody;
    this.tree.test({ ...options, name: nameOf(name), run });
    this.isFocused ||= options.mode === 'only' && this.tree.current.mode !== 'skip';
  }

  #hook(kind: HookKind, body: Body, timeout: number | undefined): void {
    checkBody(body, kind);
    if (this.#isTooLate(kind)) return;
    const run = (): unknown => call(body, kind.endsWith('All') ? {} : this.self, true);
    this.tree.hook(kind, () => callWithin(timeout || this.timeout, run));
  }
}
