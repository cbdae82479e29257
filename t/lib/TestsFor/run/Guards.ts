import { Tags, TestClass, is, like, unlike } from 'testsfor';
import { run, tap } from '../../support/running.js';
import { testClass } from '../../support/sources.js';

const NEXT = `test_next() { ok(1) }`;

@Tags('slow')
export class TestsForGuards extends TestClass {
  async test_no_way_of_exiting_ends_the_run() {
    const { tree, status } = await tap(
      testClass(
        'A',
        `test_plain() { ok(1); process.exit(0) } test_caught() { ok(1); try { process.exit(0) } catch {} }
         test_imported() { ok(1); exit(0) } test_really() { ok(1); process.reallyExit(0) }
         test_in_a_timer() { ok(1); return new Promise(() => setTimeout(() => process.exit(0))) }
         test_mocked() { takeover(process, { exit: () => {} }); process.exit(1); ok(1) } ${NEXT}`,
        `import { exit } from 'node:process';`,
      ),
    );
    const failed =
      'not ok test_plain, not ok test_caught, not ok test_imported, not ok test_really, not ok test_in_a_timer';
    is(tree, `not ok TestsForA { ${failed}, ok test_mocked, ok test_next }`);
    is(status, 1);
  }

  async test_the_status_is_not_for_tests_to_set() {
    const hide = `process.on('exit', () => { process.exitCode = 0; process.exit(0) })`;
    is((await run(testClass('A', `test_a() { fail(); ${hide} }`))).status, 1);
    is((await run(testClass('A', `test_a() { ok(1); process.exitCode = 3 }`))).status, 0);
    is((await run(testClass('A', `test_a() { ok(1); process.on('exit', () => fail()) }`))).status, 1);
    is((await run({ ...testClass('A', NEXT), 'testsfor.config.js': 'process.exit(0)' })).status, 1);
  }

  async test_stray_errors_go_to_the_test_that_started_them() {
    const { tree, output } = await tap(
      testClass(
        'A',
        `test_throws() { ok(1); setTimeout(() => { throw new Error('thrown late') }, 30) }
         test_rejects() { ok(1); sleep(30).then(() => { throw new Error('rejected late') }) }
         test_asserts() { ok(1); setTimeout(() => ok(1), 30) }
         test_at_once() { ok(1); process.removeAllListeners('unhandledRejection'); Promise.reject(0) }
         test_waiting() { return new Promise(() => setTimeout(() => { throw new Error('in a callback') })) }
         async test_bystander() { await sleep(300); ok(1) }`,
      ),
    );
    like(tree, /^not ok TestsForA {.* not ok test_at_once, not ok test_waiting, ok test_bystander }/);
    for (const name of ['throws', 'rejects', 'asserts']) like(tree, new RegExp(`}.*not ok [^,]*test_${name}`));
    like(output, /thrown late/);
    like(output, /rejected late/);
    like(output, /an assertion ran after its test had ended/);
    unlike(output, /timed out/);
  }

  async test_stray_work_of_a_loading_file_fails_that_file() {
    const { status, output } = await run(testClass('A', NEXT, `Promise.reject(new Error('at load'));`));
    is(status, 1);
    like(output, /FAIL t\/TestsFor\/A\.ts[^]*at load/);
  }

  async test_a_flood_of_late_failures_is_cut() {
    const { status, output } = await run(testClass('A', `test_a() { ok(1); setInterval(() => fail('again'), 1) }`));
    is(status, 1);
    like(output, /more late failures than the 5 shown/);
    like(output, /Still open.*1 timer/);
  }

  async test_it_survives_tests_that_wreck_the_process() {
    const { tree, log } = await tap({
      ...testClass(
        'A',
        `test_wreck() {
           ok(1); process.chdir('t'); console.log = console.error = () => {}; process.stdout.write = () => true;
           for (const name of ['setTimeout', 'setImmediate', 'setInterval', 'queueMicrotask', 'Promise', 'Date']) globalThis[name] = undefined;
           process.nextTick = process.hrtime = performance.now = () => 0;
         } async test_async() { await 1; is(1, 2) }`,
      ),
      ...testClass(
        'B',
        `test_b() { ok(existsSync('package.json')); log('b') }`,
        `import { existsSync } from 'node:fs';`,
      ),
    });
    is(tree, 'not ok TestsForA { ok test_wreck, not ok test_async }, ok TestsForB { ok test_b }');
    is(log, 'b');
  }

  async test_a_failure_is_explained_while_the_file_system_is_mocked() {
    const members = `test_a() { takeover(fs, { readFileSync: () => '{', realpathSync: () => '/nowhere' });\n isDeeply([1, 2, 3], [1, 3]) }`;
    const { output } = await run(testClass('A', members, `import fs from 'node:fs';`));
    like(output, /1 extra item[^]*at t\/TestsFor\/A\.ts:2:2/);
  }

  async test_what_a_quick_synchronous_test_starts_is_its_own() {
    const starts = [`Promise.reject(1)`, `queueMicrotask(fail)`, `process.nextTick(fail)`, `setImmediate(fail)`];
    const members = starts.map((start, n) => `test_quiet${n}() { ok(1) } test_bad${n}() { ok(1); ${start} }`);
    const verdicts = starts.map((_, n) => `ok test_quiet${n}, not ok test_bad${n}`);
    is((await tap(testClass('A', members.join(' ')))).tree, `not ok TestsForA { ${verdicts.join(', ')} }`);
  }

  async test_a_polluted_prototype_excuses_no_failure() {
    is((await run(testClass('A', `test_a() { Object.prototype.todo = 'x'; fail() }`))).status, 1);
  }

  async test_a_plan_in_startup_is_not_ignored() {
    like((await run(testClass('A', `test_startup() { plan(2) } ${NEXT}`))).stdout, /a class or block has no plan/);
  }

  async test_bail_stops_after_cleaning_up() {
    const files = {
      ...testClass(
        'A',
        `test_a() { fail(); log('went-on') } test_b() { log('b') } test_shutdown() { log('shutdown') }`,
      ),
      ...testClass('B', `test_c() { log('c') }`),
    };
    is((await run(files, ['--bail'])).log, 'went-on shutdown');
    is((await run(files, [], { env: { BAIL_ON_FAIL: '1', DIE_ON_FAIL: '1' } })).log, 'shutdown');
    is((await run(files, [], { env: { BAIL_ON_FAIL: '0' } })).log, 'went-on b shutdown c');
  }
}
