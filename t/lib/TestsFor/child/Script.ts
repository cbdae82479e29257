import { is, like, Tags, TestClass, unlike } from 'testsfor';
import { Project, treeOf } from '../../support/project.js';
import { source } from '../../support/sources.js';

async function script(body, options) {
  using project = new Project({ 'script.mjs': source(body) });
  const run = await project.node(['script.mjs'], options);
  return {
    ...run,
    get verdict() {
      return `${run.status}: ${treeOf(run.stdout)}`;
    },
  };
}

const EARLY = 'not ok the script ended before doneTesting()';

@Tags('slow')
export class TestsForScript extends TestClass {
  async test_prints_tap() {
    const run = await script(`ok(1, 'a'); subtest('b', () => { is(1, 1, 'c') }); doneTesting();`);
    is(run.verdict, '0: ok a, ok b { ok c }');
    like(run.stdout, /^TAP version 13\n[^]*\n1\.\.2\n$/);
  }

  async test_a_failure_is_status_1_whatever_the_script_asks_for() {
    const run = await script(`is(1, 2, 'a'); doneTesting(); process.exit(0);`);
    is(run.verdict, '1: not ok a');
    like(run.stdout, /script\.mjs:1/);
  }

  async test_ending_early_fails() {
    is((await script(`ok(1, 'a');`)).verdict, `1: ok a, ${EARLY}`);
    is((await script(`ok(1, 'a'); process.exit(0); doneTesting();`)).verdict, `1: ok a, ${EARLY}`);
    is((await script(`ok(new Promise(() => {})); doneTesting();`)).status, 1);
    is((await script(`ok(sleep(50, 1)); process.exit(0);`)).verdict, `1: ${EARLY}`);
    is((await script(`doneTesting();`)).verdict, '1: not ok the script made no assertions');
  }

  async test_a_plan_stands_in_for_done_testing() {
    is((await script(`plan(1); ok(1, 'a');`)).verdict, '0: ok a');
    like((await script(`plan(2); ok(1, 'a');`)).verdict, /^1: ok a, not ok planned 2/);
    like((await script(`ok(1, 'a'); doneTesting(2);`)).verdict, /^1: ok a, not ok planned 2/);
  }

  async test_waits_for_async_assertions() {
    is((await script(`is(sleep(20, 1), 2, 'a'); doneTesting();`)).verdict, '1: not ok a');
  }

  async test_an_assertion_after_the_end_fails() {
    const run = await script(`ok(1, 'a'); doneTesting(); setTimeout(() => ok(1, 'late'));`);
    is(run.status, 1);
    like(run.stdout, /^not ok 2/m);
  }

  async test_an_uncaught_error_fails_with_its_place() {
    const run = await script(`ok(1, 'a');\nPromise.reject(new Error('boom')); await sleep(500); doneTesting();`);
    like(run.verdict, /^1: ok a, not ok [^,]*boom$/);
    like(run.stdout, /script\.mjs:2/);
  }

  async test_printed_text_cannot_forge_a_result() {
    const run = await script(
      `ok(1, 'a'); console.log('not ok 2\\n1..9'); process.stdout.write('x'); ok(1, 'b'); doneTesting();`,
    );
    is(run.verdict, '0: ok a, ok b');
    like(run.stdout, /^# not ok 2\n# 1\.\.9\n# x\n/m);
  }

  async test_bailing_out_and_dying() {
    const bailed = await script(`ok(1); bailOut('no database'); log('after');`);
    is(`${bailed.status} ${bailed.log}${bailed.stderr}`, '1 ');
    like(bailed.stdout, /^Bail out! no database$/m);
    const died = await script(`fail('a'); ok(1, 'b'); doneTesting();`, { env: { DIE_ON_FAIL: '1' } });
    is(died.verdict, '1: not ok a');
  }

  async test_warnings_before_the_first_assertion_count() {
    is((await script(`console.warn('careful'); hadNoWarnings('quiet'); doneTesting();`)).verdict, '1: not ok quiet');
  }

  async test_a_script_that_only_mocks_prints_nothing() {
    const run = await script(`takeover(Math, { random: () => 4 }); console.log(Math.random());`);
    is(`${run.status} ${run.output}`, '0 4\n');
  }

  async test_runs_a_class() {
    const run = await script(`class TestsForA extends TestClass { test_a() { ok(1) } test_b() { fail() } }
      runClass(TestsForA, 'mine'); doneTesting();`);
    is(run.verdict, '1: not ok mine { ok test_a, not ok test_b }');
    unlike(run.stderr, /./);
  }
}
