import { types } from 'node:util';
import { countAssertion } from './count.js';

interface Sandbox {
  assert: { pass(): void };
}

export interface Sinon extends Sandbox {
  createSandbox(...args: unknown[]): Sandbox;
  default?: Sinon;
}

/** sinon calls `assert.pass`, which does nothing, so that a test framework can replace it. */
function counting<T extends Sandbox>(sandbox: T): T {
  sandbox.assert.pass = countAssertion;
  return sandbox;
}

/** Counts the passes of `sinon.assert` and of each sandbox's. It returns the exports to give to importers. */
export function countSinon(exports: Sinon): object {
  const isNamespace = types.isModuleNamespaceObject(exports);
  const sinon = counting((isNamespace && exports.default) || exports);
  const { createSandbox } = sinon;
  sinon.createSandbox = (...args) => counting(createSandbox.apply(sinon, args));
  // The named export of its ES module still holds the old function.
  return isNamespace ? { ...exports, createSandbox: sinon.createSandbox } : exports;
}
