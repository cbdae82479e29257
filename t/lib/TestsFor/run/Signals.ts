import { Requires, Tags, TestClass, is, like } from 'testsfor';
import { BIN, Project } from '../../support/project.js';
import { logged, run } from '../../support/running.js';
import { testClass } from '../../support/sources.js';

const WAIT = `log('waiting'); await sleep(60_000)`;

@Requires({ platform: ['linux', 'darwin'] })
@Tags('slow')
export class TestsForSignals extends TestClass {
  async test_an_interrupt_cleans_up_and_reports() {
    using project = new Project({
      ...testClass(
        'A',
        `test_first() { ok(1) } test_shutdown() { log('shutdown') }
         async test_a() { this.test_signal.onabort = () => log('aborted'); this.test_defer(() => log('deferred')); ${WAIT} }
         test_never() { log('never') }`,
      ),
      'setup.js': `import fs from 'node:fs'; export default () => () => fs.appendFileSync('log', 'global')`,
    });
    for (const [signal, expected] of [
      ['SIGINT', 130],
      ['SIGTERM', 143],
      ['SIGHUP', 129],
    ]) {
      const { child, done } = project.start(process.execPath, [BIN, '--global-setup', 'setup.js']);
      await logged(project, 'waiting');
      child.kill(signal);
      const { status, stdout, log } = await done;
      is(status, expected);
      is(log, 'waiting aborted deferred shutdown global');
      like(stdout, /^1 passed, 1 failed/m);
    }
  }

  async test_a_second_interrupt_does_not_wait() {
    using project = new Project(
      testClass(
        'A',
        `async test_a() { ${WAIT} } async test_teardown() { await sleep(200); log('cleaning'); await sleep(60_000) }`,
      ),
    );
    const { child, done } = project.start(process.execPath, [BIN, '--timeout', '0']);
    await logged(project, 'waiting');
    child.kill('SIGINT');
    await logged(project, 'cleaning');
    child.kill('SIGINT');
    is((await done).status, 130);
  }

  async test_an_interrupt_while_loading() {
    const { status } = await run(
      testClass('A', 'test_a() { ok(1) }', `process.kill(process.pid, 'SIGINT'); await sleep(60_000);`),
    );
    is(status, 130);
  }

  async test_an_interrupt_in_the_last_test_is_not_lost() {
    is((await run(testClass('A', `test_a() { ok(1); process.kill(process.pid, 'SIGINT') }`))).status, 130);
  }

  async test_an_emitted_signal_is_the_tests_own() {
    is(
      (await run(testClass('A', `test_a() { process.once('SIGINT', () => pass()); process.emit('SIGINT', 'SIGINT') }`)))
        .status,
      0,
    );
  }

  async test_a_closed_pipe_ends_the_run_quietly() {
    const members = (n) =>
      `async test_a() { await sleep(200); log('${n}'); ok(1) } test_shutdown() { log('shutdown') }`;
    using project = new Project(
      Object.assign({}, ...Array.from({ length: 50 }, (_, n) => testClass(`A${10 + n}`, members(n)))),
    );
    const { child, done } = project.start(process.execPath, [BIN, '--reporter', 'tap']);
    child.stdout.once('data', () => child.stdout.destroy());
    const { status, stderr, log } = await done;
    is(status, 141);
    is(stderr, '');
    like(log, /(?<!49) shutdown$/);
  }

  async test_an_interrupt_stops_synchronous_tests() {
    const tests = `test_a() { ok(1) } test_b() { ok(1); process.kill(process.pid, 'SIGINT') } test_c() { ok(1); log('ran') }`;
    const { status, log } = await run(testClass('A', tests));
    is(status, 130);
    is(log, '');
  }
}
