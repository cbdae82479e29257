import type { Place } from './result.js';

/** A wrong call or configuration. It ends the run with its message and status 2. */
export class UsageError extends Error {
  override name = 'UsageError';
}

/** An error in the user's code or data. Its message is shown without testsfor's stack. */
export class UserError extends Error {
  /** Where the mistake is, with an absolute `file`. Without it, the user's innermost frame is the place. */
  readonly place: Place | undefined;

  constructor(message: string, place?: Place, options?: ErrorOptions) {
    super(message, options);
    this.place = place;
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    return (
      Function.prototype[Symbol.hasInstance].call(this, value) || (this === UserError && value instanceof ModuleError)
    );
  }
}

/** A `UserError` for a module that does not compile or link. To the user's code it is a `SyntaxError`, as from Node. */
export class ModuleError extends SyntaxError {
  constructor(
    message: string,
    readonly place: Place | undefined,
  ) {
    super(message);
  }
}
ModuleError.prototype.constructor = SyntaxError;

/** Thrown to leave a test whose outcome is already recorded. Code that catches errors for a test rethrows it. */
export class Unwind extends Error {
  readonly #brand = true;

  /** Unlike `instanceof`, this is safe on a revoked proxy. */
  static is(thrown: unknown): thrown is Unwind {
    return typeof thrown === 'object' && thrown !== null && #brand in thrown && thrown.#brand;
  }
}

/** Thrown by `test_skip`. From a fixture that tests share, it skips each test that it reaches. */
export class Skip extends Unwind {
  constructor(readonly reason: string) {
    super(`test_skip('${reason}') came too late, or outside the test that it should skip`);
  }
}

/** The result of `read`, or `undefined` if it throws. */
export function safely<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
