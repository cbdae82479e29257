import { countAssertion } from './count.js';

type Check = (this: unknown, ...args: unknown[]) => unknown;

/** What chai keeps on an assertion, and copies to each one that it derives from it. */
interface Flags {
  /** The function that made the assertion. */
  ssfi?: unknown;
  /** Shared by all the assertions of one `expect(...)` or `.should`. */
  testsforChain?: { isCounted: boolean };
}

export interface Chai {
  Assertion: { prototype: { assert: Check } };
  assert: Record<string, unknown>;
}

function define(target: object, key: PropertyKey, value: unknown): boolean {
  return Reflect.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true });
}

/** chai locks the chains that it makes for its own use, such as the check of an argument's type. Those never count. */
function startChain(flags: Flags): void {
  const set = (isLocked: unknown): void => {
    define(flags, 'lockSsfi', isLocked);
    flags.testsforChain = { isCounted: isLocked === true };
  };
  Reflect.defineProperty(flags, 'lockSsfi', { set, configurable: true });
}

/** chai has no hook for a new assertion, but its constructor assigns `__flags`, which a proxy behind it can see. */
function markChains(prototype: object): void {
  const watcher = new Proxy(Object.create(Reflect.getPrototypeOf(prototype)) as object, {
    set(_target, key, value, receiver) {
      if (key === '__flags') startChain(value);
      return define(receiver, key, value);
    },
  });
  Reflect.setPrototypeOf(prototype, watcher);
}

/** Counts each passing chain of `expect` or `should` once, and each passing call of `assert`. */
export function countChai({ Assertion: { prototype }, assert }: Chai): void {
  // The functions of `assert` are built on chains and on each other, and only the outermost counts.
  let depth = 0;
  const check = prototype.assert;
  markChains(prototype);
  prototype.assert = function (...args) {
    check.apply(this, args);
    const flags = (this as { __flags: Flags }).__flags;
    const chain = (flags.testsforChain ??= { isCounted: false });
    if (depth > 0 || (chain.isCounted && flags.ssfi !== assert)) return;
    chain.isCounted = true;
    countAssertion();
  };
  for (const [name, original] of Object.entries(assert)) {
    if (typeof original !== 'function') continue;
    assert[name] = function (this: unknown, ...args: unknown[]): unknown {
      depth++;
      try {
        const result: unknown = original.apply(this, args);
        if (depth === 1) countAssertion();
        return result;
      } finally {
        depth--;
      }
    };
  }
}
