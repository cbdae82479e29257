import fs from 'node:fs';
import { is, like, Tags, TestClass, Timeout, unlike } from 'testsfor';
import { Project } from '../../support/project.js';
import { testClass } from '../../support/sources.js';
import { Watching } from '../../support/watching.js';

const logs = (name, body = 'ok(1)', preamble = '') =>
  testClass(name, `async test_it() { log('${name}'); ${body} }`, preamble);
const FS = `import fs from 'node:fs';`;
const APP = {
  'src/a.ts': 'export const a = 1;',
  'src/b.ts': `export { a as b } from './a.js';`,
  ...logs('A', 'is(b, 1)', `import { b } from '../../src/b.js';`),
  ...logs('B'),
};

@Timeout(60_000)
@Tags('slow')
export class TestsForWatch extends TestClass {
  async start(files = {}, args = []) {
    const watch = new Watching(this, new Project({ ...APP, ...files }), args);
    return Object.assign(watch, { first: await watch.next() });
  }

  async test_a_save_reruns_what_it_reaches_with_fresh_modules() {
    const watch = await this.start();
    is(watch.first.log, 'A B');
    const broken = await watch.save({ 'src/a.ts': 'export const a = 22;' });
    is(broken.log, 'A');
    like(broken.stdout, /Changed: src\/a\.ts[^]*22[^]*Failed or not run: tests in 1 file/);
    is((await watch.save(logs('B', 'ok(2)'))).log, 'B');
    is((await watch.press('f')).log, 'A');
    is((await watch.press('a')).log, 'A B');
    unlike((await watch.save(APP)).stdout, /Failed or not run/);
    watch.child.stdin.write('q');
    is((await watch.done).status, 0);
  }

  async test_a_key_updates_the_snapshots_of_the_failures() {
    const watch = await this.start(logs('A', 'snapshotOk(b)', `import { b } from '../../src/b.js';`));
    like((await watch.save({ 'src/a.ts': 'export const a = 22;' })).stdout, /1 failed[^]*u update snapshots/);
    like((await watch.press('u')).stdout, /1 passed, 0 failed/);
    const name = 't/TestsFor/__snapshots__/A.ts.snap';
    like(watch.project.read(name), /22/);
    const edited = await watch.save({ [name]: watch.project.read(name).replace('22', '33') });
    is(edited.log, 'A');
    like(edited.stdout, /1 failed/);
  }

  async test_follows_imports_as_they_come_and_go() {
    const watch = await this.start();
    await watch.save({ ...logs('A'), ...logs('B', `is((await import('../../src/a.js')).a, 1)`) });
    is((await watch.save({ 'src/a.ts': 'export const a = 1; ' })).log, 'B');
    watch.project.write({ 'src/b.ts': '' });
    await watch.says(/No test to run for src\/b\.ts/);
  }

  async test_new_and_deleted_files() {
    const watch = await this.start();
    const added = await watch.save({
      't/TestsFor/deep/er/C.ts': Object.values(logs('C', 'ok(c)', `import { c } from '../../../../lib/c.js';`))[0],
    });
    like(added.stdout, /Cannot find module/);
    is((await watch.save({ 'lib/c.ts': 'export const c = 1;' })).log, 'C');
    fs.rmSync(watch.project.path('lib'), { recursive: true });
    like((await watch.next()).stdout, /Cannot find module/);
    is((await watch.save({ 'lib/c.ts': 'export const c = 1;' })).log, 'C');
    fs.rmSync(watch.project.path('t/TestsFor/deep'), { recursive: true });
    await watch.says(/No test to run for t\/TestsFor\/deep\/er\/C\.ts/);
    is((await watch.press('a')).log, 'A B');
  }

  async test_saves_by_rename() {
    const watch = await this.start();
    const path = (name) => watch.project.path(`src/${name}`);
    for (const value of [2, 3]) {
      fs.writeFileSync(path('a.ts.tmp'), `export const a = ${value};`);
      fs.renameSync(path('a.ts.tmp'), path('a.ts'));
      like((await watch.next()).stdout, new RegExp(`got:? +${value}`));
    }
    fs.renameSync(path('a.ts'), path('a.ts~'));
    fs.writeFileSync(path('a.ts'), 'export const a = 1;');
    fs.rmSync(path('a.ts~'));
    like((await watch.next()).stdout, /1 passed, 0 failed/);
  }

  async test_a_save_during_a_run_is_not_lost() {
    const wait = `while (!fs.existsSync('node_modules/go')) await sleep(10); is(b, 2)`;
    const watch = new Watching(
      this,
      new Project({ ...APP, ...logs('A', wait, `${FS} import { b } from '../../src/b.js';`) }),
    );
    await watch.logs(/A/);
    watch.project.write({ 'src/a.ts': 'export const a = 2;', 'node_modules/go': '' });
    await watch.says(/1 passed, 1 failed[^]*Changed: src\/a\.ts[^]*1 passed, 0 failed/);
    is(watch.project.read('log'), 'A B A ');
  }

  async test_data_files_and_files_that_tests_read() {
    const watch = await this.start({
      't/data/one.json': '{ "n": 1 }',
      'fixtures/text.txt': 'x',
      ...testClass('D', `static instances = dataFiles('t/data'); @Has() n; test_it() { log('D' + this.n); ok(1) }`),
      ...logs(
        'R',
        `ok(await readFile(['fixtures', 'text' + '.txt'].join('/')))`,
        `import { readFile } from 'node:fs/promises';`,
      ),
    });
    is((await watch.save({ 't/data/one.json': '{ "n": 3 }' })).log, 'D3');
    is((await watch.save({ 't/data/two.json': '{ "n": 2 }' })).log, 'D3 D2');
    is((await watch.save({ 'fixtures/text.txt': 'yy', 'notes.txt': 'unread' })).log, 'R');
  }

  async test_a_script_that_a_test_starts() {
    const run = `is(String(execFileSync(process.execPath, ['cli.mjs'])), '1')`;
    const watch = await this.start({
      'cli.mjs': `import './out.mjs';`,
      'out.mjs': `process.stdout.write('1');`,
      ...logs('S', run, `import { execFileSync } from 'node:child_process';`),
    });
    is((await watch.save({ 'out.mjs': `process.stdout.write('2');` })).log, 'S');
  }

  async test_configuration_reruns_everything() {
    const watch = await this.start({
      'base.json': '{}',
      'tsconfig.json': '{ "extends": "./base.json" }',
      'tags.ts': `export default 'A';`,
    });
    is((await watch.save({ 'base.json': '{ "compilerOptions": {} }' })).log, 'A B');
    is(
      (await watch.save({ 'testsfor.config.ts': `import classes from './tags.js'; export default { classes };` })).log,
      'A',
    );
    is((await watch.save({ 'tags.ts': `export default 'B';` })).log, 'B');
  }

  async test_does_not_loop_on_what_a_run_writes() {
    const writes = `fs.writeFileSync('src/made.ts', 'export default ' + Math.random()); await import('../../src/made.js');
      fs.mkdirSync('out', { recursive: true }); await fs.promises.writeFile('out/' + Math.random(), ''); ok(fs.readdirSync('out'))`;
    const watch = await this.start(logs('W', writes, FS), ['--reporter', 'json=report.json']);
    is((await watch.save(logs('B', 'ok(2)'))).log, 'B');
    is((await watch.press('a')).log, 'A B W');
    is((await watch.save(logs('B', 'ok(3)'))).log, 'B');
  }

  async test_stops_rerunning_for_what_another_process_writes() {
    const writes = `execFileSync(process.execPath, ['-e', 'fs.writeFileSync("made.txt", String(Math.random()))']); ok(fs.readFileSync('made.txt')); await sleep(50)`;
    const watch = await this.start(logs('W', writes, `${FS} import { execFileSync } from 'node:child_process';`));
    await watch.says(/made\.txt changes during every run/);
    is(watch.project.read('log'), 'A B W W ');
  }

  async test_keeps_to_its_targets_and_leaves_a_format_alone() {
    const watch = await this.start({}, ['--reporter', 'tap', 'B']);
    is(watch.first.log, 'B');
    is((await watch.save({ 'src/a.ts': 'export const a = 3;', ...logs('B', 'ok(2)') })).log, 'B');
    unlike(watch.seen.stdout, /Watching|Changed/);
  }

  async test_a_wrong_call_ends_it() {
    using project = new Project(APP);
    for (const args of [['Nobody'], ['--timeout', 'soon'], ['--bisect']])
      is((await project.run(['--watch', ...args])).status, 2, args.join(' '));
  }

  async test_from_a_runner_script() {
    const script = `import { runCli } from 'testsfor';
      const sign = -1;
      await runCli(process.argv.slice(2), { exclude: /never/, order: (a, b) => sign * a.name.localeCompare(b.name) });
      console.log('the script goes on');`;
    const project = new Project({ ...APP, ...testClass('N', `test_never() { log('N') }`), 'suite.mjs': script });
    const watch = new Watching(this, project, [], 'suite.mjs');
    is((await watch.next()).log, 'B A');
    is((await watch.save({ 'src/a.ts': 'export const a = 2;' })).log, 'A');
    watch.child.stdin.write('q');
    like((await watch.done).stdout, /the script goes on/);
  }
}
