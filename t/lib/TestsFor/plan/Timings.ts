import fs from 'node:fs';
import { cmpOk, is, isDeeply, like, Tags, TestClass } from 'testsfor';
import { Project } from '../../support/project.js';
import { classes } from '../../support/workers.js';

const FILES = classes('AB', () => `async test_a() { await sleep(30); ok(1) }`);
const run = (project, args = []) => project.run(['--timings', 'times.json', ...args]);
const saved = (project) => JSON.parse(project.read('times.json'));

@Tags('slow')
export class TestsForTimings extends TestClass {
  async test_a_run_writes_them() {
    using project = new Project(FILES);
    is((await run(project, ['--jobs', '2'])).stderr, '');
    is(saved(project).version, 1);
    cmpOk(saved(project).files['t/TestsFor/B.ts'].TestsForB, '>=', 25);
    isDeeply(
      fs.readdirSync(project.dir).filter((name) => name.startsWith('times')),
      ['times.json'],
    );
  }

  async test_files_that_did_not_run_are_kept_while_they_exist() {
    const files = {
      't/TestsFor/A.ts': { Renamed: 5 },
      't/TestsFor/B.ts': { TestsForB: 777 },
      't/TestsFor/Gone.ts': { X: 1 },
    };
    using project = new Project({ ...FILES, 'times.json': JSON.stringify({ version: 1, files }) });
    await run(project, ['A']);
    isDeeply(Object.values(saved(project).files).map(Object.keys), [['TestsForA'], ['TestsForB']]);
    is(saved(project).files['t/TestsFor/B.ts'].TestsForB, 777);
  }

  async test_a_bad_file_only_costs_balance() {
    using project = new Project(FILES);
    for (const text of [
      '',
      '{"version":1,"fi',
      'null',
      '{"version":9}',
      '{"version":1,"files":{"t/TestsFor/A.ts":{"a":-1,"b":"x","c":1e999},"b":null}}',
    ]) {
      project.write({ 'times.json': text });
      like((await run(project)).stdout, /^2 passed, 0 failed/m, text);
      isDeeply(Object.keys(saved(project).files), Object.keys(FILES));
    }
  }

  async test_a_file_of_another_kind_is_left_alone() {
    using project = new Project(FILES);
    const { output, status } = await project.run(['--timings', 'package.json']);
    like(output, /does not hold timings/);
    isDeeply([status, project.read('package.json')], [0, '{ "type": "module" }']);
  }

  async test_a_place_that_cannot_be_written_is_a_warning() {
    using project = new Project(FILES);
    const { stderr, status } = await project.run(['--timings', 'package.json/times.json']);
    like(stderr, /Cannot write the timings/);
    is(status, 0);
  }
}
