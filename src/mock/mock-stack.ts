import { currentScope, type Scope } from '../assert/scope.js';
import { UserError } from '../model/errors.js';

function runSideBySide(a: Scope, b: Scope): boolean {
  const mayOverlap = (scope: Scope): boolean => scope.kind === 'test' || scope.kind === 'suite';
  return mayOverlap(a) && mayOverlap(b) && !a.isWithin(b) && !b.isWithin(a);
}

function nameOf(scope: Scope): string {
  return scope.owner?.fullName ?? 'the script';
}

/** The stack of mocks of one member or module. The newest is in effect, and they may be removed in any order. */
export class MockStack<Value> {
  readonly #layers: { value: Value; scope: Scope }[] = [];

  constructor(
    /** What is mocked, for messages: `Math.random`. */
    private readonly what: string,
    /** Puts the newest mock in place, or the original when given nothing. */
    private readonly show: (newest: { value: Value } | undefined) => void,
  ) {}

  /**
   * Adds a mock that lasts until the returned function is called. It throws when the current test has
   * already ended, or when one that runs at the same time has a mock here.
   */
  add(value: Value): () => void {
    const layer = { value, scope: this.#claim() };
    this.show(layer);
    this.#layers.push(layer);
    return (): void => {
      const index = this.#layers.indexOf(layer);
      if (index === -1) return;
      this.#layers.splice(index, 1);
      if (index === this.#layers.length) this.show(this.#layers.at(-1));
    };
  }

  #claim(): Scope {
    const scope = currentScope().lifetime;
    if (scope.ended) {
      throw new UserError(
        `${this.what} was not mocked: ${nameOf(scope)} has already ended, so nothing would undo it. Is an await missing?`,
      );
    }
    const rival = this.#layers.find((layer) => runSideBySide(layer.scope, scope));
    if (!rival) return scope;
    throw new UserError(
      `${this.what} is already mocked by ${nameOf(rival.scope)}, which is running at the same time. ` +
        'Mock it once for the whole class or block, or run these tests with a concurrency of 1.',
    );
  }
}
