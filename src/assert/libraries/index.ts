// Makes the passing checks of other assertion libraries count. Each part loads only when its library does.
import { createRequire } from 'node:module';
import type { Adapter, AdapterChoice } from '../../load/modules/adapters.js';
import { safely } from '../../model/errors.js';
import { isOfTest } from './count.js';

const adapted = new WeakMap<object, unknown>();

/** Runs `adapt` once for each copy of a library. One that is not as we expect is left as it is. */
function once<Exports>(keyOf: (exports: Exports) => object, adapt: (exports: Exports) => unknown): Adapter {
  return (exports) =>
    safely(() => {
      const key = keyOf(exports as Exports);
      if (!adapted.has(key)) adapted.set(key, undefined).set(key, adapt(exports as Exports));
      return adapted.get(key);
    }) ?? exports;
}

const nodeAssert: Adapter = (exports) =>
  (require('./node-assert.js') as typeof import('./node-assert.js')).countingAssert(exports as never);

const chai = once<import('./chai.js').Chai>(
  ({ Assertion }) => Assertion,
  (exports) => (require('./chai.js') as typeof import('./chai.js')).countChai(exports),
);

const sinon = once<import('./sinon.js').Sinon>(
  (exports) => exports,
  (exports) => (require('./sinon.js') as typeof import('./sinon.js')).countSinon(exports),
);

const supertest = once<import('./supertest.js').Supertest>(
  ({ Test }) => Test,
  (exports) => (require('./supertest.js') as typeof import('./supertest.js')).countSupertest(exports),
);

const expect: Adapter = (exports) => {
  (require('./expect.js') as typeof import('./expect.js')).countExpect();
  return exports;
};

/** These modules of chai set a global, and export nothing. */
const chaiGlobals: AdapterChoice = (importer) => (exports) => {
  safely(() => chai(createRequire(importer)('chai')));
  return exports;
};

// Applications use node:assert too, and calling `assert(x)` cannot be patched. So only test code gets the counting one.
const forTestCode: AdapterChoice = (importer) => (isOfTest(importer) ? nodeAssert : undefined);

export const ASSERTION_LIBRARIES = new Map<string, AdapterChoice>([
  ...['assert', 'assert/strict', 'node:assert', 'node:assert/strict'].map((name) => [name, forTestCode] as const),
  ...['assert', 'expect', 'should'].flatMap((style) =>
    [`chai/register-${style}`, `chai/register-${style}.js`].map((name) => [name, chaiGlobals] as const),
  ),
  ['chai', () => chai],
  ['expect', () => expect],
  ['sinon', () => sinon],
  ['supertest', () => supertest],
]);
