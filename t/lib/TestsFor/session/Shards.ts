import fs from 'node:fs';
import { is, isDeeply, isnt, like, ok, Tags, TestClass } from 'testsfor';
import { BIN, Project } from '../../support/project.js';
import { runOrSkip } from '../../support/programs.js';
import { testClass, testFile } from '../../support/sources.js';

const FILES = Object.assign(
  {},
  ...[...'ABCDE'].map((name) => testClass(name, `test_a() { ok(1) }`, `log('${name}');`)),
);
const timings = (costs) =>
  JSON.stringify({
    version: 1,
    files: Object.fromEntries(
      Object.entries(costs).map(([name, cost]) => [`t/TestsFor/${name}.ts`, { [`TestsFor${name}`]: cost }]),
    ),
  });

const shard = (project, index, args = []) =>
  project.run(['--shard', `${index}/2`, '--reporter', `tap=${index}.tap`, ...args]);
const merge = (project, args = []) => project.run(['merge', '1.tap', '2.tap', ...args]);

async function fanOut(project, args) {
  const runs = [await shard(project, 1, args), await shard(project, 2, args)];
  return {
    statuses: runs.map(({ status }) => status),
    loaded: runs.map(({ log }) => log),
    merged: await merge(project),
  };
}

@Tags('slow')
export class TestsForShards extends TestClass {
  async test_each_loads_only_its_own_files_in_any_order() {
    using project = new Project(FILES);
    isDeeply((await fanOut(project, [])).loaded, ['A C E', 'B D']);
    const { loaded, merged } = await fanOut(project, ['--order', 'random']);
    isDeeply(loaded, ['A C E', 'B D']);
    like(merged.stdout, /^5 passed, 0 failed/m);
    is((await project.run(['list', '--shard', '2/2'])).stdout, 'TestsForB.test_a\nTestsForD.test_a\n');
  }

  async test_shards_from_different_checkouts_and_workers_merge() {
    using one = new Project(FILES);
    using other = new Project(FILES);
    await shard(one, 1, [one.path('t')]);
    await shard(other, 2, [other.path('t'), '--jobs', '2']);
    is((await one.run(['merge', '1.tap', other.path('2.tap')])).status, 0);
  }

  async test_timings_balance_the_parts_and_only_merge_writes_them() {
    const before = timings({ A: 1000, B: 1000, C: 9000, D: 1000, E: 1000 });
    using project = new Project({ ...FILES, 'times.json': before });
    isDeeply((await fanOut(project, ['--timings', 'times.json'])).loaded, ['C', 'A B D E']);
    is(project.read('times.json'), before);
    is((await project.run(['merge', '*.tap', '--timings', 'new/times.json'])).status, 0);
    isDeeply(Object.keys(JSON.parse(project.read('new/times.json')).files), Object.keys(FILES));
  }

  async test_shards_that_were_divided_differently_do_not_merge() {
    using project = new Project({ ...FILES, 'times.json': timings({ A: 9000, B: 1, C: 1, D: 1, E: 1 }) });
    await shard(project, 2);
    for (const args of [
      ['--timings', 'times.json'],
      ['--exclude', 'test_a'],
    ]) {
      await shard(project, 1, args);
      const { status, stdout } = await merge(project);
      is(status, 1);
      like(stdout, /different selection/);
    }
  }

  async test_a_mistyped_target_is_never_green() {
    using project = new Project(FILES);
    isDeeply((await fanOut(project, ['A', 'Nobody'])).statuses, [2, 2]);
    isnt((await fanOut(project, ['A', 'B.test_typo'])).merged.status, 0);
    project.write({ 't/TestsFor/Twin.ts': FILES['t/TestsFor/A.ts'] });
    const { statuses, merged } = await fanOut(project, ['A.test_typo']);
    isDeeply([...statuses, merged.status], [0, 0, 2], 'only the two together can tell');
    like(merged.stderr, /No test in any shard matches 'A.test_typo'/);
  }

  async test_a_computed_name_is_found_and_runs_once() {
    using project = new Project({
      ...FILES,
      ...testFile('F', `describe('ma' + 'de', () => { it('a', () => ok(1)) })`),
    });
    const { statuses, merged } = await fanOut(project, ['made']);
    isDeeply(statuses, [0, 0]);
    like(merged.stdout, /^1 passed, 0 failed/m);
  }

  async test_an_empty_part_passes_but_not_an_empty_whole() {
    using project = new Project(FILES);
    const { statuses, merged } = await fanOut(project, ['--include', 'nothing']);
    isDeeply([...statuses, merged.status], [0, 0, 2]);
    is((await fanOut(project, ['--include', 'nothing', '--pass-with-no-tests'])).merged.status, 0);
  }

  async test_a_shard_that_stopped_before_its_plan_says_why() {
    using project = new Project({ ...FILES, 'up.ts': `export default () => { throw new Error('no database') }` });
    const { merged } = await fanOut(project, ['--global-setup', 'up.ts']);
    is(merged.status, 1);
    like(merged.stdout, /no database/);
  }

  async test_merge_does_not_write_over_its_input() {
    using project = new Project(FILES);
    await fanOut(project, []);
    const before = project.read('1.tap');
    is((await merge(project, ['--reporter', 'tap=1.tap'])).status, 2);
    like((await merge(project, ['--timings', '1.tap'])).stderr, /does not hold timings/);
    is(project.read('1.tap'), before);
  }

  test_gnu_parallel_fans_out() {
    using project = new Project({ ...FILES, ...testClass('F', `test_a() { is('left', 'right') }`) });
    const env = { ...process.env, LOG_FILE: project.path('log'), PARALLEL_HOME: project.dir };
    const options = { cwd: project.dir, env };
    if (!runOrSkip(this, 'parallel', ['--version'], options).stdout.includes('GNU'))
      this.test_skip('parallel is not GNU parallel');
    const command = [process.execPath, BIN, '--shard', '{}/3', '--reporter', 'tap=shards/{}.tap'];
    is(runOrSkip(this, 'parallel', ['--quote', ...command, ':::', '1', '2', '3'], options).status, 1, 'one job failed');
    const merged = runOrSkip(
      this,
      process.execPath,
      [BIN, 'merge', 'shards/*.tap', '--reporter', 'dot', '--reporter', 'junit=all.xml'],
      options,
    );
    is(merged.status, 1);
    like(merged.stdout, /left[^]*right[^]*5 passed, 1 failed/);
    ok(fs.existsSync(project.path('all.xml')));
  }
}
