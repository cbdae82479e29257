import { currentScope } from '../../assert/scope.js';
import { Skip, UserError } from '../../model/errors.js';
import { andThen } from '../../model/maybe-async.js';
import type { Place } from '../../model/result.js';
import type { Hook, Suite } from '../../model/suite.js';
import { Tree, type DeclaredTest, type HookKind } from '../tree.js';
import { leakCheck } from './leaks.js';
import { PENDING_IS_FORBIDDEN, runRunnable } from './runnable.js';
import type { Mocha, MochaHook, MochaSuite, MochaTest } from './types.js';

export type Locators = WeakMap<object, () => Place | undefined>;

/** A suite and those around it, outermost first. */
function chainOf(suite: MochaSuite | undefined): MochaSuite[] {
  return suite ? [...chainOf(suite.parent), suite] : [];
}

/** Turns mocha's one tree of suites into a suite for each file. */
export class Translation {
  readonly #tests = new WeakMap<DeclaredTest, MochaTest>();
  /** After a hook has failed, mocha runs nothing more in its suite. */
  readonly #aborted = new Set<MochaSuite>();
  readonly #leakChecks: Hook[];
  #hasRootStarted = false;
  #isRootSkipped = false;

  constructor(
    private readonly mocha: Mocha,
    private readonly locators: Locators,
  ) {
    const { checkLeaks, global = [] } = mocha.options;
    this.#leakChecks = checkLeaks ? [{ name: 'check-leaks', run: leakCheck(global) }] : [];
  }

  suiteOf(file: string, name: string): Suite {
    const tree = new Tree(file, name);
    const isHere = (node: MochaTest | MochaSuite): boolean => node.file === file;
    const { tests, suites } = this.mocha.suite;
    this.#add(tree, tests.filter(isHere), suites.filter(isHere));
    tree.root.hooks.beforeAll.push(...this.#rootStartup());
    return tree.toSuite({
      runsIdleHooks: true,
      skipReason: ({ mode }) => mode && 'pending',
      hooksFor: (test) => this.#hooksFor(test, this.#tests.get(test)!),
    });
  }

  /** A suite's own tests run before the suites in it. */
  #add(tree: Tree, tests: MochaTest[], suites: MochaSuite[]): void {
    const { grep, invert = false, forbidPending } = this.mocha.options;
    for (const test of tests.filter((each) => !grep || grep.test(each.fullTitle()) !== invert)) {
      const mode = test.isPending() && !forbidPending ? 'skip' : undefined;
      const declared: DeclaredTest = tree.test(
        { name: test.title, mode, run: () => this.#runTest(test, declared) },
        this.locators.get(test),
      );
      this.#tests.set(declared, test);
    }
    for (const suite of suites) {
      const block = tree.block(suite.title, undefined, this.locators.get(suite));
      block.hooks.beforeAll = this.#hooks(suite, 'beforeAll', suite.tests[0]);
      block.hooks.afterAll = [...this.#hooks(suite, 'afterAll', suite.tests.at(-1)), ...this.#leakChecks];
      tree.within(block, () => this.#add(tree, suite.tests, suite.suites));
    }
  }

  /** The root's `before` hooks run in the first file of this process, and its `after` hooks when the run ends. */
  #rootStartup(): Hook[] {
    const root = this.mocha.suite;
    let isFirst = false;
    const start = (): void => {
      this.#checkNotAborted([root]);
      if (this.#isRootSkipped) throw new Skip('this.skip()');
      isFirst = !this.#hasRootStarted;
      this.#hasRootStarted = true;
      if (!isFirst) return;
      const scope = currentScope();
      const shutdown = this.#hooks(root, 'afterAll', root.tests.at(-1)).toReversed();
      scope.closest('run')!.cleanups.push(...shutdown.map(({ name, run }) => ({ name, run: () => run(undefined) })));
      scope.restores.push(() => void (this.#isRootSkipped = scope.isSkipped));
    };
    const once = ({ name, run }: Hook): Hook => ({ name, run: () => (isFirst ? run(undefined) : undefined) });
    return [{ name: 'before', run: start }, ...this.#hooks(root, 'beforeAll', root.tests[0]).map(once)];
  }

  #hooks(suite: MochaSuite, kind: HookKind, test: MochaTest | undefined, applies = (): boolean => true): Hook[] {
    const name = kind.replace('All', '');
    const run = (hook: MochaHook): unknown => {
      hook.ctx.currentTest = test;
      hook.pending = false;
      // It stays aborted if the hook throws, times out or is ended by an uncaught error.
      const wasAborted = this.#aborted.has(suite);
      const scope = currentScope();
      const { abandoned } = scope;
      this.#aborted.add(suite);
      scope.restores.push(() => void (scope.isSkipped && !wasAborted && this.#aborted.delete(suite)));
      return andThen(runRunnable(hook, this.mocha.options.forbidPending), () => {
        if (!wasAborted && scope.abandoned === abandoned) this.#aborted.delete(suite);
        delete hook.ctx.currentTest;
        const error = hook.error();
        if (error) throw error;
      });
    };
    return suite.getHooks(kind).map((hook) => ({ name, run: () => (applies() ? run(hook) : undefined) }));
  }

  #hooksFor(declared: DeclaredTest, test: MochaTest): { setup: Hook[]; teardown: Hook[] } {
    const chain = chainOf(test.parent);
    // Only the suites whose `beforeEach` hooks were reached run their `afterEach` hooks.
    const entered = new Set<MochaSuite>();
    let tries = 0;
    const start = (): void => {
      entered.clear();
      declared.retries = 0;
      this.#checkNotAborted(chain);
      test.currentRetry(tries++);
      test.state = test.err = undefined;
    };
    const enter = (suite: MochaSuite): Hook => ({ name: 'beforeEach', run: () => entered.add(suite) });
    return {
      setup: [
        { name: 'beforeEach', run: start },
        ...chain.flatMap((suite) => [enter(suite), ...this.#hooks(suite, 'beforeEach', test)]),
      ],
      teardown: [
        { name: 'afterEach', run: () => this.#noteOutcome(declared, test) },
        ...chain.toReversed().flatMap((suite) => this.#hooks(suite, 'afterEach', test, () => entered.has(suite))),
        ...this.#leakChecks,
      ],
    };
  }

  #runTest(test: MochaTest, declared: DeclaredTest): unknown {
    const { asyncOnly, forbidPending } = this.mocha.options;
    const forbid = (): void => {
      if (forbidPending && test.isPending()) throw new UserError(PENDING_IS_FORBIDDEN);
    };
    const fail = (error: unknown): never => {
      forbid();
      test.err = error;
      throw error;
    };
    forbid();
    test.asyncOnly = Boolean(asyncOnly);
    // Marks that the body was reached: mocha retries a test, but not a hook.
    declared.retries = undefined;
    try {
      return runRunnable(test)?.catch(fail);
    } catch (error) {
      return fail(error);
    }
  }

  /** `afterEach` hooks read the outcome from `this.currentTest`. */
  #noteOutcome(declared: DeclaredTest, test: MochaTest): void {
    const { failed, isSkipped } = currentScope();
    if (isSkipped) test.state = 'pending';
    if (declared.retries !== undefined || isSkipped) return;
    test.state = failed ? 'failed' : 'passed';
    if (test.retries() >= 0) declared.retries = failed ? test.retries() : 0;
  }

  #checkNotAborted(chain: MochaSuite[]): void {
    const suite = chain.find((each) => this.#aborted.has(each));
    if (suite)
      throw new UserError(`It did not run, because a ${suite.root ? 'root hook' : `hook of '${suite.title}'`} failed.`);
  }
}
