import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { is, like, Tags, TestClass, Timeout } from 'testsfor';
import { projectWithRunners } from '../../support/compat/differential.js';
import { CHECKOUT, Project } from '../../support/project.js';
import { testClass, testFile } from '../../support/sources.js';

const logs = (name, preamble = '', body = '') =>
  testClass(name, `async test_it() { log('${name}'); ${body}; ok(1) }`, preamble);
const APP = {
  '.gitignore': 'log\n',
  'src/a.ts': 'export const a = 1;',
  'src/b.ts': `export * from './a.js';`,
  ...logs('A', `import '../../src/b.js';`),
  ...logs('B'),
};

@Timeout(60_000)
@Tags('slow')
export class TestsForChanged extends TestClass {
  project;

  test_startup() {
    if (spawnSync('git', ['--version']).error) this.test_skip('git is not installed');
  }

  git(...args) {
    const identity = ['-c', 'user.name=t', '-c', 'user.email=t@example.com', '-c', 'commit.gpgsign=false'];
    execFileSync('git', [...identity, ...args], { cwd: this.project.dir, stdio: 'pipe' });
  }

  commit() {
    this.git('add', '--all', '--', '.', ':!node_modules');
    this.git('commit', '-m', 'work');
  }

  start(files = APP, project = new Project()) {
    this.project = project.write(files);
    this.test_defer(() => this.project[Symbol.dispose]());
    this.git('init');
    this.commit();
  }

  /** What runs after these edits, which are then undone. */
  async after(files, args = [], options = {}) {
    const result = await this.project.write(files).run(['--changed', ...args], options);
    this.git('reset', '--hard');
    this.git('clean', '-fd', '-e', 'node_modules');
    return result;
  }

  async test_nothing_to_do() {
    this.start();
    const { status, stdout, log } = await this.after({}, ['--reporter', 'junit=junit.xml']);
    is(`${status} ${log}`, '0 ');
    like(stdout, /No file has changed since the last commit\. Nothing to run\./);
    like((await this.after({ 'README.md': '#', 'src/unused.ts': '' })).stdout, /reaches no test\. Nothing to run\./);
  }

  async test_follows_every_kind_of_import() {
    this.start({
      ...APP,
      'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
      'src/c.cjs': `require('./d.json');`,
      'src/d.json': '1',
      'src/types.ts': 'export type T = 1;',
      ...logs('C', `import '@/c.cjs'; import type { T } from '../../src/types.js';`),
      ...logs('D', '', `await import(/* late */ '../../src/a.js')`),
    });
    is((await this.after({ 'src/a.ts': 'export {};' })).log, 'A D');
    is((await this.after({ 'src/d.json': '2' })).log, 'C');
    is((await this.after({ 'src/types.ts': 'export type T = 2;' })).log, '');
    is((await this.after({ 'src/a.ts': 'export {};' }, ['--', 'D'])).log, 'D');
    is((await this.after({ 'src/a.ts': 'export {};' }, ['--', 'Nobody'])).status, 2);
  }

  async test_code_that_a_test_does_not_name() {
    this.start({
      ...APP,
      ...logs('C', '', `await import('../../src/' + 'a.js')`),
      ...logs('P', `import 'node:child_process';`),
    });
    is((await this.after({ 'src/a.ts': 'export {};' })).log, 'A C P');
    is((await this.after(logs('B', '//\n'))).log, 'B');
  }

  async test_a_child_process_may_read_any_document() {
    this.start({ ...APP, ...logs('P', `import 'node:child_process';`) });
    is((await this.after({ 'guide/page.md': '#' })).log, 'P');
  }

  async test_a_base_class_that_loses_its_last_subclass() {
    this.start({
      ...APP,
      ...testFile('Base', `export abstract class Base extends TestClass { test_it() { log('C'); ok(1) } }`),
      ...testFile('Child', `import { Base } from './Base.js'; export class TestsForChild extends Base {}`),
    });
    is((await this.after({ 'src/a.ts': 'export {};' })).log, 'A');
    like((await this.after(logs('Child'))).stdout, /Running everything[^]*no class extends it/);
    fs.rmSync(this.project.path('t/TestsFor/Child.ts'));
    is((await this.after({})).status, 1);
  }

  async test_a_test_that_reads_the_source() {
    this.start({ ...APP, ...logs('L', `import { readdirSync } from 'node:fs';`, `readdirSync('src')`) });
    is((await this.after({ 'src/a.ts': 'export {};' })).log, 'A L');
  }

  async test_a_module_that_is_imported_afresh_by_an_alias() {
    const tsconfig = '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }';
    this.start({ ...APP, 'tsconfig.json': tsconfig, ...logs('F', '', `await importFresh('@/a')`) });
    is((await this.after({ 'src/a.ts': 'export {};' })).log, 'A F');
  }

  async test_what_a_package_loads_or_a_helper_reads() {
    this.start({
      ...APP,
      'src/c.ts': 'export {};',
      'src/d.json': '1',
      'src/e.ts': 'export {};',
      'node_modules/loads/index.js': `exports.load = (name) => require(process.cwd() + '/src/' + name);`,
      'helper.ts': `import fs from 'node:fs'; export const read = (name) => fs.readFileSync('sr' + 'c/' + name + '.json');`,
      ...logs('C', `import '../../src/c.js'; import '../../src/d.json'; import '../../src/e.js';`),
      ...logs('L', `import { load } from 'loads';`, `load('c' + '.ts')`),
      ...logs('R', `import { read } from '../../helper.js';`, `read('d')`),
    });
    const unsure = await this.project.write({ 'src/e.ts': 'export {}; //' }).run(['--changed', '--no-cache']);
    is(unsure.log, 'C L R');
    like(unsure.stdout, /Also running 2 test files with no record of the files used/);
    this.commit();
    await this.project.run(['--jobs', '2']);
    is((await this.after({ 'src/e.ts': 'export {};' })).log, 'C');
    is((await this.after({ 'src/c.ts': 'export {}; //' })).log, 'C L R');
    is((await this.after({ 'src/d.json': '2' })).log, 'C L R');
    this.project.write(logs('L', `import { load } from 'loads';`, `load('e' + '.ts')`));
    this.commit();
    is(
      (await this.after({ 'src/e.ts': 'export {};' })).log,
      'C L',
      'the record of a test that has changed is not used',
    );
  }

  async test_what_is_imported_by_a_module_that_a_package_loads() {
    this.start({
      ...APP,
      'src/route.ts': `import './a.js';`,
      'node_modules/loads/index.js': `exports.load = (name) => require(process.cwd() + '/src/' + name);`,
      ...logs('L', `import { load } from 'loads';`, `load('route' + '.ts')`),
    });
    await this.project.run();
    is((await this.after({ 'src/a.ts': 'export {};' })).log, 'A L');
  }

  async test_an_alias_that_a_helper_or_a_package_is_given() {
    const tsconfig = '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }';
    const renamed = logs('F', `import { importFresh as fresh } from 'testsfor/mock';`, `await fresh('@/a')`);
    this.start({ ...APP, 'tsconfig.json': tsconfig, ...renamed });
    is((await this.after({ 'src/a.ts': 'export {};' })).log, 'A F');
  }

  async test_other_ways_to_look_at_files() {
    this.start({
      ...APP,
      'NOTES.md': '#',
      ...logs('G', `import glob from 'fast-glob';`, `glob.sync('sr' + 'c/*')`),
      ...logs('N', `import { accessSync } from 'node:fs';`, `accessSync('NOTES' + '.md')`),
    });
    // The project has the same copy as testsfor.
    const glob = path.join(CHECKOUT, 'node_modules/fast-glob');
    fs.symlinkSync(glob, this.project.path('node_modules/fast-glob'), 'junction');
    await this.project.run();
    is((await this.after({ 'src/a.ts': 'export {};' })).log, 'A G N');
    is((await this.after({ 'NOTES.md': '##' })).log, 'G N');
  }

  async test_a_workspace_package_that_resolves_to_its_build() {
    this.start({
      ...APP,
      '.gitignore': 'log\ndist\n',
      'lib/package.json': '{ "name": "lib", "main": "dist/index.js" }',
      'lib/src/index.ts': 'export {};',
      'lib/dist/index.js': '',
      ...logs('U', `import '../../lib/src/index.js';`),
      ...logs('W', `import 'lib';`),
    });
    fs.symlinkSync(this.project.path('lib'), this.project.path('node_modules/lib'), 'junction');
    await this.project.run();
    is((await this.after({ 'lib/src/index.ts': 'export {}; //' })).log, 'U W');
    is((await this.after(logs('B', '//\n'))).log, 'B');
  }

  async test_the_set_up_modules_of_another_runner() {
    const spec = (name, head) =>
      `${head} it('a', () => { require('fs').appendFileSync(process.env.LOG_FILE, '${name} ') });`;
    this.start(
      {
        '.gitignore': 'log\n',
        'package.json': '{}',
        '.mocharc.json': '{ "require": "./setup.js" }',
        'setup.js': `require('./common.js');`,
        'common.js': '',
        'own.js': '',
        'test/a.js': spec('a', `require('../common.js'); require('../own.js');`),
        'test/b.js': spec('b', ''),
      },
      projectWithRunners(this, 'newest'),
    );
    const after = async (files) => (await this.after(files, ['--compat', 'mocha'])).log;
    is(await after({ 'own.js': '//' }), 'a b', 'with no record, it cannot know what the set-up uses');
    await this.project.run(['--compat', 'mocha']);
    is(await after({ 'own.js': '//' }), 'a');
    is(await after({ 'common.js': '//' }), 'a b');
    is(await after({ '.mocharc.json': '{}' }), 'a b');
  }

  async test_data_files() {
    this.start({
      ...APP,
      't/data/one.json': '{ "n": 1 }',
      't/data/two.ts': `import { a } from '../../src/a.js'; export default { n: a + 1 };`,
      ...testClass('D', `static instances = dataFiles(['t/data/*']); @Has() n; test_it() { log('D' + this.n); ok(1) }`),
    });
    is((await this.after({ 't/data/three.csv': 'n\n3\n' })).log, 'D1 D3 D2');
    is((await this.after({ 'src/a.ts': 'export const a = 4;' })).log, 'A D1 D5');
  }

  async test_untracked_staged_renamed_and_deleted_files() {
    this.start();
    is((await this.after(logs('Néw'))).log, 'Néw');
    this.project.write(logs('B', '//\n'));
    this.git('add', 't');
    is((await this.after({})).log, 'B');
    this.git('mv', 'src/a.ts', 'src/moved.ts');
    like((await this.after({})).stdout, /reaches 1 test file[^]*Cannot find module '\.\/a\.js'/);
    fs.rmSync(this.project.path('t/TestsFor/B.ts'));
    like((await this.after({})).stdout, /Nothing to run/);
  }

  async test_a_ref_counts_from_where_the_branch_left_it() {
    this.start();
    this.git('branch', 'mine');
    this.git('checkout', '-b', 'theirs');
    this.project.write(logs('B', '//\n'));
    this.commit();
    this.git('checkout', 'mine');
    this.project.write({ 'src/a.ts': 'export {};' });
    this.commit();
    is((await this.after({}, ['theirs'])).log, 'A');
    const { status, stderr } = await this.after({}, ['nowhere']);
    is(status, 2);
    like(stderr, /'nowhere' is not a commit/);
  }

  async test_a_project_in_a_subfolder() {
    const app = { ...APP, 'package.json': '{}', ...logs('C', `import '../../../common/s.js';`) };
    this.start({
      '.gitignore': 'log\n',
      'common/s.ts': '',
      ...Object.fromEntries(Object.entries(app).map(([name, text]) => [`app/${name}`, text])),
    });
    is((await this.after({ 'app/src/a.ts': 'export {};' }, [], { cwd: 'app/src' })).log, 'A');
    is((await this.after({ 'common/s.ts': 'export {};' }, [], { cwd: 'app' })).log, 'C');
    is((await this.after({ 'package-lock.json': '{}' }, [], { cwd: 'app' })).log, 'A B C');
  }

  async test_runs_everything_when_it_cannot_be_sure() {
    this.start({
      ...APP,
      'testsfor.config.json': '{ "import": "./src/setup.ts" }',
      'src/setup.ts': `import './deep.js';`,
      'src/deep.ts': '',
      ...logs('R', `import { readdirSync } from 'node:fs'; const read = () => readdirSync('docs');`),
    });
    for (const name of ['tsconfig.json', 'yarn.lock', 'src/deep.ts', 'fixtures/x.txt', 'src/unused.ts']) {
      const { log, stdout } = await this.after({ [name]: '{}' });
      is(log, 'A B R', name);
      like(stdout, new RegExp(`Running everything: ${name} has changed`));
    }
    is((await this.after({ 'docs/page.md': '#' })).log, 'R');
  }

  async test_without_git() {
    using project = new Project(APP);
    const outside = await project.run(['--changed'], { env: { GIT_CEILING_DIRECTORIES: project.path('..') } });
    is(outside.log, 'A B');
    like(outside.stdout, /Running everything: /);
    like((await project.run(['--changed'], { env: { PATH: '' } })).stdout, /Running everything: git cannot be started/);
  }

  async test_with_failed_it_runs_both() {
    this.start({ ...APP, ...logs('F', '', 'ok(0)') });
    await this.project.run();
    is((await this.after({ 'src/a.ts': 'export {};' }, ['--failed'])).log, 'A F');
  }
}
