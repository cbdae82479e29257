import { setTimeout as sleep } from 'node:timers/promises';
import { dieOnFail, forkTest, is, like, ok, Requires, tapTest, Tags, TestClass } from 'testsfor';
import { outcome } from '../../support/outcome.js';
import { isAlive } from '../../support/processes.js';
import { BIN, Project } from '../../support/project.js';
import { source, testClass } from '../../support/sources.js';

async function forked(body, options) {
  using project = new Project({ 'child.ts': source(body) });
  return await outcome(() => forkTest('child', project.path('child.ts'), options));
}

function printing(tap, more = '') {
  return outcome(() => tapTest('child', process.execPath, ['-e', `console.log(${JSON.stringify(tap)}); ${more}`]));
}

async function haveEnded(log) {
  const pids = log.trim().split(' ').map(Number);
  for (let tries = 0; tries < 100 && pids.some(isAlive); tries++) await sleep(50);
  return pids.length === 2 && !pids.some(isAlive);
}

const FAMILY = source(`import { spawn } from 'node:child_process';
  ok(1, 'started'); console.error('warming up'); process.on('SIGTERM', () => {});
  log(process.pid + ' ' + spawn(process.execPath, ['-e', 'setTimeout(() => {}, 60000)']).pid);
  await sleep(60000);`);

@Tags('slow')
export class TestsForChildTests extends TestClass {
  async test_a_typescript_child_is_a_subtest() {
    const body = `enum Size { Big = 2 }
      is(process.argv.slice(2).join() + process.env.WORD, 'a b,--c!', 'gets its arguments');
      subtest('inner', () => { is(Size.Big, 2, 'enum') }); diag('said'); console.log('not ok'); doneTesting();`;
    is(
      await forked(body, { args: ['a b', '--c'], env: { WORD: '!' } }),
      'ok child\n  ok gets its arguments\n  ok inner\n    ok enum\n  diag: said\n  stdout: not ok',
    );
  }

  async test_a_child_s_failure_keeps_its_place_and_diff() {
    using project = new Project({
      't/child.ts': source(`\nisDeeply({ a: [1, 2] }, { a: [1, 3] }, 'same');\ndoneTesting();`),
      ...testClass('A', `test_forgets_to_await() { forkTest('child', '../child.js') }`),
    });
    const run = await project.run();
    is(run.status, 1);
    like(run.stdout, /a\[1\]: expected 3[^]*t\/child\.ts:2[^]*- expected/);
  }

  async test_a_script_that_does_not_finish_fails() {
    like(await forked(`ok(1); process.exit(0);`), /^not ok[^]*ended before doneTesting/);
    like(await forked(`const unused = 1;`), /^not ok[^]*ended before doneTesting/);
    like(await forked(`plan(1); ok(1); await new Promise(() => {});`), /^not ok[^]*never settle/);
    like(await forked(`ok(1); doneTesting(); throw new Error('boom');`), /^not ok[^]*boom/);
    like(await forked(`const = ;`), /^not ok[^]*child\.ts/);
    like(
      await forked(`ok(1); doneTesting(); console.error('why'); process.exit(3);`),
      /^not ok[^]*status 3[^]*stderr:\n *why/,
    );
    like(
      await forked(`ok(1, 'a'); process.kill(process.pid, 'SIGKILL');`),
      /^not ok child\n {2}ok a\n[^]*the child (was killed|exited)/,
    );
  }

  async test_any_tap_is_read() {
    is(
      await printing('1..3\nok 1 - a\nok 2 - b # SKIP\nnot ok 3 - c # TODO').then((text) => text.split('\n')[0]),
      'ok child',
    );
    is(await printing('1..0 # SKIP no database'), 'skip child');
    like(
      await printing('1..1\nnot ok 1 - a\n  ---\n  message: wrong size\n  ...'),
      /^not ok child\n {2}not ok a\n {4}wrong size/,
    );
  }

  async test_tap_that_is_not_whole_fails() {
    like(await printing('ok 1', `console.error('why')`), /^not ok[^]*no plan[^]*why/);
    like(await printing(''), /^not ok/);
    like(await printing('1..2\nok 1'), /^not ok/);
    like(await printing('1..1\nok 1', 'process.exitCode = 2'), /^not ok[^]*exited with status 2/);
    like(await printing('ok 1\nBail out! no disk'), /^not ok[^]*bailed out: no disk/);
    like(await printing('1..0', 'process.exitCode = 1'), /^not ok/);
  }

  async test_wrong_calls_are_explained() {
    like(await outcome(() => forkTest('child', 'no/such.ts')), /^not ok[^]*found nothing at .*such\.ts/);
    like(await outcome(() => forkTest(import.meta.url, undefined)), /^not ok[^]*needs a path or a file URL/);
    like(await outcome(() => forkTest('child', import.meta.url, { arg: [] })), /^not ok[^]*Did you mean args/);
    like(await outcome(() => tapTest('child', 'no-such-program -v')), /^not ok[^]*no program[^]*No shell is used/);
    like(await outcome(() => tapTest('child', 'node', '-v')), /^not ok[^]*list of strings/);
  }

  async test_a_child_has_its_own_timeout() {
    const hang = ['-e', 'setInterval(() => {}, 1000)'];
    like(await outcome(() => tapTest('child', process.execPath, hang, { timeout: 50 })), /^not ok[^]*timeout of 50 ms/);
  }

  async test_a_flood_of_output_is_stopped() {
    const flood = `const text = 'ok\\n'.repeat(1e5); (function more() { process.stdout.write(text, more) })()`;
    like(await printing('1..1', flood), /^not ok[^]*printing more than 32 MB/);
  }

  async test_a_failed_child_ends_a_test_under_die_on_fail() {
    const text = await outcome(async () => {
      dieOnFail();
      await tapTest('child', process.execPath, ['-e', '']);
      ok(true, 'went on');
    });
    like(text, /^not ok child(?![^]*went on)/);
  }

  async test_no_child_outlives_its_test() {
    using project = new Project({
      't/family.ts': FAMILY,
      ...testClass(
        'A',
        `@Timeout(4000) async test_hangs() { await forkTest('child', 't/family.ts') } test_next() { ok(1) }`,
      ),
    });
    const run = await project.tap();
    is(run.tree, 'not ok TestsForA { not ok test_hangs, ok test_next }');
    like(run.stdout, /ok 1 - started[^]*warming up/);
    ok(await haveEnded(run.log), 'the child and its own child have ended');
  }

  @Requires({ platform: ['linux', 'darwin'] })
  async test_no_child_outlives_the_run() {
    for (const signal of ['SIGINT', 'SIGKILL']) {
      using project = new Project({
        't/family.ts': FAMILY,
        ...testClass('A', `@Timeout(0) async test_hangs() { await forkTest('child', 't/family.ts') }`),
      });
      const { child, done } = project.start(process.execPath, [BIN]);
      while (project.read('log') === '' && child.exitCode === null) await sleep(50);
      child.kill(signal);
      ok(await haveEnded((await done).log), signal);
    }
  }
}
