import assert from 'node:assert';
import { currentScope } from '../../assert/scope.js';
import { Skip, UserError } from '../../model/errors.js';
import { clearTimeout, isThenable, Promise, setImmediate, setTimeout } from '../../model/originals.js';
import { isRecord } from '../../model/values.js';
import { callWithDone } from '../calls.js';
import { testContext, type TestState } from './context.js';
import { containers, Declared, NODE_MAJOR, type Body, type DeclaredHook, type HookKind } from './declared.js';
import type { FileState } from './file-state.js';

/** Calls a test or a hook. With a second parameter, it ends by calling that. */
export function callBody(body: Body, context: object): unknown {
  if (body.length !== 2) return body.call(context, context);
  return callWithDone((done) => {
    if (!isThenable(body.call(context, context, done))) return;
    throw new UserError('It takes a callback and also returns a promise. Use only one of them.');
  });
}

/** What the error of a test with `expectFailure` must match, as for `assert.throws`. */
function expectedError(given: unknown): object | undefined {
  if (typeof given !== 'object' && typeof given !== 'function') return undefined;
  const isLabelled =
    isRecord(given) &&
    !(given instanceof RegExp) &&
    Object.keys(given).every((key) => key === 'match' || key === 'label');
  return (isLabelled ? (given as { match?: object }).match : given) ?? undefined;
}

/** One try of a test. What it declares while it runs becomes a subtest. */
export class RunningTest implements TestState {
  readonly scope = currentScope();
  /** A copy, so that the hooks that one try adds do not reach the next. */
  readonly declared: Declared;
  readonly context: object;
  plan: TestState['plan'];
  todo: string | undefined;
  runsOnlyMarked = false;
  hasEnded = false;
  error: unknown;
  readonly #subtests = new Set<Promise<void>>();
  /** What the next subtest waits for: the `before` hooks and, unless they run concurrently, the earlier subtests. */
  #turn: Promise<unknown> = Promise.resolve();

  constructor(
    { name, options, body, parent, locate }: Declared,
    readonly file: FileState,
    private readonly runSubtest: (child: Declared, parent: RunningTest) => Promise<void>,
  ) {
    this.declared = new Declared('test', name, options, body, parent, locate);
    this.context = testContext(this);
    if (options.plan !== undefined) this.plan = { count: options.plan, made: 0 };
  }

  count(): void {
    if (this.plan && ++this.plan.made === this.plan.count) this.plan.onMet?.();
  }

  add(child: Declared): Promise<void> {
    if (this.hasEnded) throw new UserError(`The subtest '${child.name}' was declared after its test had ended.`);
    const subtest = this.#turn.then(() => this.runSubtest(child, this)).finally(() => this.#subtests.delete(subtest));
    this.#subtests.add(subtest);
    if (this.declared.concurrency === 1) this.#turn = subtest;
    return subtest;
  }

  addHook(kind: HookKind, hook: DeclaredHook): void {
    if (kind !== 'before') return void this.declared.hooks[kind].push(hook);
    // Its test has started, so it runs at once.
    const run = async (): Promise<unknown> => this.call(hook.body);
    this.#turn = Promise.all([this.#turn, run()]);
  }

  call(body: Body): unknown {
    return containers.run(this, callBody, body, this.context);
  }

  async runBody(): Promise<void> {
    const { expectFailure } = this.declared.options;
    try {
      if (expectFailure && NODE_MAJOR >= 24)
        await assert.rejects(() => this.#runToEnd(), expectedError(expectFailure)!);
      else await this.#runToEnd();
    } catch (error) {
      this.error = error;
      if (this.todo === undefined) throw error;
    } finally {
      this.hasEnded = true;
    }
    if (this.todo !== undefined) throw new Skip(this.todo);
  }

  async runAfterHooks(): Promise<void> {
    try {
      for (const { body } of this.declared.hooks.after) await this.call(body);
    } finally {
      this.scope.abort(new DOMException('The test has ended.', 'AbortError'));
    }
  }

  async #runToEnd(): Promise<void> {
    const { body, options } = this.declared;
    options.signal?.throwIfAborted();
    const aborted = new Promise((_, reject) =>
      options.signal?.addEventListener('abort', () => reject(options.signal!.reason)),
    );
    await Promise.race([body && this.call(body), aborted]);
    await this.#finishSubtests();
    await this.#checkPlan();
  }

  async #finishSubtests(): Promise<void> {
    // Before version 24, Node cancels them. Only one that has started, and has no more to wait for, gets to its end.
    if (NODE_MAJOR < 24 && this.#subtests.size === 1) await new Promise((resolve) => setImmediate(resolve));
    const areCancelled = NODE_MAJOR < 24 && this.#subtests.size > 0;
    while (this.#subtests.size > 0) await Promise.all(this.#subtests);
    await this.#turn;
    if (areCancelled)
      throw new UserError(`The test ended before its subtests, which Node ${NODE_MAJOR} cancels. Await them.`);
  }

  async #checkPlan(): Promise<void> {
    const { plan } = this;
    if (plan?.wait && plan.made < plan.count) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => {
        plan.onMet = resolve;
        if (typeof plan.wait === 'number') timer = setTimeout(resolve, plan.wait);
      });
      clearTimeout(timer);
    }
    if (plan && plan.made !== plan.count)
      throw new UserError(`The test planned ${plan.count} assertions and subtests, but had ${plan.made}.`);
  }
}
