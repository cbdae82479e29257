import fs from 'node:fs';
import { Tags, TestClass, is, isDeeply, like, unlike } from 'testsfor';
import { commandInTestScript, runnerOf } from '../../../../src/compat/test-script.js';
import { projectWithRunners, runCompat } from '../../support/compat/differential.js';
import { Project } from '../../support/project.js';

const MIXED = {
  'testsfor.config.json': '{ "compat": "jest" }',
  'src/sign.js': `exports.sign = (n) => {\n  if (n < 0) return -1;\n  if (n > 0) return 1;\n  return 0;\n};\n`,
  'src/a.test.js': `const { sign } = require('./sign');
describe('sign', () => {
  beforeAll(() => { globalThis.isReady = true });
  it('works', () => expect([sign(1), isReady]).toEqual([1, true]));
  it('breaks', () => expect(sign(1)).toBe(2));
});`,
  'src/b.test.js': `it('is empty', () => {});\nit('uses assert', () => require('node:assert').ok(1));`,
  't/TestsForNew.ts': `import { TestClass, is } from 'testsfor'; import { sign } from '../src/sign.js';
    export class TestsForNew extends TestClass { test_a() { is(sign(-1), -1); is(typeof expect, 'undefined') } }`,
};

@Tags('slow')
export class TestsForCompatRuns extends TestClass {
  async test_is_one_run_with_the_classes() {
    using project = projectWithRunners(this, 'newest', MIXED);
    const { stdout } = await project.run(['--coverage']);
    like(stdout, /^FAIL src\/a\.test\.js > sign > breaks\n.*expected 2, got 1\n +at src\/a\.test\.js:5:38$/m);
    like(stdout, /, 1 test made no assertions\n4 passed, 1 failed/);
    like(stdout, /sign\.js .*\b4\b/, 'both kinds of test count for coverage');
    unlike(stdout, /sign\.js .*\b[23]\b *$/m);
    const strict = await project.run(['--no-allow-no-assertions', 'src/b.test.js']);
    like(
      strict.stdout,
      /FAIL src\/b\.test\.js > is empty\n.*made no assertions[^]*--no-allow-no-assertions[^]*\n1 passed, 1 failed/,
    );
  }

  async test_finds_targets_by_name_and_by_line() {
    using project = projectWithRunners(this, 'newest', MIXED);
    const { verdicts } = await runCompat(project, 'jest', ['src/a.test.js > sign > works', 'src/b.test.js:2']);
    isDeeply(verdicts, ['passed src/a.test.js: sign works', 'passed src/b.test.js: uses assert']);
    like((await project.run(['list'])).stdout, /^TestsForNew\.test_a\nsrc\/a\.test\.js > sign > works\n/);
  }

  async test_finds_what_the_other_runner_lets_through() {
    using project = projectWithRunners(this, 'newest', {
      'a.test.js': `it('forgets', () => { expect(new Promise((resolve) => setTimeout(resolve, 20, 1))).resolves.toBe(2) });`,
    });
    const { status, stdout } = await project.run(['--compat', 'jest']);
    is(status, 1);
    like(stdout, /FAIL a\.test\.js > forgets/);
  }

  async test_reloads_the_packages_that_are_named() {
    const test = `require('node:test').test('a', () => require('node:assert').equal(require('counter').count++, 0));`;
    using project = new Project({
      'package.json': '{}',
      'node_modules/counter/index.js': 'exports.count = 0;',
      'a.test.js': test,
      'b.test.js': test,
    });
    like((await project.run(['--compat', 'node'])).stdout, /^1 passed, 1 failed/m);
    like((await project.run(['--compat', 'node', '--reload-packages', 'counter'])).stdout, /^2 passed, 0 failed/m);
  }

  async test_refuses_by_name() {
    using project = projectWithRunners(this, 'newest', {
      'own.js': 'module.exports = (name, options) => options.defaultResolver(name, options);',
      'other.json': '{ "resolver": "./own.js" }',
      '.mocharc.json': '{ "node-option": ["expose-gc"] }',
    });
    using bare = new Project();
    for (const [where, args, message] of [
      [
        project,
        ['jest', '--config', 'other.json'],
        /^testsfor: --compat jest does not support the setting 'resolver'\./,
      ],
      [project, ['mocha'], /'expose-gc'.* put --expose-gc in NODE_OPTIONS/],
      [bare, ['jest'], /jest, which is not installed\. Run: npm install --save-dev jest@30/],
    ]) {
      const { status, stderr } = await where.run(['--compat', ...args]);
      is(status, 2);
      like(stderr, message);
    }
  }

  async test_init_notices_the_runner() {
    const manifest = '{ "scripts": { "test": "mocha" } }';
    using project = projectWithRunners(this, 'oldest', {
      'package.json': manifest,
      'test/a.js': `it('old', () => {});`,
    });
    like(
      (await project.run(['init'])).stdout,
      /created +testsfor\.config\.json[^]*npm test does not run your classes[^]*run the tests: npx testsfor\n$/,
    );
    is(project.read('package.json'), manifest);
    like((await project.run()).stdout, /^3 passed, 0 failed/m);
    using greedy = projectWithRunners(this, 'oldest', {
      'package.json': manifest,
      '.mocharc.json': '{ "spec": "t/**/*.ts" }',
    });
    like((await greedy.run(['init'])).stdout, /left out Example\.ts, because mocha would run it/);
    is(fs.existsSync(greedy.path('t/lib/TestsFor/Example.ts')), false);
  }
}

export class TestsForTestScripts extends TestClass {
  test_reads_the_runner_and_its_arguments() {
    const read = (test, more) => {
      using project = new Project({ 'package.json': JSON.stringify({ scripts: { test }, ...more }) });
      const runner = runnerOf(project.dir);
      return [runner, runner && commandInTestScript(project.dir, runner)];
    };
    isDeeply(read(`tsc && cross-env TZ=UTC nyc mocha -r "a b" 'test/**/*.js'; echo`), [
      'mocha',
      { env: { TZ: 'UTC' }, args: ['-r', 'a b', 'test/**/*.js'] },
    ]);
    isDeeply(read('node --test test/'), ['node', { env: {}, args: ['--test', 'test/'] }]);
    isDeeply(read('jest -c a.js && jest -c b.js'), ['jest', undefined]);
    isDeeply(read('make', { devDependencies: { vitest: '4' } }), ['vitest', undefined]);
    isDeeply(read('make', { devDependencies: { jest: '30', mocha: '11' } }), [undefined, undefined]);
  }
}
