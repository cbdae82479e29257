import { UserError } from '../model/errors.js';
import { Promise } from '../model/originals.js';
import type { Uninferred } from '../model/uninferred.js';
import { isRef } from '../model/values.js';

type Callable = ((...args: never[]) => unknown) | (abstract new (...args: never[]) => unknown);

/** The type of a spy that was given no function and no type. */
type Untyped = (...args: unknown[]) => undefined;

type ArgumentsOf<F> = F extends (...args: infer Args) => unknown
  ? Args
  : F extends abstract new (...args: infer Args) => unknown
    ? Args
    : never;

/** A function that is declared `void` may return anything, so any other may stand in for it. So may its spy. */
type AnythingIfVoid<Result> = unknown extends Result ? Result : void extends Result ? unknown : Result;

type ResultOf<F> = F extends (...args: never[]) => infer Result
  ? AnythingIfVoid<Result>
  : F extends abstract new (...args: never[]) => infer Instance
    ? Instance
    : never;

/** How one call of a spy ended. It is `incomplete` while the call is running. */
export type SpyResult<Value = unknown> =
  | { type: 'return'; value: Value }
  | { type: 'throw'; value: unknown }
  | { type: 'incomplete'; value: undefined };

interface Recording<F> {
  /** The arguments of each call, earliest first; calls that threw are there too. */
  readonly calls: ArgumentsOf<F>[];
  /** How each call ended, in the order of `calls`. */
  readonly results: SpyResult<ResultOf<F>>[];
  /** Forgets the calls and their results. The spy goes on answering as it was told to. */
  clear(): this;
  /** Makes every call return a promise that is rejected with `error`. */
  rejects(error: unknown): this;
  /** The same for the next call only. */
  rejectsOnce(error: unknown): this;
  /** Makes every call throw `error`. */
  throws(error: unknown): this;
  /** The same for the next call only. */
  throwsOnce(error: unknown): this;
}

interface Answers<F> {
  /** Makes every call return `value`. */
  returns(value: ResultOf<F>): this;
  /** The same for the next call only. Such answers are used in order, before the lasting one. */
  returnsOnce(value: ResultOf<F>): this;
  /** Makes every call return a promise of `value`. */
  resolves(value: Awaited<ResultOf<F>>): this;
  /** The same for the next call only. */
  resolvesOnce(value: Awaited<ResultOf<F>>): this;
}

/** A spy with no type takes the type of its first answer. */
interface FirstAnswers<Args extends unknown[]> {
  /** Makes every call return `value`. */
  returns<Value>(value: Value): Spy<(...args: Args) => Value>;
  /** The same for the next call only. Such answers are used in order, before the lasting one. */
  returnsOnce<Value>(value: Value): Spy<(...args: Args) => Value>;
  /** Makes every call return a promise of `value`. */
  resolves<Value = void>(value?: Value): Spy<(...args: Args) => Promise<Value>>;
  /** The same for the next call only. */
  resolvesOnce<Value = void>(value?: Value): Spy<(...args: Args) => Promise<Value>>;
}

/** A result of `never`, or one that is not checked, also fits `Untyped`. But such a spy must mix with typed ones. */
type IsUntyped<F> = unknown extends ResultOf<F> ? false : [F, undefined] extends [Untyped, ResultOf<F>] ? true : false;

/** A function that records its calls, and can be told what to return or throw. */
export type Spy<F extends Callable = Untyped> = F &
  Recording<F> &
  (IsUntyped<F> extends true ? FirstAnswers<ArgumentsOf<F>> : Answers<F>);

const ANSWERS: Record<string, (value: unknown) => unknown> = {
  returns: (value) => value,
  resolves: (value) => Promise.resolve(value),
  rejects: (error) => Promise.reject(error),
  throws(error) {
    throw error;
  },
};

class SpyState {
  readonly calls: unknown[][] = [];
  readonly results: SpyResult[] = [];
  readonly nextAnswers: (() => unknown)[] = [];
  lastingAnswer: (() => unknown) | undefined;

  /** Records one call. `original` makes it, unless the spy has been told what to return or throw. */
  call(args: unknown[], original: () => unknown): unknown {
    const result: SpyResult = { type: 'incomplete', value: undefined };
    this.calls.push(args);
    this.results.push(result);
    try {
      const answer = this.nextAnswers.shift() ?? this.lastingAnswer ?? original;
      return Object.assign(result, { type: 'return', value: answer() }).value;
    } catch (error) {
      Object.assign(result, { type: 'throw', value: error });
      throw error;
    }
  }
}

function membersOf(spied: Callable, state: SpyState): Map<PropertyKey, unknown> {
  const { calls, results } = state;
  const members = new Map<PropertyKey, unknown>([
    ['calls', calls],
    ['results', results],
    ['clear', () => (calls.splice(0), results.splice(0), spied)],
    // The call matchers of `expect` read these three.
    ['_isMockFunction', true],
    ['mock', { calls, results }],
    ['getMockName', () => 'spy'],
  ]);
  for (const [verb, answer] of Object.entries(ANSWERS)) {
    members.set(verb, (value: unknown) => ((state.lastingAnswer = () => answer(value)), spied));
    members.set(`${verb}Once`, (value: unknown) => (state.nextAnswers.push(() => answer(value)), spied));
  }
  return members;
}

const spies = new WeakSet<object>();

export function isSpy(value: unknown): boolean {
  return spies.has(value as object);
}

/**
 * A function that records each call in `.calls`. It returns `undefined` until it is told otherwise.
 *
 * @example const send = spy().resolves(true); await notify(send); isDeeply(send.calls, [['hello']]);
 */
export function spy<F extends Callable = Untyped>(): Spy<Uninferred<F>>;
/** A function or class that records each call in `.calls`. It behaves as `fn` until it is told otherwise. */
export function spy<F extends Callable>(fn: F): Spy<F>;
export function spy(fn?: Callable): Callable {
  if (fn !== undefined && typeof fn !== 'function') {
    throw new UserError(
      'spy needs a function, or nothing. For a method: takeover(mailer, { send: spy(mailer.send) }).',
    );
  }
  const state = new SpyState();
  const spied: Callable = new Proxy<Callable>(fn ?? function spy() {}, {
    get(target, key, receiver) {
      // The code under test may need a static member of the same name, such as `clear`.
      const isHidden = key !== 'calls' && (isSpy(target) ? Object.hasOwn(target, key) : key in target);
      return members.has(key) && !isHidden ? members.get(key) : Reflect.get(target, key, receiver);
    },
    has: (target, key) => members.has(key) || key in target,
    apply: (target, self, args) => state.call(args, () => Reflect.apply(target, self, args)),
    construct(target, args, newTarget) {
      const made = state.call(args, () => Reflect.construct(target, args, newTarget === spied ? target : newTarget));
      if (isRef(made)) return made;
      throw new UserError('This spy was called with new, so it must return an object. Give returns() one.');
    },
  });
  const members = membersOf(spied, state);
  spies.add(spied);
  return spied;
}
