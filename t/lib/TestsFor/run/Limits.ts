// The guarantees, and their limits, that no other class is about. docs/Guarantees.ts lists the tests of all of them.
import { Requires, Tags, TestClass, Timeout, is, like, unlike } from 'testsfor';
import { Project, treeOf } from '../../support/project.js';
import { run, tap } from '../../support/running.js';
import { source, testClass } from '../../support/sources.js';

@Tags('slow')
@Timeout(60_000)
export class TestsForLimits extends TestClass {
  // Most of them only wait.
  static concurrency = 4;

  async test_the_default_limits() {
    const { output } = await run(
      testClass(
        'A',
        `test_unrefd() { return new Promise((done) => setTimeout(done, 600_000).unref()) }
         test_slow() { return sleep(600_000, 0, { signal: this.test_signal }) }`,
      ),
    );
    like(
      output,
      /FAIL TestsForA\.test_unrefd\n.*can never settle[^]*FAIL TestsForA\.test_slow\n.*timed out after 10000 ms/,
    );
  }

  @Requires({ platform: 'linux' })
  async test_a_blocked_native_call_is_named() {
    const test = `test_startup() { execSync('mkfifo pipe') } @Timeout(100) test_a() { fs.readFileSync('pipe') }`;
    const { signal, stderr } = await run(
      testClass('A', test, `import fs from 'node:fs'; import { execSync } from 'node:child_process';`),
    );
    is(signal, 'SIGKILL');
    like(stderr, /TestsForA\.test_a is blocked in native code/);
  }

  async test_a_careless_test_fails() {
    const careless = {
      test_empty: '',
      test_plan: 'plan(2); ok(1)',
      test_falsy: 'ok(1); throw 0',
      test_caught: 'try { is(1, 2) } catch {}',
      test_assertion: 'ok(1); is(sleep(20), 1)',
      test_subtest: `ok(1); subtest('a', () => sleep(20).then(() => fail()))`,
    };
    const tests = Object.entries(careless).map(([name, body]) => `${name}() { ${body} }`);
    const { tree, status } = await tap({
      't/TestsFor/0.ts': 'throw 1',
      ...testClass('A', `${tests.join(' ')} test_z() { ok(1) }`),
    });
    const failed = Object.keys(careless).map((name) => `not ok ${name}`);
    like(tree, new RegExp(`^not ok t/TestsFor/0.ts.*, not ok TestsForA { ${failed.join(', ')}, ok test_z }$`));
    is(status, 1);
  }

  async test_plain_node_runs_no_class() {
    using project = new Project({
      'a.js': source(`export class TestsForA extends TestClass { test_a() { log('ran') } }`),
    });
    const { status, log } = await project.node(['a.js']);
    is(status, 0);
    is(log, '');
  }

  async test_the_search_for_other_files_is_bounded() {
    const stray = source('export class TestsForB extends TestClass { test_a() { ok(1) } }');
    const folders = Array.from({ length: 1000 }, (_, n) => [`src/${n}/.keep`, '']);
    const { output } = await run({
      ...testClass('A', 'test_a() { ok(1) }'),
      ...Object.fromEntries(folders),
      'src/near.test.ts': stray,
      'src/plain.ts': stray,
      'src/0/deep/far.test.ts': stray,
    });
    is(output.match(/\S+(?= is not a test file)/g).join(), 'src/near.test.ts');
  }

  async test_a_late_stub_of_emit_hides_a_deadlock() {
    const waits = 'async test_a() { await sleep(1); process.emit = () => false; await new Promise(() => {}) }';
    const { status, output } = await run(testClass('A', waits));
    is(status, 0);
    unlike(output, /passed/);
  }

  async test_a_nameless_class_may_be_missed() {
    const held = 'const held = { a: class extends TestClass { test_a() { fail() } } };';
    is((await run(testClass('A', 'test_a() { ok(1) }', held))).status, 0);
  }

  @Requires({ platform: ['linux', 'darwin'] })
  async test_a_killed_serial_run_has_no_summary() {
    const { signal, output } = await run(testClass('A', `test_a() { process.kill(process.pid, 'SIGKILL') }`));
    is(signal, 'SIGKILL');
    unlike(output, /passed/);
  }

  async test_work_that_is_left_waiting_never_runs() {
    const { status, output, log } = await run(testClass('A', `test_a() { ok(setTimeout(() => log('ran'), 600_000)) }`));
    is(status, 0);
    is(log, '');
    like(output, /Still open 1 s after the last test: 1 timer/);
  }

  async test_nothing_runs_after_an_endless_loop() {
    const tests = `@Timeout(100) test_a() { this.test_defer(() => log('deferred')); for (;;); } test_b() { log('next') }`;
    const { status, log } = await run(testClass('A', tests));
    is(status, 1);
    is(log, '');
  }

  async test_async_work_behind_an_unrefd_timer() {
    const { output } = await run(
      testClass(
        'A',
        `test_a() { ok(setInterval(() => calls.shift()?.(), 1).unref()) }
         test_b() { ok(1); return new Promise((done) => calls.push(() => later().then(done))) }`,
        'const calls = []; async function later() { await sleep(1); fail() }',
      ),
    );
    is(/FAIL TestsForA\.(\w+)/.exec(output)[1], parseInt(process.versions.node) < 24 ? 'test_b' : 'test_a');
  }

  async test_a_report_in_a_file_is_safe_from_threads() {
    const thread = `new Worker('require("fs").writeSync(1, "not ok 9")', { eval: true })`;
    using project = new Project(
      testClass(
        'A',
        `async test_a() { await new Promise((done) => ${thread}.on('exit', done)); ok(1) }`,
        `import { Worker } from 'node:worker_threads';`,
      ),
    );
    like((await project.run(['--reporter', 'tap=report.tap'])).stdout, /not ok 9/);
    is(treeOf(project.read('report.tap')), 'ok TestsForA { ok test_a }');
  }
}
