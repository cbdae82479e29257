import { Requires, Tags, TestClass, is, like, unlike } from 'testsfor';
import { run, tap } from '../../support/running.js';
import { testClass } from '../../support/sources.js';

@Tags('slow')
export class TestsForTimeouts extends TestClass {
  static concurrency = 3;

  async test_every_error_is_shown_earliest_first() {
    const { output, log } = await run(
      testClass(
        'A',
        `@Timeout(50) async test_a() { fail('first'); this.test_signal.onabort = () => log(this.test_signal.reason.name); await sleep(300); ok(1) }
         test_teardown() { throw new Error('third') }`,
      ),
    );
    like(output, /first[^]*timed out after 50 ms[^]*third/);
    unlike(output, /after its test had ended/, 'what the abandoned body goes on to assert is no further failure');
    is(log, 'TimeoutError');
  }

  async test_hooks_and_loading_have_limits() {
    const never = 'new Promise(() => setInterval(() => {}, 1000))';
    const { tree, output, log } = await tap(
      {
        ...testClass(
          'A',
          `@Timeout(40) test_startup() { return ${never} } test_shutdown() { log('shutdown') } test_a() {}`,
        ),
        ...testClass('B', 'test_b() {}', `await ${never};`),
      },
      ['--timeout', '2000'],
    );
    like(tree, /^not ok t\/TestsFor\/B\.ts.*, not ok TestsForA {.*not ok test_a/);
    like(output, /timed out after 40 ms/);
    is(log, 'shutdown');
  }

  async test_slow_synchronous_work_fails_and_the_run_goes_on() {
    const { tree } = await tap(
      testClass(
        'A',
        `@Timeout(20) test_a() { ok(1); for (const end = Date.now() + 100; Date.now() < end;); } test_b() { ok(1) }`,
      ),
    );
    is(tree, 'not ok TestsForA { not ok test_a, ok test_b }');
  }

  async test_a_wrapper_is_not_charged_with_the_time_of_its_test() {
    const members = `@Around('test_each') async wrap(next) { await next() } @Timeout(0) async test_a() { await sleep(1500); ok(1) }`;
    is((await run(testClass('A', members), ['--timeout', '1000'])).status, 0);
  }

  async test_a_promise_that_can_never_settle() {
    const { tree, output } = await tap(
      testClass(
        'A',
        `test_a() { ok(1); return new Promise(() => {}) }
         async test_b() { await new Promise((done) => (AbortSignal.timeout(100).onabort = done)); ok(1) }`,
      ),
      ['--timeout', '0'],
    );
    is(tree, 'not ok TestsForA { not ok test_a, ok test_b }');
    like(output, /can never settle/);
  }

  async test_an_endless_loop_is_named_with_its_line() {
    const members = `test_before() { ok(1) }\n @Timeout(100) async test_a() {\n await sleep(1);\n for (;;);\n }`;
    const { status, stdout } = await run(testClass('A', members));
    is(status, 1);
    like(stdout, /FAIL TestsForA\.test_a[^]*synchronous loop[^]*A\.ts:4/);
    like(stdout, /^1 passed, 1 failed/m);
  }

  async test_endless_loops_elsewhere() {
    for (const [files, culprit] of [
      [testClass('A', 'test_a() {}', 'for (;;);'), /FAIL t\/TestsFor\/A\.ts/],
      [testClass('A', 'async test_a() { for (;;) await 1 }'), /FAIL TestsForA\.test_a/],
      [testClass('A', 'test_a() { ok(1); setTimeout(() => { for (;;); }, 20) }'), /FAIL TestsForA\.test_a/],
    ]) {
      const { status, stdout } = await run(files, ['--timeout', '1000']);
      is(status, 1);
      like(stdout, culprit);
    }
  }

  @Requires({ platform: 'linux' })
  async test_a_child_that_blocks_the_thread_is_killed() {
    const members = `@Timeout(100) test_a() { ok(1); execSync('sleep 600; true') } test_b() { ok(1) }`;
    const { tree } = await tap(testClass('A', members, `import { execSync } from 'node:child_process';`));
    is(tree, 'not ok TestsForA { not ok test_a, ok test_b }');
  }

  async test_a_debugger_lifts_the_limits() {
    const files = testClass('A', `@Timeout(10) async test_a() { await sleep(100); ok(1) }`);
    is((await run(files, [], { env: { NODE_OPTIONS: '--inspect=127.0.0.1:0' } })).status, 0);
  }
}
