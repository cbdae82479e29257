// Small jest suites. A test's name says its verdict: see `sameVerdicts`.

export const DECLARING = {
  'declaring/order.test.js': `const seen = [];
    beforeAll(() => { seen.push('all') }); beforeEach(() => { seen.push('outer') }); afterEach(() => { seen.push('/outer') });
    describe('b', () => {
      afterEach(() => { seen.push('/1') }); afterEach(() => { seen.push('/2') }); beforeEach(function () { this.n = 1; seen.push('inner') });
      afterAll(() => { seen.push('/b') });
      it('shares this with its hooks', function () { expect(this.n).toBe(1) });
    });
    describe('idle', () => { beforeAll(() => { seen.push('idle') }); it.skip('skips', () => {}) });
    it('comes last', () => expect(seen.join(' ')).toBe('all outer inner /1 /2 /outer /b outer'));`,
  'declaring/forms.test.js': `describe.each([[1, 2], [2, 4]])('%i doubled', (a, b) => { it('is ' + b, () => { expect(a * 2).toBe(b) }) });
    it.each\`
      a    | b
      \${1} | \${1}
    \`('$a is $b', ({ a, b }) => expect(a).toBe(b));
    it.each([{ n: 'x' }])('row %# has $n', (row, done) => { done() });
    describe(class Named {}, () => { it('', () => {}) });
    it('calls back', (done) => { setTimeout(done, 1) });
    it('fails by calling back', (done) => { setTimeout(done, 1, 'no') });
    it('fails after calling back', (done) => { done(); throw new Error('no') });
    it('fails by calling back twice', (done) => { done(); done() });
    it('fails with done and a promise', async (done) => { done() });
    it('fails by returning a value', () => 1);
    it('fails by an uncaught error', (done) => { setTimeout(() => { throw new Error('no') }, 1) });
    it('fails slowly', () => new Promise((resolve) => setTimeout(resolve, 300)), 10);
    it('may block for longer', () => { for (const end = Date.now() + 30; Date.now() < end; ); }, 10);
    it('fails by nesting', () => { try { it('inner', () => {}) } catch {} });
    it('fails as a generator', function* () { expect(yield Promise.resolve(1)).toBe(2) });
    it('fails to count', () => { expect.assertions(2); expect(1).toBe(1) });
    it('fails to assert', () => { expect.hasAssertions() });
    it('counts', async () => { expect.assertions(1); await expect(Promise.reject(new TypeError())).rejects.toThrow(TypeError) });
    it('knows its name', () => expect(expect.getState().currentTestName).toBe('knows its name'));
    it('matches types', () => expect([1, 'a', {}, () => {}]).toStrictEqual([Number, String, Object, Function].map(expect.any)));
    it.failing('is known', () => expect(1).toBe(2)); it.failing('fails by passing', () => {});
    it.todo('skips for now'); xit('skips', () => {}); xdescribe('skips a block', () => { describe('in', () => { it('a', () => {}) }) });
    describe('setup', () => { beforeAll(() => { throw new Error('no') }); it('fails', () => {}) });
    describe('teardown', () => { afterEach(() => { throw new Error('no') }); it('fails', () => {}) });`,
  'declaring/only.test.js': `it('skips', () => {}); describe.only('a', () => { it('runs', () => {}); describe('b', () => { it('runs', () => {}) }) });
    describe.only('c', () => { it('skips', () => {}); fit('runs', () => {}) }); describe.skip('d', () => { it.only('skips', () => {}) });`,
  'declaring/concurrent.test.js': `let open; const gate = new Promise((resolve) => (open = resolve));
    it.concurrent('waits', () => gate); it('is between', () => {}); it.concurrent.each([1])('opens %i', async () => open());`,
  'declaring/settings.test.js': `jest.retryTimes(2); jest.setTimeout(20); let tries = 0;
    it('passes on a retry', () => expect(++tries).toBe(3)); it('fails slowly', () => new Promise((resolve) => setTimeout(resolve, 300)));`,
  'declaring/empty-fails.test.js': `describe('nothing', () => {});`,
  'declaring/async-describe-fails.test.js': `describe('a', async () => { it('b', () => {}) });`,
  'declaring/import-fails.test.js': `import fs from 'fs'; it('needs a transformer', () => expect(fs).toBeDefined());`,
};

const LEAKS = `const fs = require('fs'); const counter = require('counter');
  it('starts clean', () => {
    expect([globalThis.leak, process.env.LEAK, [].leak, expect(1).toLeak, counter.count++]).toEqual([undefined, undefined, undefined, undefined, 0]);
    expect([fs.existsSync, console.log, setTimeout].some((fn) => jest.isMockFunction(fn) || fn.clock)).toBe(false);
    globalThis.leak = process.env.LEAK = Array.prototype.leak = 1; expect.extend({ toLeak() {} });
    jest.spyOn(fs, 'existsSync'); console.log = jest.fn(); jest.useFakeTimers();
  });`;

export const MODULES = {
  'node_modules/counter/index.js': `exports.count = 0; exports.host = () => require('os').hostname();`,
  'node_modules/pay/index.js': `exports.charge = () => 'real';`,
  'node_modules/dual/package.json': `{ "exports": { "browser": "./browser.js", "default": "./node.js" } }`,
  'node_modules/dual/browser.js': `module.exports = 'browser';`,
  'node_modules/dual/node.js': `module.exports = 'node';`,
  '__mocks__/pay.js': `exports.charge = () => 'manual';`,
  'modules/mail.js': `exports.send = () => 'real'; exports.Box = class { open() { return 1 } }; exports.list = [1];`,
  'modules/signup.js': `const { send } = require('./mail'); exports.signUp = () => send();`,
  'modules/clock.js': `exports.now = () => Date.now();`,
  'modules/__mocks__/clock.js': `exports.now = () => 7;`,
  'modules/leaks-a.test.js': LEAKS,
  'modules/leaks-b.test.js': LEAKS,
  'modules/factory.test.js': `const { signUp } = require('./signup'); const counter = require('counter');
    jest.mock('./mail', () => ({ ...jest.requireActual('./mail'), send: jest.fn(() => 'fake') })).mock('os', () => ({ hostname: () => 'here' }));
    jest.mock('nowhere', () => 5, { virtual: true });
    it('is hoisted', () => expect([signUp(), require('./mail').list]).toEqual(['fake', [1]]));
    it('reaches into packages', () => expect([counter.host(), require('nowhere')]).toEqual(['here', 5]));
    it('is hoisted in a block', () => { const { now } = require('./clock'); jest.mock('./clock'); expect(now()).toBe(7) });
    it('fails on a module that does not exist', () => { jest.doMock('./missing', () => 1) });`,
  'modules/automatic.test.js': `const { send, Box, list } = require('./mail'); jest.mock('./mail');
    it('has the shape', () => { expect([send(), new Box().open(), list]).toEqual([undefined, undefined, []]); expect(Box).toHaveBeenCalled() });
    it('mocks a package by itself', () => expect([require('pay').charge(), jest.requireActual('pay').charge()]).toEqual(['manual', 'real']));
    it('unmocks', () => { jest.dontMock('pay'); expect(require('pay').charge()).toBe('real') });`,
  'modules/registry.test.js': `const first = require('counter');
    it('isolates', () => { jest.isolateModules(() => expect(require('counter')).not.toBe(first)); expect(require('counter')).toBe(first) });
    it('resets', () => { jest.resetModules(); jest.doMock('./mail', () => ({ send: () => 1 })); expect(require('./signup').signUp()).toBe(1); expect(require('counter')).not.toBe(first) });
    it('mocks all', () => { jest.resetModules().enableAutomock(); expect(require('./signup').signUp()).toBe(undefined); jest.disableAutomock() });
    it('fails across realms', () => expect(() => require('fs').readFileSync('missing')).toThrow(Error));
    it('has timers', async () => { jest.useFakeTimers({ now: 5 }); const ring = jest.fn(); setTimeout(ring, 1e6); await jest.runAllTimersAsync(); expect([ring.mock.calls.length, Date.now()]).toEqual([1, 1e6 + 5]) });
    it('has its own process', () => { const heard = jest.fn(); process.on('uncaughtException', heard).emit('uncaughtException', 1); expect(heard).toHaveBeenCalled() });
    it('fails to import without a flag', () => new Function('return import("os")')());
    it('has no DOM', () => expect([typeof document, require('dual'), process.env.NODE_ENV]).toEqual(['undefined', 'node', 'test']));`,
  'modules/a-spied-fs.test.js': `jest.spyOn(require('fs'), 'readFileSync').mockReturnValue('?');
    it('has its matchers', () => expect(1).toMatchInlineSnapshot('1'));`,
  'modules/dom.test.js': `/**
     * @jest-environment jsdom
     * @jest-environment-options {"url": "https://shop.test/"}
     */
    it('has a DOM', () => expect([window === globalThis, location.host, typeof fetch, require('dual')]).toEqual([true, 'shop.test', 'undefined', 'browser']));
    it('fails by an error in a listener', () => { console.error = () => {}; document.body.onclick = () => { throw new Error('no') }; document.body.click() });`,
};

export const CONFIGURED = {
  'jest.config.js': `module.exports = async () => ({ globalSetup: './up.js', projects: ['<rootDir>/a', { displayName: 'b', rootDir: 'b', testRegex: 'check',
    testPathIgnorePatterns: ['old'], testEnvironment: './environment.js', automock: true, injectGlobals: false, fakeTimers: { enableGlobally: true },
    transform: { '\\\\.txt$': '<rootDir>/text.js' }, unmockedModulePathPatterns: ['txt'] }] });`,
  'up.js': `module.exports = async () => { process.env.UP = 'up' };`,
  'a/package.json': JSON.stringify({
    jest: {
      testMatch: ['**/checks/*.js'],
      setupFiles: ['./early.js'],
      setupFilesAfterEnv: ['./late.js'],
      globals: { SHOP: 1 },
      resetMocks: true,
      moduleNameMapper: { '^@/(.*)$': '<rootDir>/src/$1' },
      modulePaths: ['<rootDir>/src'],
      snapshotSerializers: ['./serializer.js'],
    },
  }),
  'a/early.js': `module.exports = async () => { globalThis.early = typeof expect }; jest.mock('@/mail', () => 'mocked');`,
  'a/late.js': `expect.extend({ toBeEven: (n) => ({ pass: n % 2 === 0, message: () => 'odd' }) }); beforeEach(() => { globalThis.late = true });`,
  'a/serializer.js': `module.exports = { test: (value) => value?.cents, print: ({ cents }) => '$' + cents / 100 };`,
  'a/src/mail.js': `module.exports = 'real';`,
  'a/checks/a.js': `const one = jest.fn(() => 1);
    it('was set up', () => expect([early, late, SHOP, process.env.UP, require('mail'), one()]).toEqual(['undefined', true, 1, 'up', 'mocked', undefined]));
    it('fails a custom matcher', () => expect(1).toBeEven());
    it('serializes', () => expect([{ cents: 100 }]).toMatchInlineSnapshot(\`
      [
        $1,
      ]
    \`));
    it('fails a snapshot that is caught', () => { try { expect(1).toMatchInlineSnapshot('2') } catch {} });`,
  'b/environment.js': `const { TestEnvironment } = require('jest-environment-jsdom');
    module.exports = class extends TestEnvironment { async setup() { await super.setup(); this.global.own = 1 } };`,
  'b/text.js': `exports.process = (text) => ({ code: 'module.exports = ' + JSON.stringify(text.toUpperCase()) });`,
  'b/note.txt': 'hello',
  'b/sum.js': `module.exports = () => 1;`,
  'b/check.js': `const { it, expect } = require('@jest/globals');
    it('has its own settings', () => expect([own, typeof describe, require('./sum')(), require('./note.txt'), 'clock' in setTimeout]).toEqual([1, 'undefined', undefined, 'HELLO', true]));`,
  'b/check-old.js': `throw new Error('ignored');`,
};

const COMPILED_SOURCES = {
  'mail.ts': `export const send = (to: string): string => 'real'; export const resend = () => send('a'); export default class Box {}`,
  'signup.ts': `import { send } from './mail'; export function signUp() { return send('a') }`,
  'env.ts': `export const seen = process.env.SEEN;`,
  'hoist.test.ts': `import { expect, it, jest } from '@jest/globals'; import { signUp } from './signup'; import Box from './mail';
    jest.mock('./mail', () => ({ __esModule: true, default: 'box', send: () => mockAnswer })); const mockAnswer = 'fake';
    it('hoists above imports', async () => expect([signUp(), Box, (await import('./mail')).default]).toEqual(['fake', 'box', 'box']));`,
  'jsx.test.tsx': `const h = (tag: string) => tag; it('compiles JSX as configured', () => expect(<b />).toBe('b'));`,
};

/** The transformers differ in where imports go, and in whether a module's own calls see a spy. */
const inFolder = (folder, seen, resent) => ({
  ...Object.fromEntries(Object.entries(COMPILED_SOURCES).map(([name, text]) => [`${folder}/${name}`, text])),
  [`${folder}/spy.test.ts`]: `process.env.SEEN = 'set'; import { seen } from './env'; import * as mail from './mail'; import { signUp } from './signup';
    it('orders imports', () => expect(seen).toBe(${seen}));
    it('spies on an export', () => { jest.spyOn(mail, 'send').mockReturnValue('spy'); expect([signUp(), mail.resend()]).toEqual(['spy', '${resent}']) });`,
});

export const COMPILED = {
  'jest.config.ts': `const own: string = '<rootDir>/tsconfig.spec.json';
    export default { projects: [{ rootDir: 'ts', transform: { '\\\\.tsx?$': ['ts-jest', { tsconfig: own, diagnostics: false }] } }, { rootDir: 'babel' }, { rootDir: 'plugin' }] };`,
  'ts/tsconfig.spec.json': JSON.stringify({
    compilerOptions: {
      target: 'es2020',
      module: 'esnext',
      jsx: 'react',
      jsxFactory: 'h',
      isolatedModules: true,
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
    },
  }),
  'ts/metadata.test.ts': `const kept: unknown[] = []; (Reflect as any).metadata = (key: string, value: unknown) => () => { kept.push(value) };
    const mark = (..._: unknown[]) => {}; interface Shape {} class A { @mark a!: string; @mark b!: Shape }
    it('has metadata of its own realm', () => expect([kept[0] === String, kept[1] === Object]).toEqual([true, true]));`,
  'babel/babel.config.js': `module.exports = { presets: [['@babel/preset-env', { targets: { node: 'current' } }], ['@babel/preset-typescript', { jsxPragma: 'h' }], ['@babel/preset-react', { pragma: 'h' }]] };`,
  'babel/constant.test.js': `import { signUp } from './signup'; const answer = 5; jest.mock('./mail', () => { const kept = answer; return { send: () => kept } });
    it('hoists a constant', () => expect(signUp()).toBe(5));`,
  'babel/outer-fails.test.js': `const send = jest.fn(); jest.mock('./mail', () => ({ send })); it('a', () => {});`,
  'plugin/babel.config.js': `module.exports = { presets: ['@babel/preset-env'], plugins: [() => ({ visitor: { NumericLiteral({ node }) { if (node.value === 41) node.value++ } } })] };`,
  'plugin/a.test.js': `import os from 'os'; jest.mock('os', () => 'mocked');
    it('runs Babel itself', () => expect([41, os]).toEqual([42, 'mocked']));
    it('fails at its own line', () => expect(1).toBe(2));`,
  ...inFolder('ts', `'set'`, 'spy'),
  ...inFolder('babel', 'undefined', 'real'),
};

export const ES_MODULES = {
  'package.json': JSON.stringify({
    type: 'module',
    scripts: { test: 'node --experimental-vm-modules node_modules/jest/bin/jest.js' },
    jest: { transform: {} },
  }),
  'node_modules/modern/package.json': '{ "type": "module", "exports": { "import": "./index.js" } }',
  'node_modules/modern/index.js': `export { hostname } from 'node:os'; export let count = 0; export const add = () => ++count;`,
  'old.cjs': `exports.one = 1;`,
  'mail.js': `export const send = () => 'real';`,
  'signup.js': `import { send } from './mail.js'; export const signUp = () => send();`,
  'a.test.js': `import { jest } from '@jest/globals'; import { add, count } from 'modern'; import old, { one } from './old.cjs';
    jest.unstable_mockModule('./mail.js', async () => ({ send: () => 'fake' })); const { signUp } = await import('./signup.js');
    it('mocks', () => expect([signUp(), add(), count, one, old.one]).toEqual(['fake', 1, 1, 1, 1]));
    it('is a module', () => expect([typeof require, import.meta.url.endsWith('/a.test.js')]).toEqual(['undefined', true]));`,
  'b.test.js': `import { add } from 'modern'; import { signUp } from './signup.js'; it('is real', () => expect([signUp(), add()]).toEqual(['real', 1]));`,
  'missing-fails.test.js': `import { missing } from './mail.js'; it('a', () => {});`,
};
