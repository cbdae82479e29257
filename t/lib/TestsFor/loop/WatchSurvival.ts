import { is, like, ok, Requires, Tags, TestClass, Timeout } from 'testsfor';
import { isAlive, until } from '../../support/processes.js';
import { Project } from '../../support/project.js';
import { testClass } from '../../support/sources.js';
import { Watching } from '../../support/watching.js';

const test = (body, preamble = '') => testClass('A', `async test_it() { ${body} }`, preamble);
const GREEN = /1 passed, 0 failed/;
const SPAWN = `import { spawn } from 'node:child_process';`;
const LEAVES_A_CHILD = `log(process.pid); log(spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)']).pid);`;

@Timeout(60_000)
@Tags('slow')
export class TestsForWatchSurvival extends TestClass {
  async test_outlasts_what_ends_a_run() {
    const watch = new Watching(this, new Project(test('ok(1)')), ['--timeout', '500']);
    await watch.next();
    like((await watch.save(test('ok(1 +'))).stdout, /does not compile/);
    like((await watch.save(test('for (;;);'))).stdout, /synchronous loop/);
    like(
      (await watch.save(test(`process.kill(process.pid, 'SIGKILL'); await sleep(400)`))).stdout,
      /The run .* before it was done/,
    );
    like(
      (await watch.save(test('globalThis.dirty = process.env.DIRTY = 1; setInterval(() => {}, 10); ok(1)'))).stdout,
      GREEN,
    );
    like((await watch.save(test('ok(!globalThis.dirty && !process.env.DIRTY && !process.send)'))).stdout, GREEN);
  }

  async test_outlasts_a_broken_configuration() {
    const watch = new Watching(
      this,
      new Project({ ...test('ok(1)'), 'testsfor.config.ts': 'export default { tagz: 1 };' }),
    );
    like((await watch.next()).stderr, /unknown key 'tagz'/);
    like(
      (await watch.save({ 'testsfor.config.ts': `export { default } from './later.js';` })).stderr,
      /Cannot find module/,
    );
    like((await watch.save({ 'later.ts': 'export default {};' })).stdout, GREEN);
    like((await watch.save({ 'tsconfig.json': '{ "a": ' })).output, /not valid JSON/);
    like((await watch.save({ 'tsconfig.json': '{}' })).stdout, GREEN);
  }

  async test_waits_for_a_first_test() {
    const watch = new Watching(this, new Project());
    like((await watch.next()).stderr, /No tests found/);
    like((await watch.save(test('ok(1)'))).stdout, GREEN);
  }

  async test_a_key_ends_a_run_that_has_no_time_limit() {
    const watch = new Watching(this, new Project(test(`log('stuck'); for (;;);`)), ['--timeout', '0']);
    await watch.logs(/stuck/);
    watch.project.write(test('ok(1)'));
    like((await watch.press('a')).stdout, GREEN);
  }

  @Requires({ platform: ['linux', 'darwin'] })
  async test_ends_the_processes_that_a_run_leaves() {
    const watch = new Watching(this, new Project(test(`${LEAVES_A_CHILD} ok(1)`, SPAWN)));
    const pids = (await watch.next()).log.split(' ').map(Number);
    is(pids.length, 2);
    ok(await until(() => !pids.some(isAlive), this.test_signal));
  }

  @Requires({ platform: ['linux', 'darwin'] })
  async test_leaves_no_child_however_it_ends() {
    for (const [how, expected] of [
      ['q', 0],
      ['\x03', 130],
      ['SIGTERM', 143],
      ['SIGKILL', null],
    ]) {
      const watch = new Watching(this, new Project(test(`${LEAVES_A_CHILD} for (;;);`, SPAWN)), ['--timeout', '0']);
      const pids = (await watch.logs(/(\d+) (\d+) /)).slice(1).map(Number);
      if (how.startsWith('SIG')) watch.child.kill(how);
      else watch.child.stdin.write(how);
      is((await watch.done).status, expected, JSON.stringify(how));
      await until(() => !pids.some(isAlive), this.test_signal);
    }
  }

  async test_the_spare_process_goes_with_a_killed_watcher() {
    const watch = new Watching(this, new Project(test('ok(1)')));
    await watch.next();
    watch.child.kill('SIGKILL');
    // The spare shares the watcher's output, which closes only when both have gone.
    is((await watch.done).signal, 'SIGKILL');
  }
}
