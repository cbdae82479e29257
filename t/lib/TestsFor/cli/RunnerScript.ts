import { Tags, TestClass, is, isDeeply, like } from 'testsfor';
import { Project } from '../../support/project.js';
import { source, testClass } from '../../support/sources.js';

const SUITE = testClass(
  'A',
  `test_good() { ok(1); ok(1) } @Tags('bad') test_bad() { fail() } @Skip('x') test_skipped() {}`,
);

async function runScript(files, script, args = []) {
  using project = new Project({ ...files, 't/suite.mjs': source(script) });
  return await project.node(['t/suite.mjs', ...args]);
}

@Tags('slow')
export class TestsForRunnerScript extends TestClass {
  async test_the_report_and_the_status() {
    const { status, log } = await runScript(SUITE, 'log(JSON.stringify(await runTests()));');
    const { passed, counts, classes } = JSON.parse(log);
    is(status, 1);
    is(passed, false);
    isDeeply(counts, { classes: 1, methods: 3, assertions: 3, passed: 1, failed: 1, skipped: 1, flaky: 0 });
    isDeeply(
      [classes[0], ...classes[0].methods].map(({ name, status, duration }) => `${name} ${status} ${typeof duration}`),
      ['TestsForA failed number', 'test_good passed number', 'test_bad failed number', 'test_skipped skipped number'],
    );
  }

  async test_a_late_failure_is_in_the_report() {
    const files = testClass('A', 'test_a() { ok(1); setTimeout(fail, 20) }');
    is((await runScript(files, 'log((await runTests()).classes[0].methods[0].status);')).log, 'failed');
  }

  async test_flags_win_over_defaults() {
    const script = `await runCli(process.argv.slice(2), { excludeTags: ['bad'] });`;
    is((await runScript(SUITE, script)).status, 0);
    is((await runScript(SUITE, script, ['--exclude-tags', 'other'])).status, 1);
  }

  async test_the_documented_script_takes_dashes_and_explains_a_flag() {
    const script = 'await runTests({ classes: process.argv.slice(2) });';
    like((await runScript(SUITE, script, ['--', 'A.test_good'])).stdout, /^1 passed, 0 failed/m);
    like((await runScript(SUITE, script, ['--bail'])).stderr, /runCli reads flags and runTests does not/);
  }

  async test_a_script_runs_its_own_project_and_a_shared_one_the_current() {
    const script = source('await runCli(process.argv.slice(2));');
    using project = new Project({
      ...testClass('Root', `test_a() { log('root'); ok(1) }`),
      'a/package.json': '{ "type": "module" }',
      'a/t/TestsForOwn.ts': source(`export class TestsForOwn extends TestClass { test_a() { log('own'); fail() } }`),
      'a/t/suite.mjs': script,
      't/suite.mjs': script,
      'scripts/shared.mjs': script,
      't/moves.mjs': source(`process.chdir('a'); await runTests();`),
    });
    const own = await project.node(['a/t/suite.mjs', 'a/t/TestsForOwn.ts']);
    is(own.log, 'own');
    like(own.stdout, /^ {2}node a.t.suite\.mjs -- TestsForOwn\.test_a$/m, 'the rerun command works from here');
    like((await project.node(['a/t/suite.mjs', '--bisect'])).log, /^own( own)*$/, 'also in a child process');
    is((await project.node(['../t/suite.mjs'], { cwd: 'a' })).log, 'root');
    is((await project.node(['../scripts/shared.mjs'], { cwd: 'a' })).log, 'own');
    is((await project.node(['t/moves.mjs'])).log, 'own');
  }

  async test_a_wrong_option_is_status_2() {
    const { status, stderr, log } = await runScript(SUITE, 'log((await runTests({ exludeTags: [] })).passed);');
    is(`${status} ${log}`, '2 false');
    like(stderr, /Did you mean excludeTags/);
  }

  async test_the_process_is_given_back() {
    const { status, stdout } = await runScript(
      SUITE,
      `await runTests({ tags: 'bad' }); console.log('after'); process.exit(7);`,
    );
    is(status, 7);
    like(stdout, /0 passed, 1 failed, 0 skipped\nafter\n$/);
  }

  async test_a_second_run_does_not_clear_the_failure_of_the_first() {
    const { status, log } = await runScript(
      SUITE,
      `for (const tags of ['bad', 'not bad']) log((await runTests({ tags })).passed);`,
    );
    is(log, 'false true');
    is(status, 1);
  }

  async test_leaks_do_not_hang_it_nor_cut_its_own_work_short() {
    const files = testClass('A', 'test_a() { ok(1); setInterval(() => {}, 100) }');
    const { status, log } = await runScript(files, `await runTests(); await sleep(600); log('finished');`);
    is(status, 0);
    is(log, 'finished');
  }
}
