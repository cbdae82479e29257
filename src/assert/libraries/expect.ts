import { plural } from '../../model/text.js';
import { placed } from '../failure.js';
import { currentScope, type ExpectCalls, type Scope } from '../scope.js';
import { CallSite } from '../site.js';
import { countAssertion } from './count.js';

/** Every copy of `expect` in a process keeps its counts in the `state` of this global. */
const SHARED = Symbol.for('$$jest-matchers-object');

const followed = new WeakSet<object>();

function callsOf(scope: Scope): ExpectCalls {
  return (scope.expectCalls ??= { made: 0, passed: 0, exactly: null, atLeastOne: false });
}

function problemWith({ made, exactly, atLeastOne }: ExpectCalls): string | undefined {
  if (exactly !== null && exactly !== made)
    return `expect.assertions(${exactly}) was called, but expect made ${plural(made, 'assertion')}`;
  return atLeastOne && made === 0 ? 'expect.hasAssertions() was called, but expect made no assertion' : undefined;
}

/** As in jest, the count is checked after teardown, and includes the hooks' assertions. */
function checkAtEnd(scope: Scope): void {
  const site = new CallSite();
  const run = (): void => {
    const message = scope.failed || scope.isSkipped ? undefined : problemWith(callsOf(scope));
    if (message) scope.record({ kind: 'error', failure: placed({ message }, site.frames()) });
  };
  if (scope.kind === 'test' || scope.kind === 'script') scope.cleanups.unshift({ name: 'the end of the test', run });
}

function countChange(_scope: Scope, value: unknown, before: unknown): void {
  if (value === Number(before) + 1) countAssertion();
}

function onExactCount(scope: Scope, count: unknown): void {
  if (typeof count !== 'number') return;
  // `expect.assertions(0)` is a claim in itself, like a plan of 0.
  if (count === 0) countAssertion();
  checkAtEnd(scope);
}

type Field = [own: keyof ExpectCalls, onChange?: (scope: Scope, value: unknown, before: unknown) => void];

const FIELDS: Record<string, Field> = {
  assertionCalls: ['made'],
  numPassingAsserts: ['passed', countChange],
  expectedAssertionsNumber: ['exactly', onExactCount],
  isExpectingAssertions: ['atLeastOne', (scope, isExpecting) => isExpecting && checkAtEnd(scope)],
};

/** Keeps the counts of `expect` for each test, counts its passes, and enforces `expect.assertions`. */
export function countExpect(): void {
  const state = (Reflect.get(globalThis, SHARED) as { state?: object } | undefined)?.state;
  if (!state || followed.has(state)) return;
  followed.add(state);
  for (const [key, [own, onChange]] of Object.entries(FIELDS)) {
    Reflect.defineProperty(state, key, {
      get: () => callsOf(currentScope().lifetime)[own],
      set(value: unknown) {
        const scope = currentScope().lifetime;
        const before = callsOf(scope)[own];
        Reflect.set(callsOf(scope), own, value);
        onChange?.(scope, value, before);
      },
    });
  }
}
