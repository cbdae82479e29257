// A suite for node:test. A test's name says how it ends: "fails", "skips", or else it passes.

const ESM = (code) => `import assert from 'node:assert/strict';
  import test, { after, afterEach, before, beforeEach, describe, it, mock } from 'node:test';
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));\n${code}`;

const LEAKS = `const { test, mock } = require('node:test'); const assert = require('node:assert'); const seen = require('../seen.cjs');
  test('has its own state', () => {
    assert.deepEqual([seen.push(1), globalThis.leak, process.env.LEAK, Math.random.mock], [1, undefined, undefined, undefined]);
    globalThis.leak = process.env.LEAK = 'leak'; mock.method(Math, 'random'); mock.timers.enable({ apis: ['Date'] });
  });`;

const EFFECT = ESM(
  `import 'setup'; test('has the effect of a package', () => assert.equal(isSetUp, process.env.SET_UP));`,
);

export const NODE_SUITE = {
  'seen.cjs': 'module.exports = [];',
  'test/leaks-a.cjs': LEAKS,
  'test/leaks-b.cjs': LEAKS,
  'src/not-found.js': 'throw new Error("it is no test file")',
  'src/declare.test.mjs':
    ESM(`test(function named() {}); test('has no body'); test.skip('skips', () => assert.fail()); it('skips by option', { skip: 'why' }, () => {});
    test('skips itself', (t) => t.skip()); test.todo('skips as a todo', () => assert.fail()); test('skips as a later todo', (t) => { t.todo(); assert.fail() });
    test.only('needs a flag to be the only one', () => {}); describe.skip('unseen', () => assert.fail());
    test('calls back', (t, done) => setTimeout(done, 1)); test('fails by calling back', (t, done) => done(new Error('no')));
    test('fails with a callback and a promise', async (t, done) => done()); test('fails slowly', { timeout: 20 }, () => sleep(200));
    test('fails by its signal', { signal: AbortSignal.abort() }, () => {});
    test('keeps a plan', async (t) => { t.plan(2); t.assert.ok(1); await t.test('sub') }); test('fails its plan', (t) => { t.plan(1); assert.ok(1) });
    describe('later', async () => { await sleep(1); it('is declared after an await', function (t) { assert.equal(this.fullName, 'later > is declared after an await') }) });
    describe('at once', { concurrency: true }, () => { let go; const gate = new Promise((resolve) => (go = resolve)); it('waits', () => gate); it('lets it go', () => go()) });
    describe('before', () => { before(() => assert.fail()); it('fails', () => {}) });
    describe('after each', () => { afterEach(() => assert.fail()); it('fails', () => {}) });
    await test('is awaited', () => {});`),
  'src/hooks_test.mjs': ESM(`const seen = []; before(() => seen.push('before')); seen.push('top');
    describe('outer', () => { beforeEach((t) => seen.push('<' + t.name)); afterEach((t) => seen.push(t.name + '>'));
      describe('inner', () => { afterEach(() => seen.push('inner'));
        it('a', async (t) => { t.after(() => seen.push('after')); await t.test('b', () => {}); await it('c', () => {}) }) }) });
    test('ran in order', () => assert.equal(seen.join(' '), 'before top <a <b inner b> <c inner c> inner a> after'));
    test('fails by a subtest', async (t) => { await t.test('sub', (t) => t.test('deeper', () => assert.fail())) });
    test('has subtests that skip', async (t) => { await t.test('a', { skip: true }, () => assert.fail()); await t.test('b', { todo: true }, () => assert.fail()) });
    test('fails by a slow subtest', (t) => t.test('sub', { timeout: 10 }, () => sleep(100)));
    test('fails by a suite', () => describe('inside', () => { it('sub', () => assert.fail()) }));
    test('fails in after', (t) => t.after(() => assert.fail()));
    test(parseInt(process.versions.node) < 24 ? 'fails to wait' : 'waits', (t) => { t.test('sub', () => sleep(30)) });`),
  'src/test-mocks.mjs':
    ESM(`test('mocks', (t) => { const { mock } = t.mock.method(Math, 'random', () => 0); assert.deepEqual([Math.random(), mock.callCount()], [0, 1]) });
    test('has timers', (t) => { t.mock.timers.enable({ apis: ['setTimeout'] }); const ring = t.mock.fn(); setTimeout(ring, 1e6); t.mock.timers.tick(1e6); assert.equal(ring.mock.callCount(), 1) });
    test('was restored', async () => { assert.notEqual(Math.random(), 0); await sleep(1) });`),
  'node_modules/setup/index.js': `process.env.SET_UP = globalThis.isSetUp = 'yes';`,
  'test/effect-a.mjs': EFFECT,
  'test/effect-b.mjs': EFFECT,
  'test/fails-to-load.js': 'throw new Error("no")',
};
