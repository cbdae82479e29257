import { UserError } from '../model/errors.js';
import type { Uninferred } from '../model/uninferred.js';

type Callable = ((...args: never[]) => unknown) | (abstract new (...args: never[]) => unknown);

type ArgumentsOf<F> = F extends (...args: infer Args) => unknown
  ? Args
  : F extends abstract new (...args: infer Args) => unknown
    ? Args
    : never;

/** A function that keeps the arguments of its calls. */
export type Spy<F extends Callable = (...args: unknown[]) => undefined> = F & {
  /** The arguments of each call, earliest first; calls that threw are there too. */
  readonly calls: ArgumentsOf<F>[];
};

const spies = new WeakSet<object>();

export function isSpy(value: unknown): boolean {
  return spies.has(value as object);
}

/**
 * A function that keeps the arguments of each call in `.calls` and returns `undefined`.
 *
 * @example const send = spy(); notify(send); isDeeply(send.calls, [['hello']]);
 */
export function spy<F extends Callable = (...args: unknown[]) => undefined>(): Spy<Uninferred<F>>;
/** A function or class that keeps the arguments of each call in `.calls`, and otherwise behaves as `fn`. */
export function spy<F extends Callable>(fn: F): Spy<F>;
export function spy(fn?: Callable): Callable {
  if (fn !== undefined && typeof fn !== 'function') {
    throw new UserError(
      'spy needs a function, or nothing. For a method: takeover(mailer, { send: spy(mailer.send) }).',
    );
  }
  const calls: unknown[][] = [];
  const watched: Callable = new Proxy<Callable>(fn ?? function spy() {}, {
    get: (target, key, receiver) => (key === 'calls' ? calls : Reflect.get(target, key, receiver)),
    has: (target, key) => key === 'calls' || key in target,
    apply(target, self, args) {
      calls.push(args);
      return Reflect.apply(target, self, args);
    },
    construct(target, args, newTarget) {
      calls.push(args);
      return Reflect.construct(target, args, newTarget === watched ? target : newTarget);
    },
  });
  spies.add(watched);
  return watched;
}
