import fs from 'node:fs';
import { Tags, TestClass, is, isDeeply, like, ok, unlike } from 'testsfor';
import { withTestScript } from '../../../../src/init/test-script.js';
import { Project } from '../../support/project.js';

const CLASS = 't/lib/TestsFor/Example.ts';
const PLACEHOLDER = String.raw`"echo \"Error: no test specified\" && exit 1"`;
const STRICTEST = {
  strict: true,
  module: 'nodenext',
  noEmit: true,
  declaration: true,
  isolatedDeclarations: true,
  noImplicitOverride: true,
  verbatimModuleSyntax: true,
  types: [],
};

@Tags('slow')
export class TestsForInit extends TestClass {
  async test_sets_up_a_project_that_passes_and_type_checks() {
    for (const type of ['module', 'commonjs']) {
      using project = new Project({
        'package.json': `{ "type": "${type}", "scripts": { "test": ${PLACEHOLDER} } }`,
        'tsconfig.json': JSON.stringify({ compilerOptions: STRICTEST }),
      }).link('typescript');
      const { status, stdout } = await project.run(['init']);
      is(status, 0);
      like(
        stdout,
        /created +t\/lib\/TestsFor\/Example\.m?ts\n +created +t\/suite\.mjs\n\nNext, run the tests: npm test\n$/,
      );
      is(JSON.parse(project.read('package.json')).scripts.test, 'testsfor');
      const run = await project.node(['t/suite.mjs', '--typecheck', 'Example']);
      unlike(run.stdout, /Warning/);
      like(run.stdout, /✓ typecheck\n[^]*\n2 passed, 0 failed, 0 skipped\n$/, type);
    }
  }

  async test_needs_no_package_json_and_stays_out_of_the_folders_above() {
    using project = new Project({ 'test/other.txt': '', 'new/readme': '' });
    fs.rmSync(project.path('package.json'));
    is((await project.run(['init'], { cwd: 'new' })).status, 0);
    isDeeply(JSON.parse(project.read('new/package.json')).scripts, { test: 'testsfor' });
    isDeeply(fs.readdirSync(project.dir).sort(), ['log', 'new', 'node_modules', 'test']);
    like((await project.run([], { cwd: 'new' })).stdout, /^2 passed, 0 failed/m);
  }

  async test_overwrites_nothing() {
    const files = { 'package.json': '{"scripts":{"test":"mocha"}}', [CLASS]: '// mine', 't/suite.mjs': '// mine too' };
    using project = new Project(files);
    const { status, stdout } = await project.run(['init'], { cwd: 't' });
    is(status, 0);
    like(stdout, /^Nothing to add[^]*: mocha\n[^]*npx testsfor\n$/);
    for (const [name, text] of Object.entries(files)) is(project.read(name), text, name);
  }

  async test_is_safe_to_run_twice() {
    using project = new Project();
    await project.run(['init']);
    const manifest = project.read('package.json');
    const { stdout } = await project.run(['init']);
    like(stdout, /^Nothing to add[^]*npm test\n$/);
    unlike(stdout, /created/);
    is(project.read('package.json'), manifest);
  }

  async test_writes_where_the_configuration_looks() {
    using project = new Project({ 'testsfor.config.json': '{ "dir": "spec" }' });
    await project.run(['init']);
    ok(fs.existsSync(project.path('spec/lib/TestsFor/Example.ts')));
    is((await project.run()).status, 0);
  }

  async test_tells_of_a_build_that_would_take_in_the_tests() {
    using project = new Project({ 'tsconfig.json': '{ "compilerOptions": { "rootDir": "src" } }' });
    like((await project.run(['init'])).stdout, /tsconfig\.json would build t\/ with your sources/);
  }

  async test_says_when_no_project_of_a_solution_has_the_tests() {
    const solution = (folder) => ({
      'tsconfig.json': '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
      'tsconfig.app.json': `{ "include": ["${folder}"] }`,
    });
    using without = new Project(solution('src'));
    using within = new Project(solution('t'));
    like((await without.run(['init'])).stdout, /leaves out t\//);
    unlike((await within.run(['init'])).stdout, /leaves out/);
  }

  async test_refuses_what_it_cannot_set_up() {
    const cases = [
      [{ 'package.json': '{ "name": ' }, [], /package\.json is not valid JSON/],
      [{ 'package.json': '{ "scripts": [] }' }, [], /'scripts' in .*package\.json must be an object/],
      [{ t: 'a file' }, [], /Cannot set up t\/lib\/TestsFor\/Example\.ts/],
      [{}, ['here'], /takes no target/],
    ];
    for (const [files, words, message] of cases) {
      using project = new Project(files);
      const { status, stderr } = await project.run(['init', ...words]);
      is(status, 2);
      like(stderr, message);
      ok(!fs.existsSync(project.path(CLASS)));
    }
  }

  test_keeps_the_formatting_of_package_json() {
    const edits = {
      '{}\n': '{\n  "scripts": {\n    "test": "testsfor"\n  }\n}\n',
      '{"a":1}': '{"a":1,"scripts":{"test":"testsfor"}}',
      '{ "a": 1 }': '{ "a": 1, "scripts": { "test": "testsfor" } }',
      '\ufeff{\r\n\t"a": [1,2]\r\n}':
        '\ufeff{\r\n\t"a": [1,2],\r\n\t"scripts": {\r\n\t\t"test": "testsfor"\r\n\t}\r\n}',
      '{\n    "scripts": {}\n}': '{\n    "scripts": {\n        "test": "testsfor"\n    }\n}',
      '{\n "scripts": { "a": "b" }\n}': '{\n "scripts": { "a": "b", "test": "testsfor" }\n}',
      [`{"scripts" : {"test" : ${PLACEHOLDER}}, "n": 1.0}`]: '{"scripts" : {"test" : "testsfor"}, "n": 1.0}',
    };
    for (const [before, after] of Object.entries(edits)) is(withTestScript(before, 'package.json').text, after);
  }
}
