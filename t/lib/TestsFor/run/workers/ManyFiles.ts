import { cmpOk, is, isDeeply, like, Tags, TestClass, Timeout, unlike } from 'testsfor';
import { Project } from '../../../support/project.js';
import { source, testClass, testFile } from '../../../support/sources.js';

// Enough files that workers find the tests, and that --isolate loads each file at its turn.
const COUNT = 52;
const NAMES = Array.from({ length: COUNT }, (_, n) => `F${String(n).padStart(2, '0')}`);

function manyFiles(members = (name) => `test_a() { log('${name}'); ok(1) }`, preamble = () => '') {
  return Object.assign({}, ...NAMES.map((name) => testClass(name, members(name), preamble(name))));
}

// The classes of one file are far apart in the order, and a file's name is no guide to theirs.
const MIXED = {
  ...manyFiles(),
  ...testFile(
    'Ends',
    `\nexport class TestsForA extends TestClass { test_a() { log('A'); ok(1) } @Tags('slow') test_b() { ok(1) } }
export class TestsForZ extends TestClass { test_a() { log('Z'); is(1, 2) } }`,
  ),
  ...testFile('Computed', `describe('B' + 'lock', () => { it('a', () => { log('Block'); ok(1) }) })`),
  ...testClass('Cases', `static instances = { one: { n: 1 }, two: { n: 2 } }; @Has() n; test_a() { is(this.n, 1) }`),
  ...testClass('Skipped', `static instances = []; test_a() {}`),
  ...testClass('F10x', `@Tags('noparallel') test_a() { is(process.env.TESTSFOR_WORKER, '1') }`),
};

async function report(project, args) {
  const { status, log } = await project.run(['--reporter', 'json=report.json', ...args]);
  const { run, tests, suites, counts, warnings, output } = JSON.parse(project.read('report.json'));
  const results = [...suites, ...tests].map((result) => `${result.id} ${result.status}`);
  return { log, same: { status, results, counts, warnings, output, tests: run.tests, deselected: run.deselected } };
}

@Tags('slow')
@Timeout(180_000)
export class TestsForManyFiles extends TestClass {
  async test_every_mode_gives_the_report_of_a_serial_run() {
    using project = new Project(MIXED);
    for (const args of [[], ['--seed', '3', '--exclude-tags', 'slow,slwo', '--exclude', 'nothing', 't/TestsFor']]) {
      const serial = await report(project, args);
      cmpOk(serial.same.tests, '>', COUNT);
      isDeeply(await report(project, ['--isolate', ...args]), serial);
      isDeeply((await report(project, ['--jobs', '2', ...args])).same, serial.same);
      isDeeply((await report(project, ['--jobs', '2', '--isolate', ...args])).same, serial.same);
    }
  }

  async test_the_main_process_loads_no_file_for_its_workers() {
    const preamble = (name) => `import '../../noisy.js'; log(process.argv0 + process.ppid); console.log('${name}');`;
    using project = new Project({
      ...manyFiles(() => 'test_a() { ok(1) }', preamble),
      'noisy.ts': `console.log('once')`,
    });
    const { log, same } = await report(project, ['--jobs', '2']);
    unlike(log, new RegExp(`\\D${process.pid}\\b`));
    isDeeply(
      same.output
        .map(({ text }) => text)
        .join('')
        .trim()
        .split('\n'),
      ['once', ...NAMES],
    );
  }

  async test_what_spans_files_is_still_seen_by_workers() {
    using project = new Project({
      ...manyFiles(undefined, () => `import '../../common.js';`),
      'common.ts': source(`describe('shared', () => { it('runs once', () => { log('shared'); ok(1) }) });`),
    });
    is((await project.run(['--jobs', '2'])).log.match(/shared/g).length, 1);
    project.write({ 'common.ts': '', ...testFile('Lost', `class TestsForLost extends TestClass { test_a() {} }`) });
    const { status, stdout } = await project.run(['--jobs', '2']);
    is(status, 1);
    like(stdout, /TestsForLost/);
  }

  async test_a_worker_that_dies_loses_only_its_class() {
    const kills = `process.kill(process.pid, 'SIGKILL')`;
    using project = new Project(manyFiles((name) => `test_a() { ok(1); ${name === 'F20' ? kills : ''} }`));
    like((await project.run(['--jobs', '2'])).stdout, /FAIL TestsForF20\.test_a[^]*the worker [^]*51 passed, 1 failed/);
    project.write(testClass('F20', '', `${kills};`));
    like((await project.run(['--jobs', '2', '--isolate'])).stdout, /F20\.ts[^]*the worker [^]*51 passed, 1 failed/);
  }

  async test_a_custom_reporter_gets_the_totals_first() {
    const reporter = `export const onEvent = ({ type, run }) => /^run:(start|plan)/.test(type) && console.log(run?.tests);`;
    using project = new Project({ ...manyFiles(() => 'test_a() { ok(1) }'), 'totals.js': reporter });
    for (const jobs of ['1', '2'])
      is((await project.run(['--isolate', '--jobs', jobs, '--reporter', './totals.js'])).stdout, `${NAMES.length}\n`);
  }

  async test_isolation_lets_go_of_a_files_modules() {
    const count = `await sleep(1); gc(); log(globalThis.all.filter((ref) => ref.deref()).length);`;
    using project = new Project({
      ...manyFiles(
        (name) => `async test_a() { ok(state); ${name === NAMES.at(-1) ? count : ''} }`,
        () => `import { state } from '../../state.js';`,
      ),
      'state.ts': `export const state = {}; (globalThis.all ??= []).push(new WeakRef(state));`,
    });
    const { log } = await project.node(['--expose-gc', 'node_modules/testsfor/bin/testsfor.js', '--isolate']);
    cmpOk(parseInt(log), '<=', 5);
  }

  async test_a_late_failure_has_its_line_after_its_file_was_freed() {
    const leaves = `test_a() { ok(1);\nnew Promise((go) => (globalThis.go = go)).then(() => is(1, 2)) }`;
    using project = new Project({
      ...manyFiles(),
      ...testClass('F01', leaves),
      ...testClass('Z', 'test_a() { ok(1); go() }'),
    });
    // Only a file that comes from the cache is freed whole.
    await project.run(['list']);
    like((await project.run(['--isolate'])).stdout, /FAIL TestsForF01\.test_a[^]*at t\/TestsFor\/F01\.ts:2:/);
  }

  async test_errors_when_files_load_at_their_turn() {
    using project = new Project({ ...manyFiles(), ...testClass('F05', '', `throw new Error('at load');`) });
    const bailed = await project.run(['--isolate', '--bail']);
    is(`${bailed.status} ${bailed.log}`, '1 F00 F01 F02 F03 F04');
    project.write(manyFiles());
    is((await project.run(['--failed'])).log, NAMES.slice(5).join(' '));
    const none = await project.run(['--isolate', '--include', 'nothing']);
    is(none.status, 2);
    like(none.stderr, /the filters leave out all 52 tests/);
  }
}
