import { is, like, pass, Requires, Tags, TestClass } from 'testsfor';
import { isAlive, until } from '../../../support/processes.js';
import { BIN, Project } from '../../../support/project.js';
import { source, testClass } from '../../../support/sources.js';
import { classes, LOGGED } from '../../../support/workers.js';

const NEVER = testClass('C', `test_a() { log('never'); ok(1) }`);
const SETUP = { 'up.ts': source(`export default () => () => log('down')`) };
const POSIX = { platform: ['linux', 'darwin'] };

async function stoppedBy(culprit, args) {
  const waits = `async test_a() { log('began'); await logged('stopped'); await sleep(500); ok(1) } test_b() { log('never'); ok(1) }`;
  using project = new Project({
    ...testClass('A', `${waits} test_shutdown() { log('cleaned') }`, LOGGED),
    ...testClass(
      'B',
      `async test_a() { await logged('began'); ${culprit} } test_shutdown() { log('stopped') }`,
      LOGGED,
    ),
    ...NEVER,
  });
  const run = await project.run(['--jobs', '2', ...args]);
  is(run.log, 'began stopped cleaned');
  is(run.status, 1);
  return run.stdout;
}

@Tags('slow')
export class TestsForStoppingWorkers extends TestClass {
  /** Starts a run, and gives it once both of its workers are in `body`. */
  async running(body, shutdown = `log('cleaned')`) {
    const members = `async test_a() { log(process.pid); ${body} } async test_shutdown() { ${shutdown} }`;
    const project = new Project({ ...classes('AB', () => members), ...NEVER, ...SETUP });
    const run = project.start(process.execPath, [BIN, '--jobs', '2', '--timeout', '0', '--global-setup', 'up.ts']);
    const pids = () => (project.read('log').match(/\d+/g) ?? []).map(Number);
    this.test_defer(() => {
      run.child.kill('SIGKILL');
      for (const pid of pids().filter(isAlive)) process.kill(pid, 'SIGKILL');
      project[Symbol.dispose]();
    });
    await until(() => pids().length === 2, this.test_signal);
    return { ...run, project, workers: pids() };
  }

  async test_bail() {
    like(await stoppedBy(`fail()`, ['--bail']), /TestsForB.test_a failed/);
  }

  async test_bail_out() {
    like(await stoppedBy(`bailOut('no database')`, []), /no database/);
  }

  @Requires(POSIX)
  async test_ctrl_c_for_the_parent_alone_or_the_whole_group() {
    for (const isGroup of [false, true]) {
      const { child, workers, done } = await this.running(`await sleep(60_000)`);
      for (const pid of [child.pid, ...(isGroup ? workers : [])]) process.kill(pid, 'SIGINT');
      const run = await done;
      is(run.status, 130);
      like(run.log, /^\d+ \d+ cleaned cleaned down$/);
      like(run.stdout, /^0 passed, 2 failed/m);
    }
  }

  @Requires(POSIX)
  async test_a_second_ctrl_c_does_not_wait() {
    const { child, workers, done } = await this.running(`for (;;);`);
    const timer = setInterval(() => child.kill('SIGINT'), 300);
    const run = await done.finally(() => clearInterval(timer));
    is(run.status, 130);
    like(run.stdout, /TestsForB.test_a/);
    await until(() => !workers.some(isAlive), this.test_signal);
  }

  @Requires(POSIX)
  async test_orphans_clean_up_and_end() {
    const { child, done } = await this.running(`await sleep(60_000)`);
    child.kill('SIGKILL');
    like((await done).log, /^\d+ \d+ cleaned cleaned$/);
  }

  async test_orphans_end_even_while_they_spin() {
    const { child, workers } = await this.running(`for (;;);`);
    child.kill('SIGKILL');
    await until(() => !workers.some(isAlive), this.test_signal);
    pass('both have gone');
  }
}
