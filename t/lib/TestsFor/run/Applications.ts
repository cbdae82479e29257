import { Tags, TestClass, is, like, ok, unlike } from 'testsfor';
import { HAS_MOCK_FS } from '../../support/faults.js';
import { Project } from '../../support/project.js';
import { run, tap } from '../../support/running.js';
import { source, testClass, testFile } from '../../support/sources.js';

const THROWS = `test_throws() { return new Promise(() => setTimeout(() => { throw new Error('mine') })) }`;
const REJECTS = `async test_rejects() { Promise.reject(new Error('mine')); await sleep(5); ok(1) }`;
const NEXT = 'async test_next() { await sleep(20); ok(1) }';
const BOTH_FAIL = '{ not ok test_throws, not ok test_rejects, ok test_next }';

const onErrors = (listener) =>
  `for (const event of ['uncaughtException', 'unhandledRejection', 'uncaughtExceptionMonitor']) process.prependListener(event, ${listener});`;

/** What an application does to the process when it is imported. */
const HANDLERS = {
  exits: onErrors('() => process.exit(1)'),
  'exits later': onErrors('() => setTimeout(() => process.exit(1), 1)'),
  rethrows: onErrors('(error) => { throw error }'),
  throws: onErrors(`() => { throw new Error('another') }`),
  rejects: onErrors('async (error) => { throw error }'),
  'rethrows later': onErrors('(error) => process.nextTick(() => { throw error })'),
  'fails to log': onErrors(`() => void Promise.reject(new Error('no logger'))`),
  'kills itself': onErrors('() => process.kill(process.pid)'),
  'kills itself later': onErrors(`async () => { await 0; process.kill(process.pid, 'SIGKILL') }`),
  captures: 'process.setUncaughtExceptionCaptureCallback(() => process.exit(1));',
  'takes over': `for (const one of process.listeners('uncaughtException')) process.off('uncaughtException', one); ${onErrors('() => {}')}`,
};

@Tags('slow')
export class TestsForApplications extends TestClass {
  async test_its_handlers_of_uncaught_errors_neither_end_the_run_nor_hide_a_failure() {
    for (const [name, handler] of Object.entries(HANDLERS)) {
      const { tree, status } = await tap(testClass('A', `${THROWS} ${REJECTS} ${NEXT}`, handler));
      like(tree, new RegExp(`^not ok TestsForA ${BOTH_FAIL}(, not ok TestsForA.test_(throws|rejects).*)?$`), name);
      is(status, 1, name);
    }
  }

  async test_a_test_may_handle_its_own_uncaught_exception_and_no_later_one() {
    const raise = 'setTimeout(() => { throw new Error() })';
    const { tree } = await tap(
      testClass(
        'A',
        `async test_captures() { ok(await new Promise((done) => { process.setUncaughtExceptionCaptureCallback(done); ${raise} })) }
         async test_captures_again() { ok(await new Promise((done) => { process.setUncaughtExceptionCaptureCallback(done); ${raise} })) }
         async test_listens() {
           process.off('uncaughtException', process.listeners('uncaughtException')[0]);
           ok(await new Promise((done) => { process.on('uncaughtException', done); ${raise} }));
         }
         async test_domain() {
           const domain = (await import('node:domain')).create();
           ok(await new Promise((done) => domain.on('error', done).run(() => ${raise})));
         } ${THROWS}`,
      ),
    );
    const passing = ['captures', 'captures_again', 'listens', 'domain'].map((name) => `ok test_${name}`).join(', ');
    is(tree, `not ok TestsForA { ${passing}, not ok test_throws }`);
  }

  async test_a_domain_that_is_never_left_takes_no_later_error() {
    const enter = `domain.create().on('error', () => {}).enter();`;
    const throws = `async test_throws() { await new Promise((done) => setTimeout(() => { setTimeout(done); throw new Error() })); ok(1) }`;
    const head = `import domain from 'node:domain';`;
    const byTest = await tap(testClass('A', `async test_enters() { ${enter} ok(1) } ${throws}`, head));
    is(byTest.tree, 'not ok TestsForA { ok test_enters, not ok test_throws }');
    is((await tap(testClass('A', throws, head + enter))).tree, 'not ok TestsForA { not ok test_throws }');
  }

  async test_a_signal_that_it_sends_itself_goes_to_its_own_listener() {
    const sends = (listener) => `const heard = new Promise((done) => process.once('SIGTERM', ${listener}));
      process.kill(process.pid, 'SIGTERM'); is(await heard, 'SIGTERM')`;
    const tests = `async test_hears() { ${sends('done')} } async test_exits() { ${sends('() => process.exit(0)')} } ${NEXT}`;
    const { tree, status } = await tap(testClass('A', tests));
    is(tree, 'not ok TestsForA { ok test_hears, not ok test_exits, ok test_next }');
    is(status, 1);
  }

  async test_a_signal_with_no_listener_fails_its_sender() {
    const sends = (signal) => `process.kill(process.pid, ${signal}); ok(1)`;
    const tests = `test_named() { ${sends(`'SIGUSR2'`)} } test_numbered() { ${sends(14)} } test_harmless() { ${sends(`'SIGWINCH'`)} }`;
    const { tree } = await tap(testClass('A', `${tests} ${NEXT}`));
    is(tree, 'not ok TestsForA { not ok test_named, not ok test_numbered, ok test_harmless, ok test_next }');
  }

  async test_a_stub_of_emit_hides_nothing() {
    const stubs = 'test_stubs() { process.emit = () => false; ok(1) }';
    const cases = {
      'test_a() { fail() }': 'not ok test_a',
      'test_a() { return new Promise(() => {}) }': 'not ok test_a',
      [`${THROWS} ${REJECTS}`]: 'not ok test_throws, not ok test_rejects',
    };
    for (const [tests, expected] of Object.entries(cases)) {
      const { tree, status } = await tap(testClass('A', `${stubs} ${tests}`));
      is(tree, `not ok TestsForA { ok test_stubs, ${expected} }`);
      is(status, 1);
    }
  }

  async test_a_stub_of_emit_still_works() {
    using project = new Project(
      testClass(
        'A',
        `async test_a() {
           const { emit } = process; sinon.stub(process, 'emit'); await sleep(1);
           process.emit('uncaughtException', new Error()); ok(process.emit.calledOnce);
           process.emit.restore(); is(process.emit, emit);
         }`,
        `import sinon from 'sinon';`,
      ),
    ).link('sinon');
    const { status, output } = await project.run();
    is(status, 0, output);
  }

  async test_an_inherited_test_may_emit_an_error_to_its_listener() {
    const emits = `process.once('uncaughtException', () => ok(1)); process.emit('uncaughtException', new Error())`;
    const { tree } = await tap({
      't/base.ts': source(`export class Base extends TestClass { test_a() { ${emits} } }`),
      ...testFile('A', `import { Base } from '../base.js'; export class TestsForA extends Base {}`),
    });
    is(tree, 'ok TestsForA { ok test_a }');
  }

  async test_an_exit_from_before_exit_fails_once() {
    const { status, output } = await run(testClass('A', NEXT, `process.on('beforeExit', () => process.exit(0));`));
    is(status, 1);
    is(output.match(/✗ process\.exit\(0\) was called/g).length, 1);
    unlike(output, /Warning/);
  }

  async test_it_cannot_close_the_output() {
    const files = testClass(
      'A',
      `async test_a() { for (const to of [process.stdout, process.stderr, process.stdout]) await pipeline(Readable.from(['piped ']), to); fail() }
       async test_b() { await new Promise((done) => process.stdout.end('ended', done)); process.stdout.destroy(); fail() }
       async test_c() { fs.closeSync(1); await new Promise((done) => fs.createWriteStream('', { fd: 1 }).end().on('close', done)); ok(1) }`,
      `import fs from 'node:fs'; import { Readable } from 'node:stream'; import { pipeline } from 'node:stream/promises';`,
    );
    like((await run(files)).stdout, /piped[^]*ended[^]*1 passed, 2 failed/);
  }

  async test_mock_fs_hides_nothing_from_the_harness() {
    // Where mock-fs does not load, it can do no harm.
    if (!HAS_MOCK_FS) return void ok(1);
    using project = new Project({
      'late.ts': 'export const n: number = 1;',
      ...testClass(
        'A',
        `async test_a() { mockFs({ 'a.txt': 'mocked' }); is((await import('../../late.js')).n, 1); ok(fs.existsSync('a.txt'));
           isDeeply({ a: 'one\\ntwo' }, { a: 'one\\nthree' }) }
         test_b() { ok(fs.existsSync('late.ts')); mockFs({ 'b.txt': '' }); new Promise((done) => (this.go = done)).then(() => is('late', 1)) }
         async test_c() { this.go(); await sleep(1); ok(fs.existsSync('b.txt')) }`,
        `import fs from 'node:fs'; import mockFs from 'mock-fs';`,
      ),
      ...testClass('B', `test_a() { ok(fs.existsSync('late.ts')) }`, `import fs from 'node:fs';`),
    }).link('mock-fs');
    for (const mode of [['--no-cache'], ['--jobs', '2']]) {
      const { stdout } = await project.run([...mode, '--reporter', 'pretty', '--reporter', 'html=report.html']);
      like(stdout, /FAIL TestsForA\.test_a\n[^]*at t\/TestsFor\/A\.ts:2:[^]*> 2 \| +isDeeply/);
      like(stdout, /expected 1, got 'late'[^]*2 passed, 2 failed/);
      unlike(stdout, /existsSync\(.*\)\)\n +expected a truthy/);
      like(project.read('report.html'), /TestsForB/);
    }
  }
}
