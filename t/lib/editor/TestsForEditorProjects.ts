import fs from 'node:fs';
import path from 'node:path';
import { Tags, TestClass, is, isDeeply, like } from 'testsfor';
import { affectedBy } from '../../../editors/vscode/src/changes.js';
import { Command } from '../../../editors/vscode/src/command.js';
import { candidatesAmong } from '../../../editors/vscode/src/find-projects.js';
import { parseLcov } from '../../../editors/vscode/src/lcov.js';
import { Project } from '../support/project.js';
import { testClass } from '../support/sources.js';

export class TestsForEditorProjects extends TestClass {
  test_which_folders_are_projects() {
    const roots = {
      'package.json': '{ "devDependencies": { "testsfor": "*" } }',
      'by-script/package.json': '{ "scripts": { "test": "tsc && testsfor" } }',
      'by-config/package.json': '{}',
      'by-config/testsfor.config.ts': '',
      'by-tests/package.json': 'not JSON',
      'by-tests-not/package.json': '{ "scripts": { "a": "my-testsfor" } }',
    };
    using project = new Project(roots);
    const paths = (names) => names.map((name) => project.path(name));
    const found = candidatesAmong(
      paths(Object.keys(roots)),
      paths(['by-tests/t/TestsForA.ts', 'by-tests-not/src/TestsForA.ts']),
    );
    isDeeply(
      found.map(({ folder, isDeclared }) => [path.relative(project.dir, folder), isDeclared]),
      [
        ['', true],
        ['by-config', true],
        ['by-script', true],
        ['by-tests', false],
      ],
    );
  }

  test_what_a_change_lists_again() {
    const sources = new Map([
      ['t/A.ts', new Set(['t/A.ts', 't/data/a.csv'])],
      ['t/sub/B.ts', new Set(['t/sub/B.ts', 't/A.ts', '../contracts/role.ts'])],
    ]);
    const affected = (file, isDeliberate = false) => Object.values(affectedBy({ file, isDeliberate }, sources)).flat();
    isDeeply(affected('t/A.ts'), ['t/A.ts', 't/sub/B.ts', false]);
    isDeeply(affected('../contracts/role.ts'), ['t/sub/B.ts', false]);
    isDeeply(affected('t/data/new.csv'), ['t/A.ts', false]);
    isDeeply(affected('t/sub'), ['t/sub/B.ts', false]);
    isDeeply(affected('t/New.ts'), ['t/New.ts', true]);
    isDeeply(affected('cases.json', true), [true]);
    for (const file of [
      'out.json',
      '../other/a.ts',
      'coverage/sorter.js',
      'node_modules/a/a.js',
      't/__snapshots__/A.ts.snap',
    ])
      isDeeply(affected(file), [false], file);
  }

  test_lcov() {
    const text =
      'TN:\nSF:src/a.ts\nFN:1,f\nFN:5,f\nFNDA:2,f\nFNDA:0,f\nDA:2,2\nDA:6,0\nBRDA:3,0,0,2\nBRDA:3,0,1,-\nend_of_record\n';
    const counts = {
      file: 'src/a.ts',
      lines: [
        { line: 2, count: 2, branches: [2, 0] },
        { line: 6, count: 0, branches: [] },
      ],
      functions: [
        { name: 'f', line: 1, count: 2 },
        { name: 'f', line: 5, count: 0 },
      ],
    };
    isDeeply(parseLcov(text + text.replaceAll('\n', '\r\n')), [counts, counts]);
  }
}

const START = `console.log('{"type":"run:start","version":1}');`;

@Tags('slow')
export class TestsForEditorCommand extends TestClass {
  /** With `bin`, the project has that script in place of testsfor. */
  async run(files, { bin, nodePath = process.execPath, onEvent, ...request } = {}) {
    using project = new Project(files);
    if (bin !== undefined) fs.unlinkSync(project.path('node_modules/testsfor'));
    if (bin) project.write({ 'node_modules/testsfor/bin/testsfor.js': bin });
    const seen = { events: [], text: '' };
    const env = { LOG_FILE: project.write({ log: '' }).path('log'), GITHUB_ACTIONS: '' };
    const command = new Command(
      { folder: project.dir, nodePath, args: [], env },
      {
        mode: 'run',
        ...request,
        onEvent: (event) => (seen.events.push(event), onEvent?.(event, command, project)),
        onText: (text) => (seen.text += text),
      },
    );
    const problem = await command.problem;
    return { ...seen, problem, log: project.read('log') };
  }

  async test_it_runs_the_chosen_ids_whatever_the_configuration_prints() {
    const files = {
      ...testClass('A', 'test_a() { ok(1) } test_b() { ok(0) }'),
      'testsfor.config.ts': `process.stdout.write('a line\\nno line end'); export default { watch: true, reporter: 'tap' };`,
    };
    const { events, text, problem } = await this.run(files, { ids: ['t/TestsFor/A.ts::TestsForA.test_b'] });
    isDeeply(
      events.flatMap(({ result }) => result?.name ?? []),
      ['test_b', 'TestsForA'],
    );
    isDeeply([text, problem], ['a line\nno line end', undefined]);
  }

  async test_cancelling_runs_the_clean_ups() {
    const files = testClass('A', `async test_a() { this.test_defer(() => log('cleaned')); await sleep(50_000) }`);
    const { log, problem } = await this.run(files, {
      onEvent: ({ type }, command) => type === 'test:start' && command.cancel(),
    });
    isDeeply([log, problem], ['cleaned ', undefined]);
  }

  async test_watching_keeps_to_the_chosen_ids() {
    const source = (word) => testClass('A', `test_a() { log('${word}'); ok(1) } test_b() { log('other'); ok(1) }`);
    let runs = 0;
    const onEvent = ({ type }, command, project) => {
      if (type === 'run:end' && ++runs === 1) project.write(source('second'));
      else if (type === 'run:end') command.cancel();
    };
    const ids = ['t/TestsFor/A.ts::TestsForA.test_a'];
    const { log, problem } = await this.run(source('first'), { mode: 'watch', ids, onEvent });
    isDeeply([log, problem], ['first second ', undefined]);
  }

  async test_each_problem_says_what_to_do() {
    const problemOf = async (options, files = {}) => (await this.run(files, options)).problem;
    like(await problemOf({ bin: '' }), /not installed.*Add it as a development dependency/);
    like(await problemOf({ nodePath: 'no-such-node' }), /Cannot start "no-such-node".*testsfor\.nodePath/);
    like(
      await problemOf({ mode: 'list' }, { 'testsfor.config.json': '{ "jobz": 2 }' }),
      /^testsfor\.config\.json has the unknown key/,
    );
    like(await problemOf({ bin: `console.log('TestsForA.test_a')` }), /too old/);
    like(await problemOf({ bin: `console.error("Unknown option '--ids'."); process.exitCode = 2` }), /too old/);
    like(await problemOf({ bin: START.replace('1', '2') }), /Update the testsfor extension/);
  }

  async test_a_run_that_is_cut_short_or_fails_after_its_verdict_is_a_problem() {
    is((await this.run({}, { bin: START })).problem, 'testsfor ended with status 0 before the run was complete.');
    const bin = `${START} console.log('{"type":"run:end","summary":{"passed":true}}'); console.error('late'); process.exitCode = 1`;
    is((await this.run({}, { bin })).problem, 'testsfor ended with status 1 after its tests had passed.\nlate');
  }
}
