// A suite for vitest 3 to 5. A test's name says how it ends: "fails", "skips", or else it passes.

const TS = (code) =>
  `import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, onTestFinished, test, vi } from 'vitest';\n${code}`;

export const SHOP = {
  'src/mail.ts': `export const send = (to: string) => 'real'; export const from = 'shop'; export default class Mailer { open() { return 1 } }`,
  'src/signup.ts': `import { from, send } from './mail'; export const signUp = (to: string) => from + ':' + send(to);`,
  'src/clock.ts': `export const now = () => 1;`,
  'src/__mocks__/clock.ts': `import * as real from '../clock'; export const now = () => real.now() + 6;`,
  'src/count.ts': `export let count = 0; export const next = () => ++count;`,
  'src/index.ts': `export * from './ring'; export { next as step } from './count'; export * as mail from './mail';`,
  'src/ring.ts': `import { step } from './index'; export const twice = () => step() + step();`,
  'src/twin.mjs': `export default 'mjs';`,
  'src/twin.ts': `export default 'ts';`,
  'src/old.cjs': `exports.old = 1;`,
  'src/data.json': `{ "size": 2 }`,
  'src/look.module.css': `.big { color: red }`,
  'src/logo.png': 'png',
  'src/icon.svg': `<svg fill="#fff">\n  <g/>\n</svg>`,
  '__mocks__/plain.cjs': `module.exports = { name: 'mocked' };`,
  'node_modules/modern/styled.js': `import '../../src/look.module.css';`,
  'node_modules/modern/loose.js': `import './index';`,
  'node_modules/plain/package.json': '{}',
  'node_modules/plain/index.js': `exports.name = 'plain'; exports.seen = [];`,
  'node_modules/modern/package.json': '{ "type": "module", "main": "./index.js" }',
  'node_modules/modern/index.js': `import plain from 'plain'; export const { name } = plain, seen = []; globalThis.afterEach?.(() => seen.push('hook'));`,
};

const LEAKS =
  TS(`import { seen } from 'modern'; import plain from 'plain'; import { next } from './count'; import fs from 'node:fs';
  it('has its own state', () => {
    expect([next(), seen.push(1), plain.seen.push(1), globalThis.leak, process.env.LEAK, vi.isFakeTimers()]).toEqual([1, 1, 1, undefined, undefined, false]);
    expect([expect(1).toBeTruthy, 'toLeak' in expect(1), vi.isMockFunction(fs.readdirSync), [].leak]).toEqual([expect.any(Function), false, false, undefined]);
    expect({ leak: 1 }).toMatchInlineSnapshot(\`
      {
        "leak": 1,
      }
    \`);
  });
  it('had the hook of a package, and leaves state behind', () => {
    expect(seen).toContain('hook');
    globalThis.leak = process.env.LEAK = 'leak';
    Object.defineProperty(Array.prototype, 'leak', { value: 1, configurable: true });
    expect.extend({ toLeak: () => ({ pass: true }) });
    expect.addSnapshotSerializer({ test: (value) => value?.leak, serialize: () => 'leak' });
    vi.spyOn(fs, 'readdirSync');
    setInterval(() => globalThis.leak.length, 1);
    vi.useFakeTimers();
  });`);

export const VITEST_SUITE = {
  ...SHOP,
  'vitest.config.mts': `import { defineConfig } from 'vitest/config'; import path from 'node:path';
    export default defineConfig(({ mode }) => ({
      define: { __SHOP__: JSON.stringify(mode) },
      resolve: { alias: { '~': path.join(__dirname, 'src') } },
      test: { globals: true, allowOnly: true, setupFiles: 'setup.ts', globalSetup: ['./global.ts'], env: { SHOP: 'open' }, unstubEnvs: true, maxWorkers: 1, includeSource: ['src/inside.ts'] },
    }));`,
  'setup.ts': `expect.extend({ toBeEven: (n) => ({ pass: n % 2 === 0, message: () => 'odd' }) }); beforeEach(() => { globalThis.ready = true });`,
  'global.ts': `import fs from 'node:fs'; export default ({ provide }) => { provide('port', [1]); return () => fs.appendFileSync(process.env.LOG_FILE, 'down ') };`,
  '.env.test': 'VITE_KEY=a\nSECRET=b',
  'src/inside.ts': `if (import.meta.vitest) import.meta.vitest.it('is in its source', () => {});`,
  'src/leaks-a.test.ts': LEAKS,
  'src/leaks-b.test.ts': LEAKS,
  'src/declare.test.ts': TS(`const order = [];
    describe('later', async () => { await 0; order.push('body'); it('is declared after the top level', () => expect(order).toEqual(['top', 'body'])) });
    order.push('top');
    it.each([[1, 2], [2, 4]])('%i doubled is %i', (a, b) => expect(a * 2).toBe(b));
    it.each\`n\n\${1}\`('$n fails', ({ n }) => expect(n).toBeEven());
    describe.for([3])('for %i', (n) => { it.for([{ m: 3 }])('$m', ({ m }, { expect }) => expect(m).toBe(n)) });
    it.skip('skips', () => {}); it.todo('skips as a todo'); it.skipIf(1)('skips if', () => {}); it('skips itself', ({ skip }) => { skip(); throw 1 });
    describe.skip('skips a block', () => { it('inside', () => {}) });
    it.fails('is known', () => expect(1).toBe(2)); it.fails('fails by passing', () => {});
    it('fails softly', () => { expect.soft(1).toBe(2) }); it('fails to count', () => { expect.assertions(1) });
    it('fails slowly', () => new Promise(() => {}), 30); it('fails by rejecting', () => expect(Promise.resolve(1)).rejects.toBe(1));
    it('waits on a timer that is unref', () => new Promise((resolve) => setTimeout(resolve, 20).unref()));
    it('handles a rejection', () => new Promise((resolve) => { process.once('unhandledRejection', resolve); Promise.reject(new Error('mine')) }));
    it('catches an exit', () => expect(() => process.exit(3)).toThrow('process.exit unexpectedly called with "3"'));
    it('prints past a spy', ({ onTestFinished }) => { const write = vi.spyOn(process.stdout, 'write'); onTestFinished(() => write.mockRestore()); console.log('a'); expect(write).not.toHaveBeenCalled() });
    let tries = 0; it('passes on a retry', { retry: 2 }, () => expect(++tries).toBe(3));
    it('polls', () => expect.poll(() => ++tries, { interval: 1 }).toBe(6));
    describe.concurrent('at once', () => { let go; const gate = new Promise((resolve) => (go = resolve)); it('waits', () => gate); it('lets it go', () => go()) });
    describe('hooks', () => { const seen = [];
      beforeAll(() => () => seen.push('never')); beforeEach(() => () => seen.push('undo')); afterEach(() => { seen.push(1) }); afterEach(() => { seen.push(2) });
      it('run', () => onTestFinished(() => { seen.push('finished') })); it('ran in order', () => expect(seen).toEqual([2, 1, 'undo', 'finished'])) });
    describe('before', () => { beforeAll(() => { throw new Error('no') }); it('skips', () => {}) });
    describe('after each', () => { afterEach(() => { throw new Error('no') }); it('fails', () => {}) });
    describe('fixtures', () => { const seen = [];
      const own = test.extend({ n: 1, list: async ({ n }, use) => { await use([n]); seen.push('down') }, broken: async ({}, use) => { await use(1); throw new Error('no') } });
      own('are made', ({ list }) => expect(list).toEqual([1])); own('are torn down', () => expect(seen).toEqual(['down'])); own('fails in teardown', ({ broken }) => {}) });`),
  'src/only.test.ts': TS(
    `it('skips', () => {}); describe('a', () => { it.only('runs', () => {}); it('skips', () => {}) });`,
  ),
  'src/fails-to-load.test.ts': TS(`describe('a', () => { throw new Error('no') });`),
  'src/fails-with-no-tests.test.ts': '',
  'src/mocks.test.ts':
    TS(`import { signUp } from '~/signup'; import { now } from './clock'; import { name } from 'plain'; import * as modern from 'modern';
    import * as mail from './mail'; import { next } from './count'; import { hostname } from 'node:os';
    const { send } = await vi.hoisted(async () => ({ send: vi.fn(() => 'fake') }));
    vi.mock(import('./mail'), async (original) => ({ from: (await original()).from, send }));
    vi.mock('./clock'); vi.mock('plain'); vi.mock('os'); vi.mock('./count', { spy: true });
    it('has a factory', () => expect(signUp('a')).toBe('shop:fake')); it('fails on a name that it left out', () => mail.default);
    it('has __mocks__, but not in packages', () => expect([now(), name, modern.name]).toEqual([7, 'mocked', 'plain']));
    it('is automatic', () => { expect([hostname(), next()]).toEqual([undefined, 1]); expect(next).toHaveBeenCalledOnce() });
    it('has the real module', async () => expect((await vi.importActual('./mail')).send()).toBe('real'));
    it('mocks later', async () => {
      vi.resetModules(); vi.doMock('./mail', async () => ({ ...(await import('./mail')), from: 'later' })); expect((await import('./signup')).signUp()).toBe('later:real');
      vi.resetModules(); vi.doUnmock('./mail'); expect((await import('./signup')).signUp()).toBe('shop:real');
      expect(new (await vi.importMock('./mail')).default().open()).toBe(undefined);
    });`),
  'src/modules.test.ts':
    TS(`import { inject } from 'vitest'; import * as shop from './index'; import * as mail from './mail'; import { signUp, absent } from './signup';
    import old, { old as named } from './old.cjs'; import data, { size } from './data.json'; import * as os from 'node:os'; import * as modern from 'modern';
    import look from './look.module.css'; import logo from './logo.png'; import icon from './icon.svg'; import text from './clock.ts?raw';
    it('has cycles and stars', () => expect([shop.twice(), shop.mail.from, absent]).toEqual([3, 'shop', undefined]));
    it('has CommonJS and JSON', () => expect([old.old, named, data.size, size, require('./old.cjs').old, typeof __dirname]).toEqual([1, 1, 2, 2, 1, 'string']));
    it('spies on an export', () => { vi.spyOn(mail, 'send').mockReturnValue('spied'); expect(signUp()).toBe('shop:spied') });
    it('fails to spy on a builtin', () => { vi.spyOn(os, 'hostname') }); it('fails to spy on a package', () => { vi.spyOn(modern, 'seen', 'get') });
    it('fails on a stylesheet in a package', () => import('modern/styled.js')); it('fails on a package that Node cannot load', () => import('modern/loose.js'));
    it('has assets', () => expect([look.big, logo, icon, text]).toMatchSnapshot());
    it('has globs', async () => expect([import.meta.glob(['./c*.ts', '!./count.ts'], { eager: true, query: '?raw', import: 'default' }), Object.keys(import.meta.glob('~/*.json')), (await import.meta.glob('./mail.ts')['./mail.ts']()).from]).toMatchSnapshot());
    it('has the endings of Vite', async () => expect([(await import('./twin')).default, (await import('./twin.ts')).default]).toEqual(['mjs', 'ts']));
    it('compares promises', () => { expect([Promise.resolve()]).toMatchSnapshot(); let same = true; try { expect(Promise.resolve()).toEqual(Promise.resolve()) } catch { same = false } expect(same).toMatchSnapshot() });
    it('has its settings', () => { vi.stubEnv('SHOP', 'shut'); expect([__SHOP__, ready, inject('port'), import.meta.env.SHOP]).toEqual(['test', true, [1], 'shut']) });
    it('has its env', () => { const { MODE, DEV, SSR, SHOP, VITE_KEY, SECRET, NODE_ENV, VITEST } = import.meta.env; expect({ MODE, DEV, SSR, SHOP, VITE_KEY, SECRET, NODE_ENV, VITEST }).toMatchSnapshot() });
    it('fails an inline snapshot', () => expect(1).toMatchInlineSnapshot('2'));
    it('has timers', async () => { vi.useFakeTimers({ now: 5 }); const ring = vi.fn(); setTimeout(ring, 1e6); await vi.runAllTimersAsync(); expect([ring.mock.calls.length, Date.now()]).toEqual([1, 1e6 + 5]) });
    it('fakes the module of timers as vitest does', () => expect('clock' in require('node:timers').setImmediate).toMatchSnapshot());`),
  'src/dom.test.ts': `// @vitest-environment happy-dom
    // @vitest-environment-options { "url": "https://shop.test/" }
    it('has a DOM', () => { document.body.innerHTML = '<p>a</p>'; expect([location.href, import.meta.env.SSR, document.body]).toMatchSnapshot() });`,
  'src/process.test.js': `vi.stubGlobal('process', {}); it('has no process', () => import('./mail'));`,
  'src/no-dom.test.js': `it('has no DOM', () => expect(typeof document).toBe('undefined'));`,
};
