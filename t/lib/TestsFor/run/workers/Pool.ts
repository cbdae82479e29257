import { is, isDeeply, like, ok, Tags, TestClass, unlike } from 'testsfor';
import { Project } from '../../../support/project.js';
import { source, testClass, testFile } from '../../../support/sources.js';
import { classes, inWorkers, LOGGED } from '../../../support/workers.js';

const count = (text, word) => text.split(word).length - 1;
const words = (log) => log.split(' ').sort().join(' ');

@Tags('slow')
export class TestsForPool extends TestClass {
  async test_classes_overlap_and_are_reported_in_order() {
    const run = await inWorkers({
      ...testClass('A', `async test_a() { await logged('C'); log('A' + process.env.TESTSFOR_WORKER); ok(1) }`, LOGGED),
      ...classes('BC', (name) => `test_a() { log('${name}' + process.env.TESTSFOR_WORKER); ok(1) }`),
    });
    is(run.log, 'B2 C2 A1');
    is(run.tree, 'ok TestsForA { ok test_a }, ok TestsForB { ok test_a }, ok TestsForC { ok test_a }');
  }

  async test_a_serial_run_is_worker_1_unless_told_otherwise() {
    using project = new Project(testClass('A', `test_a() { log(process.env.TESTSFOR_WORKER); ok(1) }`));
    is((await project.run()).log, '1');
    is((await project.run([], { env: { TESTSFOR_WORKER: '7' } })).log, '7');
  }

  async test_a_worker_loads_the_application_once_and_only_its_own_files() {
    const file = (name, body) =>
      testClass(name, `async test_a() { ${body}; ok(1) }`, `${LOGGED} import '../../app.ts'; log('${name}');`);
    const run = await inWorkers({
      'app.ts': source(`log('app')`),
      ...file('A', `await logged('end')`),
      ...file('B', ''),
      ...file('C', `log('end')`),
    });
    is(words(run.log), 'A A B B C C app app app end', 'each file in the parent and in one worker');
  }

  async test_noparallel_waits_until_the_other_workers_have_gone() {
    const exit = `process.on('exit', () => log('exit' + process.env.TESTSFOR_WORKER))`;
    const run = await inWorkers(
      {
        ...testClass(
          'A',
          `test_a() { ok(1) } @Tags('noparallel') test_b() { log('alone' + process.env.TESTSFOR_WORKER); ok(1) }`,
        ),
        ...classes('BC', () => `test_a() { ${exit}; ok(1) }`),
      },
      [],
      { depth: 1 },
    );
    is(run.log, 'exit2 alone1 exit1');
    is(run.tree, 'ok TestsForA, ok TestsForB, ok TestsForC');
  }

  async test_the_slowest_go_first() {
    const files = Object.fromEntries(
      [...'ABCD'].map((name, i) => [`t/TestsFor/${name}.ts`, { [`TestsFor${name}`]: i }]),
    );
    const body = (name) => `async test_a() { log('${name}'); await logged('C'); await logged('D'); ok(1) }`;
    const project = Object.assign({}, ...[...'ABCD'].map((name) => testClass(name, body(name), LOGGED)));
    const run = await inWorkers({ ...project, 'times.json': JSON.stringify({ version: 1, files }) }, [
      '--timings',
      'times.json',
    ]);
    like(run.log, /^[CD] [CD] [AB] [AB]$/);
  }

  async test_set_up_runs_once_and_imports_in_each_process() {
    const run = await inWorkers(
      {
        'each.ts': `console.log('imported'); process.env.MODE = 'import'; process.env.DB ??= 'db' + process.env.TESTSFOR_WORKER;`,
        'once.ts': source(
          `export default () => { log('up'); process.env.MODE = 'setup'; delete process.env.GONE; return () => log('down') }`,
        ),
        ...classes(
          'AB',
          () => `test_a() { const { MODE, DB, GONE } = process.env; log([MODE, DB, GONE].join()); ok(1) }`,
        ),
      },
      ['--import', './each.ts', '--global-setup', 'once.ts'],
      { env: { GONE: 'here' } },
    );
    like(run.log, /^up \S+ \S+ down$/);
    is(words(run.log), 'down setup,db1, setup,db2, up');
    is(count(run.stdout, 'imported'), 1);
  }

  async test_what_a_file_prints_as_it_loads_appears_once() {
    const run = await inWorkers(
      testClass('A', `test_a() { ok(1) }`, `console.log('loading'); console.error('grumble');`),
    );
    isDeeply([count(run.output, 'loading'), count(run.output, 'grumble')], [1, 1]);
  }

  async test_a_runner_script_runs_once_and_its_comparator_holds() {
    using project = new Project({
      'suite.mjs': source(`log('script');
        const report = await runTests({ jobs: 2, order: (a, b) => b.name.localeCompare(a.name) });
        log(report.classes.flatMap(({ methods }) => methods.map(({ fullName }) => fullName)).join());`),
      ...classes('AB', () => `test_a() { ok(globalThis.gc) } test_b() { ok(1) }`),
    });
    const run = await project.node(['--expose-gc', 'suite.mjs']);
    is(run.log, 'script TestsForB.test_b,TestsForB.test_a,TestsForA.test_b,TestsForA.test_a');
    is(run.status, 0);
  }

  async test_node_dash_e_is_not_run_again() {
    using project = new Project(classes('AB', () => `test_a() { ok(1) }`));
    const run = await project.node([
      '--input-type',
      'module',
      '-e',
      source(`log('script'); await runTests({ jobs: 2 })`),
    ]);
    isDeeply([run.status, run.log], [0, 'script']);
  }

  async test_run_fixtures_are_disposed_in_each_worker() {
    const fixture = `@Fixture({ scope: 'run' }) get db() { return { [Symbol.dispose]: () => log('closed') } }`;
    is((await inWorkers(classes('AB', () => `${fixture} test_a() { ok(this.db) }`))).log, 'closed closed');
  }

  async test_late_failures_and_leaks_are_reported() {
    const run = await inWorkers({
      ...testClass('A', `test_a() { ok(1); setInterval(() => {}, 1000) }`),
      ...testClass('B', `test_b() { ok(1); setTimeout(() => { throw new Error('afterwards') }, 50) }`),
    });
    is(run.status, 1);
    like(run.tree, /^ok TestsForA .*, not ok TestsForB.test_b/);
    like(run.stdout, /afterwards/);
    like(run.stdout, /Still open .* 1 timer/);
  }

  async test_what_a_file_leaves_behind_is_reported_once() {
    const stray = `setTimeout(() => { throw new Error('stray') }, 100); setInterval(() => {}, 1000);`;
    const run = await inWorkers(testClass('A', `test_a() { ok(1) }`, stray), [], { depth: 1 });
    isDeeply([count(run.tree, 'not ok'), count(run.stdout, 'Still open')], [1, 1]);
  }

  async test_a_test_that_a_worker_cannot_find_fails() {
    const run = await inWorkers({
      ...testFile('A', `describe('a', () => { it('same', () => ok(1)); it('pid ' + process.pid, () => ok(1)) })`),
      ...testFile('B', `describe('b' + process.pid, () => { it('inside', () => ok(1)) })`),
      ...testClass('C', `static instances = () => (process.ppid === ${process.pid} ? [{}] : []); test_a() { ok(1) }`),
    });
    like(run.tree, /^not ok TestsForC .*, not ok a { ok same, not ok pid \d+ }, not ok b\d+ {.* not ok inside }$/);
    like(run.stdout, /must declare the same tests/);
  }

  async test_a_file_that_loads_only_in_the_parent_fails_its_tests() {
    const run = await inWorkers(
      testClass('A', `test_a() { ok(1) }`, `if (process.ppid !== ${process.pid}) throw new Error('port taken');`),
    );
    is(run.tree, 'not ok TestsForA { not ok load: Error: port taken, not ok test_a }');
  }

  async test_the_channel_is_not_the_tests_own() {
    const body = `is(process.send, undefined); process.on('message', () => fail()); process.emit('disconnect');
      takeover(JSON, { stringify: () => '', parse: () => ({}) }); (await import('node:fs')).writeSync(1, 'not ok 9\\n')`;
    const run = await inWorkers(
      classes('AB', () => `async test_a() { ${body} }`),
      [],
      { depth: 1 },
    );
    is(run.tree, 'ok TestsForA, ok TestsForB');
    is(run.stderr, 'not ok 9\nnot ok 9\n');
  }

  async test_waiting_for_a_slow_class_is_not_being_stuck() {
    const files = {
      ...testClass('A', `@Timeout(9000) async test_a() { await sleep(3000); ok(1) }`),
      ...testClass('B', `@Timeout(9000) test_a() { ok(1) }`),
    };
    const run = await inWorkers(files, ['--timeout', '800']);
    is(run.status, 0);
    unlike(run.stdout, /loop/);
  }

  async test_a_wrong_target_leaves_no_worker_behind() {
    const run = await inWorkers(
      classes('AB', () => `test_a() { ok(1) }`),
      ['Nobody'],
    );
    is(run.status, 2);
    ok(run.stderr.includes(`No test matches 'Nobody'`));
  }
}
