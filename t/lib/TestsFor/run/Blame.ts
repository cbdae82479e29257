import { Tags, TestClass, is, isnt, like } from 'testsfor';
import { BIN, Project } from '../../support/project.js';
import { run, tap } from '../../support/running.js';
import { testClass, testFile } from '../../support/sources.js';

// It calls back from a timer of its own, as a pool or a server does from its socket.
const POOL = `class Pool {
  calls = []; timer = setInterval(() => this.calls.splice(0, 1)[0]?.(), 5);
  query(callback) { this.calls.push(callback) } close() { clearInterval(this.timer) }
} const check = (n) => is(n, 1);`;

const asks = (code) => `return new Promise((done) => pool.query(() => { ${code}; done() }))`;

@Tags('slow')
export class TestsForBlame extends TestClass {
  async test_a_callback_belongs_to_the_test_that_it_is_written_in() {
    const tests = `test_passes() { ${asks('check(1)')} } test_fails() { ${asks('check(2)')} }
      test_throws() { ${asks('throw new Error()')} } test_skips() { ${asks(`this.test_skip('no')`)} }
      test_subtest() { subtest('a', () => subtest('b', () => { ${asks('check(1)')} })) } test_shutdown() { pool.close() }`;
    const { tree } = await tap({
      ...testClass('A', `test_startup() { pool = new Pool() } ${tests}`, `${POOL} let pool;`),
      ...testClass('B', `test_setup() { pool ??= new Pool() } ${tests}`, `${POOL} let pool;`),
      ...testFile(
        'C',
        `${POOL} const pool = new Pool();
         describe('c', () => { afterAll(() => pool.close()); it('passes', () => { ${asks('check(1)')} }) })`,
      ),
    });
    const results = '{ ok test_passes, not ok test_fails, not ok test_throws, skip test_skips, ok test_subtest }';
    is(tree, `not ok TestsForA ${results}, not ok TestsForB ${results}, ok c { ok passes }`);
  }

  async test_what_others_left_behind_is_not_claimed() {
    const waits = 'while (!globalThis.fired) await sleep(5); globalThis.fired = false; ok(1)';
    const stray = 'setTimeout(() => { globalThis.fired = true; fail() }, 30)';
    const { tree } = await tap({
      ...testClass('A', `test_startup() { ${stray} } async test_a() { ${waits} }`),
      ...testClass(
        'B',
        `static instances = { one: { first: true }, two: {} }; @Has() first;
         async test_a() { if (this.first) { ok(1); ${stray} } else { ${waits} } }`,
      ),
    });
    like(
      tree,
      /^not ok TestsForA { ok test_a, not ok fail\(\) }, ok TestsForB { ok one, ok two }, not ok TestsForB\[one\]/,
    );
  }

  async test_a_shared_fixture_that_skips_or_exits() {
    const { tree, log } = await tap(
      testClass(
        'A',
        `@Fixture() get db() { return this.test_skip('no db') } @Fixture() get app() { process.exit(0) }
         @Fixture() get kept() { this.test_defer(() => log('closed')); return sleep(5).then(() => this.test_defer(() => log('also'))) }
         async test_kept() { await this.kept; ok(1) }
         test_a() { this.db; fail() } test_b() { this.db; fail() } test_c() { ok(1); this.app }
         test_shutdown() { log('shutdown') }`,
      ),
    );
    like(tree, /^not ok TestsForA { ok test_kept, skip test_a, skip test_b, not ok test_c, /);
    is(log, 'shutdown also closed');
  }

  async test_a_microtask_that_throws_is_named_and_a_teardown_finishes() {
    const { tree, log } = await tap(
      testClass(
        'A',
        `test_a() { ok(1); setTimeout(thrower, 5) } test_b() { log('b'); ok(1) }
         async test_teardown() { await sleep(50); log('tidy') }`,
        `const thrower = () => queueMicrotask(() => { throw new Error() });`,
      ),
    );
    is(tree, 'not ok TestsForA { not ok test_a, ok test_b }');
    is(log, 'tidy b tidy');
  }

  async test_a_todo_may_fail_late() {
    const { tree, status } = await tap({
      ...testClass('A', `@Todo('later') test_a() { ok(1); setTimeout(() => fail(), 20) }`),
      ...testClass(
        'B',
        `@Todo('later') @Tests(1) a() { ok(1); setTimeout(() => fail(), 5) } test_teardown() { return sleep(50) }`,
      ),
    });
    is(tree, 'ok TestsForA { todo test_a }, ok TestsForB { todo a }');
    is(status, 0);
  }

  async test_a_test_may_emit_the_events_of_the_process() {
    const tries = (event) =>
      `async test_${event}() { process.on('${event}', () => ok(1)); process.emit('${event}', 0); process.emit('${event}', 0);
         process.removeAllListeners('${event}'); await sleep(1) }`;
    const events = ['exit', 'beforeExit', 'uncaughtException', 'unhandledRejection'];
    const real = `test_real() { ok(1); process.on('unhandledRejection', () => {}); Promise.reject(0) }`;
    const { tree } = await tap(testClass('A', `${events.map(tries).join(' ')} ${real}`));
    is(tree, `not ok TestsForA { ${events.map((event) => `ok test_${event}`).join(', ')}, not ok test_real }`);
  }

  async test_bail_starts_no_test_while_a_failure_waits_for_its_turn() {
    const tests = `static concurrency = 2; async test_slow() { await sleep(100); ok(1) } test_fails() { fail() }
      test_next() { log('next') }`;
    const { log, status } = await run(testClass('A', tests), ['--bail']);
    is(log, '');
    is(status, 1);
  }

  async test_a_reader_that_pauses_times_no_test_out() {
    const printer = `test_prints_late() { ok(1); setTimeout(() => console.log('text\\n'.repeat(100000)), 5) }`;
    using project = new Project(
      testClass('A', `${printer} @Timeout(2000) async test_b() { await sleep(50); await sleep(50); ok(1) }`),
    );
    const { child, done } = project.start(process.execPath, [BIN, '--reporter', 'tap']);
    child.stdout.once('data', () => {
      child.stdout.pause();
      setTimeout(() => child.stdout.resume(), 4000);
    });
    is((await done).status, 0);
  }

  async test_an_imported_exit_is_guarded_for_the_run_alone() {
    using project = new Project({
      ...testClass('A', `test_a() { globalThis.quit() } test_b() { ok(1) }`),
      'suite.js': `import { exit } from 'node:process'; import { runTests } from 'testsfor';
        globalThis.quit = () => exit(0); exit(40 + (await runTests({ reporter: process.argv[2] })).counts.methods);`,
    });
    for (const reporter of ['dot', 'tap']) is((await project.node(['suite.js', reporter])).status, 42, reporter);
  }

  async test_a_slow_reporter_is_not_a_loop() {
    const reporter = `export default () => ({ onEvent: ({ type }) => type === 'run:end' && new Promise((done) => setTimeout(done, 5000)) })`;
    const files = { ...testClass('A', '@Timeout(0) test_a() { ok(1) }'), 'slow.js': reporter };
    is((await run(files, ['--reporter', './slow.js', '--timeout', '2500'])).status, 0);
  }

  async test_only_a_runner_script_itself_can_clear_its_status() {
    const statusWith = async (inTest, inScript = '') => {
      using project = new Project({
        ...testClass('A', `test_a() { fail(); ${inTest} }`),
        'suite.js': `import { runTests } from 'testsfor'; await runTests(); globalThis.over = true; ${inScript}`,
      });
      return (await project.node(['suite.js'])).status;
    };
    is(await statusWith(`process.on('exit', () => process.exit(0))`), 1);
    is(await statusWith(`setInterval(() => globalThis.over && process.exit(0), 5)`), 1);
    is(await statusWith('', 'process.exit(0)'), 0);
  }

  async test_what_a_synchronous_test_sets_off_is_its_own() {
    const { tree } = await tap(
      testClass(
        'A',
        `test_a() { ok(1) } test_b() { ok(1); Promise.reject(new Error('lost')) } test_c() { ok(1) }
         test_d() { ok(1); process.nextTick(() => fail()) } test_e() { ok(1) }`,
      ),
    );
    is(tree, 'not ok TestsForA { ok test_a, not ok test_b, ok test_c, not ok test_d, ok test_e }');
  }

  async test_a_synchronous_test_rejects_a_promise_of_its_file() {
    const tests = `test_a() { ok(1) } test_b() { ok(1); reject(new Error('lost')) } test_c() { ok(1) }`;
    const { tree } = await tap(testClass('A', tests, 'let reject; new Promise((_, no) => (reject = no));'));
    if (parseInt(process.versions.node) >= 24) is(tree, 'not ok TestsForA { ok test_a, not ok test_b, ok test_c }');
    else like(tree, /^ok TestsForA \{ ok test_a, ok test_b, ok test_c \}, not ok t\/TestsFor\/A\.ts/);
  }

  async test_a_file_that_vanishes_before_it_loads() {
    const { status, output } = await run({
      ...testClass('A', 'test_a() { ok(1) }', `import fs from 'node:fs'; fs.rmSync('t/TestsFor/B.ts');`),
      ...testClass('B', 'test_b() { ok(1) }'),
    });
    isnt(status, 0);
    like(output, /B\.ts/);
  }

  async test_a_callback_keeps_what_it_rethrows_or_starts() {
    const helpers = `${POOL} let pool; const descend = (n) => { if (n === 0) throw new Error(); descend(n - 1) };
      const later = async (n) => { await sleep(1); await sleep(1); is(n, 1) };
      function must(error) { if (error) throw error }
      const failing = (callback) => pool.query(() => callback(new Error()));`;
    const tests = `test_opens() { ok((pool = new Pool())) }
      test_rethrows() { return new Promise(() => failing((error) => { if (error) throw error })) }
      test_helper() { return new Promise(() => failing(must)) }
      test_text() { ${asks(`throw 'text'`)} }
      test_deep() { ${asks('descend(50)')} }
      test_async() { return new Promise((done) => pool.query(() => later(2).then(done))) }
      @Tests(1) counts() { return new Promise((done) => pool.query(() => later(1).then(done))) }
      test_shutdown() { pool.close() }`;
    const { tree } = await tap(testClass('A', tests, helpers));
    is(
      tree,
      'not ok TestsForA { ok test_opens, not ok test_rethrows, not ok test_helper, not ok test_text, not ok test_deep, not ok test_async, ok counts }',
    );
  }

  async test_a_leaked_interval_stays_with_its_test_and_the_doubt_is_told() {
    const { output } = await run(
      testClass(
        'A',
        `test_a() { ok(poll()) }
         async test_b() { isOn = true; [].forEach((error) => { throw error }); while (isOn) await sleep(1); ok(1) }`,
        `let isOn; const poll = () => { const timer = setInterval(() => { if (!isOn) return; isOn = false; clearInterval(timer); throw new Error() }, 1); return timer };`,
      ),
    );
    like(output, /FAIL TestsForA\.test_a[^]*but TestsForA\.test_b may have caused it[^]*1 passed, 1 failed/);
  }

  async test_a_callback_that_could_rethrow_does_not_claim_a_stray_error() {
    const strays = ['assert.equal(1, 2)', 'null.length', `fs.readFileSync('none')`];
    const tests = strays.map(
      (stray, n) => `test_a${n}() { ok(setTimeout(() => { hasFired = true; ${stray} }, 20)); hasFired = false }
        async test_b${n}() { [].forEach((error) => { throw error }); while (!hasFired) await sleep(1); ok(1) }`,
    );
    const preamble = `import assert from 'node:assert'; import fs from 'node:fs'; let hasFired;`;
    const { output } = await run(testClass('A', tests.join(' '), preamble));
    is(output.match(/(?<=FAIL TestsForA\.)\w+/g).join(), 'test_a0,test_a1,test_a2');
  }

  async test_a_description_that_is_not_text_gets_one_warning() {
    const { status, output } = await run(testClass('A', 'test_a() { for (const total of [5, 6]) ok(total, 3) }'));
    is(status, 0);
    is(output.match(/ok\(total, 3\) takes 3 as its description/g).length, 1);
  }

  async test_an_error_event_with_no_listener_is_no_rethrow() {
    const { output } = await run(
      testClass(
        'A',
        `test_a() { started.then(() => fs.createReadStream('none').on(errorMonitor, () => (hasFired = true))); ok(1) }
         async test_b() { [].forEach((error) => { throw error }); start(); while (!hasFired) await sleep(1); ok(1) }`,
        `import { errorMonitor } from 'node:events'; import fs from 'node:fs'; let hasFired, start; const started = new Promise((done) => (start = done));`,
      ),
    );
    is(output.match(/(?<=FAIL TestsForA\.)\w+/g).join(), 'test_a');
  }
}
