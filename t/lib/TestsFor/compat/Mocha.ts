import { Has, Tags, TestClass, is, isDeeply, like } from 'testsfor';
import { projectWithRunners, RELEASES, runCompat, sameVerdicts } from '../../support/compat/differential.js';

const SUITE = {
  '.mocharc.yml': `spec: spec/**/*.js\nignore: [spec/old.js]\nfile: [first.js]\nrequire: [./hooks.js]\ntimeout: 100\nfgrep: unwanted\ninvert: true`,
  'first.js': `globalThis.expect = require('chai').expect; globalThis.seen = []; before(function () { this.root = 1; seen.push('before') });`,
  'hooks.js': `exports.mochaGlobalSetup = () => { process.env.UP = 'up' };
    exports.mochaHooks = async () => ({ beforeEach() { globalThis.title = this.currentTest.title }, afterAll() { require('fs').appendFileSync(process.env.LOG_FILE, 'after ') } });`,
  'spec/old.js': `throw new Error('ignored');`,
  'spec/a.js': `context('a', function () {
      before(function () { this.n = 1 });
      describe('inner', () => { it('comes after the tests around it', function () { expect([this.n, this.root, seen]).to.eql([1, 1, ['before', 'outer']]) }) });
      it('had the root hooks', function () { seen.push('outer'); expect([title, process.env.UP, last]).to.eql([this.test.title, 'up', true]) });
      specify('only has not to throw', () => 1); it('is unwanted', () => {});
      it('skips with no body'); it('skips', function () { this.skip() }); it('skips later', function (done) { this.skip() }); xit('skips by name', () => {});
      it('skips after waiting', async function () { await 0; this.skip() });
      it('fails slowly', (done) => { setTimeout(done, 400) });
      it('takes more time', function (done) { this.timeout('9s'); setTimeout(done, 200) });
      it('is given more time', (done) => { setTimeout(done, 200) }).timeout(0);
      it('fails by calling back', (done) => done('no')); it('fails by rejecting', () => Promise.reject());
      it('fails with done and a promise', async (done) => { await 0; done() });
      it('fails by an uncaught error', (done) => { setImmediate(() => { throw new Error('no') }) });
      let tries = 0; it('passes on a retry', function () { this.retries(2); expect(++tries).to.equal(3) });
    });`,
  'spec/b.js': `beforeEach(() => { globalThis.last = true });
    describe('before', () => { before(function () { this.skip() }); it('skips', () => {}); describe('in', () => { it('skips', () => {}) }) });
    describe('async', () => { before(async function () { await 0; this.skip() }); it('skips', () => {}) });
    describe('each', () => { beforeEach(function () { if (this.currentTest.title === 'skips') this.skip() }); it('skips', () => {}); it('goes on', () => {}) });
    describe('state', () => { const states = []; afterEach(function () { states.push(this.currentTest.state) });
      it('fails', () => { throw new Error('no') }); it('passes', () => {}); it('is known to hooks', () => expect(states).to.eql(['failed', 'passed'])) });`,
};

@Tags('slow')
export class TestsForMocha extends TestClass {
  static instances = RELEASES;
  @Has({ required: true }) release;

  async test_gives_the_verdicts_of_mocha() {
    using project = projectWithRunners(this, this.release, SUITE);
    const { verdicts, log } = await sameVerdicts(project, 'mocha', { count: 24 });
    is(log, 'after', 'a root hook runs once');
    isDeeply((await runCompat(project, 'mocha', ['--jobs', '2'])).verdicts, verdicts, 'workers have every root hook');
  }

  async test_applies_only_across_files_in_any_interface() {
    using project = projectWithRunners(this, this.release, {
      'package.json': '{ "scripts": { "test": "SHOP=1 mocha --ui tdd --no-forbid-only \'unit/*.mjs\'" } }',
      'unit/a.mjs': `suite('a', () => { test('is left out', () => {}) });`,
      'unit/b.mjs': `await 0; suite('b', () => { test.only('runs', () => process.env.SHOP.length); test('is left out', () => {}) });`,
    });
    isDeeply((await runCompat(project, 'mocha')).verdicts, ['passed unit/b.mjs: b runs']);
  }

  async test_runs_the_hooks_of_pending_tests_and_can_forbid_a_skip_in_one() {
    using project = projectWithRunners(this, this.release, {
      'test/a.js': `describe('a', () => { after(() => { throw new Error('in after') }); it('is pending') });`,
    });
    const idle = await runCompat(project, 'mocha');
    is(idle.status, 1);
    like(idle.stdout, /in after/);
    project.write({
      '.mocharc.json': '{ "forbid-pending": true }',
      'test/a.js': `describe('a', () => { before(function () { this.skip() }); it('fails', () => {}) });`,
    });
    await sameVerdicts(project, 'mocha', { count: 1 });
  }

  async test_checks_for_leaks() {
    using project = projectWithRunners(this, this.release, {
      '.mocharc.json': '{ "check-leaks": true, "global": ["app*"] }',
      'test/a.js': `globalThis.early = 1; it('is allowed', () => { globalThis.apple = 1 }); it('leaks', () => { globalThis.pear = 1 }); it('is next', () => {});`,
    });
    const { verdicts } = await runCompat(project, 'mocha');
    isDeeply(verdicts, ['failed test/a.js: leaks', 'passed test/a.js: is allowed', 'passed test/a.js: is next']);
  }

  async test_passes_nothing_after_a_hook_has_failed() {
    using project = projectWithRunners(this, this.release, {
      'test/a.js': `describe('broken', () => { throw new Error('while declaring') });`,
      'test/b.js': `let n = 0; describe('b', () => { beforeEach(() => { if (n++ === 0) throw new Error('once') }); it('1', () => {}); it('2', () => {}) });
        describe('c', () => { it('3', () => {}) });
        describe('d', () => { before(() => { describe('late', () => { it('5', () => {}) }) }); it('4', () => {}) });`,
      'test/helper.js': '',
    });
    const { verdicts, stdout } = await runCompat(project, 'mocha');
    isDeeply(verdicts, [
      'failed test/a.js:',
      'failed test/b.js: b 1',
      'failed test/b.js: b 2',
      'failed test/b.js: d 4',
      'passed test/b.js: c 3',
    ]);
    like(stdout, /does not support adding a test or a suite while tests run[^]* 0 skipped/);
    like(stdout, /It did not run, because a hook of 'b' failed/);
  }
}

@Tags('slow')
export class TestsForTestdeck extends TestClass {
  async test_runs_its_classes() {
    using project = projectWithRunners(this, 'newest', {
      '.mocharc.json': '{ "require": "ts-node/register/transpile-only", "extension": ["ts"] }',
      'tsconfig.json':
        '{ "compilerOptions": { "experimentalDecorators": true, "target": "es2020", "module": "commonjs" } }',
      'test/helpers.ts': `declare function __decorate(decorators: Function[], target: object): unknown; const mark = (_: object) => {};
        @mark class A {} it("calls tsc's helpers", () => { __decorate([mark], A) });`,
      'test/a.ts': `import { params, skip, suite, test, timeout } from '@testdeck/mocha'; import { expect } from 'chai';
        @suite class Sums { n = 0; before() { this.n++ }
          @test adds() { expect(this.n).to.equal(1) } @test fails() { expect(this.n).to.equal(2) } @test @skip skips() {}
          @test @timeout(10) 'fails slowly'(done) { setTimeout(done, 300) } @params({ a: 1 }, 'one') has({ a }) { expect(a).to.equal(1) } }`,
    });
    await sameVerdicts(project, 'mocha', { count: 6 });
  }
}
