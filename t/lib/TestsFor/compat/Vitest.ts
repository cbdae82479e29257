import fs from 'node:fs';
import { Has, Tags, TestClass, Timeout, is, isDeeply, like, unlike } from 'testsfor';
import { projectWithRunners, runCompat, sameVerdicts } from '../../support/compat/differential.js';
import { SHOP, VITEST_SUITE } from '../../support/compat/vitest-suite.js';

const MAJORS = parseInt(process.versions.node) >= 22 ? [3, 4, 5] : [3, 4];
const config = (options) => ({ 'vitest.config.mjs': `export default ${options};` });
const PASSES = `import { it } from 'vitest'; it('a', () => {});`;

@Tags('slow')
@Timeout(180_000)
export class TestsForVitestVersions extends TestClass {
  static instances = Object.fromEntries(MAJORS.map((major) => [`vitest ${major}`, { major }]));
  @Has({ required: true }) major;

  async test_gives_the_verdicts_of_vitest() {
    using project = projectWithRunners(this, `vitest-${this.major}`, VITEST_SUITE);
    const { verdicts, log } = await sameVerdicts(project, 'vitest', { count: 66 });
    is(log, 'down', 'the global set-up runs once');
    isDeeply((await runCompat(project, 'vitest', ['--jobs', '2'])).verdicts, verdicts, 'workers agree');
  }

  async test_acts_as_vite_and_a_worker_of_vitest() {
    const leaks = `import { EventEmitter } from 'node:events';
      it('has its own built-in objects', () => { const all = [Buffer, URL.prototype, EventEmitter.prototype, performance];
        expect([...all.map((each) => each.mine), process.stdout.isTTY, process.stdin.isTTY, process.exitCode].filter(Boolean)).toEqual([]);
        for (const each of all) each.mine = 1; process.stdout.isTTY = process.stdin.isTTY = true; process.exitCode = 1 });`;
    using project = projectWithRunners(this, `vitest-${this.major}`, {
      ...config(`{ test: { globals: true, maxWorkers: 1, setupFiles: 'src/setup' } }`),
      'src/setup.ts': 'globalThis.isSetUp = true;',
      'src/all.ts': `export * from './setup'; export const z = 1; export { sep } from 'node:path'; export default 1; export class A {}`,
      'a.test.js': `import * as all from './src/all';
        it('finds a set-up file with no ending', () => expect(isSetUp).toBe(true));
        it('has exports in written order', () => expect(Object.keys(all)).toEqual(['z', 'sep', 'default', 'A']));
        it('has no arguments', () => expect(process.argv.slice(2)).toEqual([]));
        it('fails to fake nextTick', () => { vi.useFakeTimers({ toFake: ['nextTick'] }); vi.useRealTimers() });
        it('wraps the error of a factory', async () => { vi.doMock('./src/all', () => { throw new Error('own') });
          await expect(import('./src/all')).rejects.toMatchObject({ cause: { message: 'own' } }) });`,
      'fails.test.js': `// @vitest-environment happy-dom\nimport './gone'; vi.mock('./gone', () => ({})); it('a', () => {});`,
      'leaks-a.test.js': leaks,
      'leaks-b.test.js': leaks,
    });
    await sameVerdicts(project, 'vitest', { count: 8 });
  }

  async test_follows_every_flag_of_the_test_script() {
    const ownArgs = 'unit --mode shop --exclude **/old.* --expect.requireAssertions --pool threads'.split(' ');
    using project = projectWithRunners(this, `vitest-${this.major}`, {
      'package.json': JSON.stringify({ scripts: { test: `vitest run ${ownArgs.join(' ')}` } }),
      ...config('({ mode }) => ({ test: { globals: true, env: { SEEN: mode } } })'),
      '.env.shop': 'VITE_OPEN=yes',
      'unit/a.test.js': `const { MODE, SEEN, VITE_OPEN } = import.meta.env; it('fails with no assertion', () => {});
        it('has the mode', () => expect([MODE, SEEN, VITE_OPEN]).toEqual(['shop', 'shop', 'yes']));
        it('fails to change folder', () => expect(process.chdir('.')).toBe(undefined));`,
      'unit/old.test.js': PASSES,
      'e2e/a.test.js': PASSES,
    });
    await sameVerdicts(project, 'vitest', { count: 3, ownArgs });
  }

  async test_runs_each_file_in_each_of_its_projects() {
    const both = `it(typeof document === 'undefined' ? 'in Node' : 'in a DOM', () => expect(process.env.TOP).toBe('top'));`;
    using project = projectWithRunners(this, `vitest-${this.major}`, {
      ...config(`{ test: { globals: true, env: { TOP: 'top' }, maxWorkers: 1, projects: ['packages/*', '!packages/old',
        { extends: true, test: { name: 'node', include: ['both.js'] } },
        { extends: true, test: { name: 'dom', include: ['both.js'], environment: 'happy-dom' } }] } }`),
      'both.js': both,
      'packages/a/vite.config.cjs': `module.exports = { test: { name: 'a', alias: { word: './word.js' }, include: ['*.check.js'] } };`,
      'packages/a/word.js': `export default 'a';`,
      'packages/a/a.check.js': `import word from 'word'; import { expect, it } from 'vitest'; it('has its alias', () => expect(word).toBe('a'));`,
      'packages/b/b.test.js': `import { it } from 'vitest'; it('fails with no globals', () => expect(1).toBe(1));`,
      'packages/old/old.test.js': PASSES,
    });
    await sameVerdicts(project, 'vitest', { count: 4 });
  }
}

@Tags('slow')
@Timeout(180_000)
export class TestsForVitest extends TestClass {
  project(files) {
    return projectWithRunners(this, 'vitest-4', files);
  }

  async test_writes_snapshots_that_vitest_accepts_and_keeps_those_of_tests_left_out() {
    const source = (n) => `import { expect, it } from 'vitest';
      it('one', () => { const n: number = ${n}; expect(n).toMatchSnapshot(); expect([n]).toMatchInlineSnapshot() });
      it('two', () => expect('\`two\`').toMatchSnapshot());`;
    using project = this.project({ 'a.test.ts': source(1) });
    is((await runCompat(project, 'vitest', [], { env: { CI: 'true' } })).status, 1, 'none is written in CI');
    is((await runCompat(project, 'vitest')).status, 0);
    project.write({ 'a.test.ts': project.read('a.test.ts').replace('= 1', '= 2') });
    like((await runCompat(project, 'vitest')).stdout + project.read('report.json'), /Snapshot `one 1` mismatched/);
    is((await runCompat(project, 'vitest', ['-u', '--include', 'one'])).status, 0);
    like(project.read('__snapshots__/a.test.ts.snap'), /one 1`\] = `2`;\s+exports\[`two 1`\]/);
    await sameVerdicts(project, 'vitest', { count: 2, env: { CI: 'true' } });
  }

  async test_has_the_features_of_version_4() {
    using project = this.project({
      ...SHOP,
      ...config(
        `{ test: { css: true, maxWorkers: 1, environment: 'happy-dom', server: { deps: { inline: ['modern'] } } } }`,
      ),
      'a.test.js': `import { AsyncLocalStorage } from 'node:async_hooks'; import { aroundAll, aroundEach, expect, test, vi } from 'vitest';
        import look from './src/look.module.css'; import { name } from 'modern';
        const [all, each] = [new AsyncLocalStorage(), new AsyncLocalStorage()];
        aroundAll((run) => all.run('all', run)); aroundEach((run) => each.run('each', run));
        const it = test.extend('file', { scope: 'file' }, ({}, { onCleanup }) => { onCleanup(() => require('fs').appendFileSync(process.env.LOG_FILE, 'down')); return 1 });
        it('has around hooks and a fixture', ({ file }) => expect([all.getStore(), each.getStore(), file]).toEqual(['all', 'each', 1]));
        it('mocks in an inlined package', () => { if (!name) vi.mock('plain', () => ({ default: { name: 'mocked' } })); expect(name).toBe('mocked') });
        it('has its styles', () => { document.body.className = look.big; expect(getComputedStyle(document.body).color).toBe('red') });`,
    });
    is((await sameVerdicts(project, 'vitest', { count: 3 })).log, 'down');
  }

  async test_shows_a_failure_and_finds_what_vitest_lets_through() {
    using project = this.project({
      ...config('{ test: { testTimeout: 1000, hookTimeout: 1000 } }'),
      'a.test.ts': `import { expect, it } from 'vitest';
        it('differs', () => expect({ a: 1, b: 2 }).toEqual({ a: 1, b: 3 }));
        it('asserts nothing', () => {}); it('asserts', () => expect(1).toBe(1));
        it('forgets', () => { expect(1).toBe(1); setTimeout(() => expect(1).toBe(2), 5) });`,
      'loop.spec.ts': `import { it } from 'vitest'; it('never ends', () => { for (;;); });`,
    });
    const { stdout } = await project.run(['--compat', 'vitest', 'a.test.ts', '--no-allow-no-assertions']);
    like(stdout, /FAIL.*differs[^]*a\.test\.ts:2[^]*"b": 3,\n.*"b": 2,/);
    like(stdout, /FAIL.*asserts nothing[^]*FAIL.*forgets[^]*^1 passed, 3 failed/m);
    unlike(stdout, /node_modules/);
    const loop = await project.run(['--compat', 'vitest', 'loop.spec.ts']);
    is(loop.status === 0, false);
    like(loop.output, /never ends/);
  }

  async test_lets_the_configuration_fail_the_run() {
    using project = this.project({
      'a.test.js': `import { it } from 'vitest'; it('logs', () => { console.log('noise') });`,
      'down.js': 'export function teardown() { process.exitCode = 1 }',
    });
    const failures = {
      '{ test: { onConsoleLog(text) { throw new Error(`no ${text}`) } } }': /no noise/,
      '{ test: { globalSetup: "down.js" } }': /globalSetup set process.exitCode to 1/,
    };
    for (const [options, message] of Object.entries(failures)) {
      const { status, output } = await project.write(config(options)).run(['--compat', 'vitest']);
      is(status, 1);
      like(output, message);
    }
  }

  async test_refuses_by_name_what_it_cannot_honour() {
    using project = this.project({ 'a.test.js': PASSES });
    const refusals = {
      '{ test: { browser: { enabled: true } } }': 'test.browser.enabled',
      '{ test: { runner: "./own.js" } }': 'test.runner',
      '{ test: { execArgv: ["--expose-gc"] } }': 'test.execArgv',
      '{ plugins: [[{ name: "vite:vue", transform() {} }]] }': 'plugins: vite:vue',
      '{ plugins: [(await import("@vitejs/plugin-react")).default({ babel: { plugins: ["a"] } })] }':
        'plugins: react({ babel })',
      '{ plugins: [{ name: "codegen", buildStart() {} }] }': 'plugins: codegen',
      '{ define: { "a.b": 1 } }': 'define: a.b',
    };
    for (const [options, setting] of Object.entries(refusals)) {
      const { status, stderr } = await project.write(config(options)).run(['--compat', 'vitest']);
      isDeeply([status, /'(.*?)'\. /.exec(stderr)?.[1]], [2, setting]);
    }
    project.write(config('{ plugins: [{ name: "types", apply: "build", transform() {} }] }'));
    is((await project.run(['--compat', 'vitest'])).status, 0, 'a plug-in for builds is no obstacle');
    project.write({ 'package.json': '{ "scripts": { "test": "vitest --browser=chromium" } }' });
    like((await project.run(['--compat', 'vitest'])).stderr, /'test.browser.enabled'/);
    fs.rmSync(project.path('node_modules/vitest'));
    like((await project.run(['--compat', 'vitest'])).stderr, /npm install --save-dev vitest/);
  }
}
