import { Has, Tags, TestClass, is, isDeeply, like, unlike } from 'testsfor';
import {
  OWN_VERDICTS,
  projectWithRunners,
  RELEASES,
  runCompat,
  sameVerdicts,
} from '../../support/compat/differential.js';
import { COMPILED, CONFIGURED, DECLARING, ES_MODULES, MODULES } from '../../support/compat/jest-suites.js';

@Tags('slow')
export class TestsForJest extends TestClass {
  static instances = RELEASES;
  @Has({ required: true }) release;

  async test_declares_and_mocks_as_jest_does() {
    using project = projectWithRunners(this, this.release, { ...DECLARING, ...MODULES });
    await sameVerdicts(project, 'jest', { count: 65 });
  }

  async test_follows_the_configuration() {
    using project = projectWithRunners(this, this.release, CONFIGURED);
    await sameVerdicts(project, 'jest', { count: 5, args: ['--jobs', '2'] });
  }

  async test_follows_every_flag_of_a_script_that_the_test_script_runs() {
    const ownArgs = 'unit --resetMocks --ci --ignoreProjects old --testPathIgnorePatterns slow'.split(' ');
    const scripts = { test: 'npm run lint && npm run unit -- 2>&1', lint: 'eslint', unit: `jest ${ownArgs.join(' ')}` };
    const projects = ['new', 'old'].map((name) => ({ displayName: name, testMatch: [`**/*.${name}.js`] }));
    using project = projectWithRunners(this, this.release, {
      'package.json': JSON.stringify({ scripts, jest: { projects } }),
      'unit/a.new.js': `const one = jest.fn(() => 1); it('resets mocks', () => expect(one()).toBe(undefined));
        it('fails with no snapshot', () => expect(1).toMatchSnapshot());`,
      ...Object.fromEntries(['unit/slow.new.js', 'unit/a.old.js', 'e2e/a.new.js'].map((file) => [file, ''])),
    });
    const { verdicts } = await sameVerdicts(project, 'jest', { count: 2, ownArgs });
    isDeeply((await runCompat(project, 'jest', [], { env: { CI: '' } })).verdicts, verdicts, 'outside CI too');
  }

  async test_updates_snapshots_in_place() {
    const source = (value, more = '') => `describe('a', () => {
  it('in a file', () => expect({ text: '\`\${${value}', n: ${value} }).toMatchSnapshot());
  it('inline', () => { expect([${value}]).toMatchInlineSnapshot() });
  it('other', () => expect('kept').toMatchSnapshot('hint'));${more}
});\n`;
    const gone = `it('gone', () => expect(1).toMatchSnapshot());`;
    using project = projectWithRunners(this, this.release, { 'a.test.js': source(1, gone) });
    const run = (args, env) => runCompat(project, 'jest', args, { env });
    like((await run([], { CI: 'true' })).stdout, /^1 passed, 3 failed|^0 passed, 4 failed/m, 'CI writes no file');
    is((await run([])).status, 0);
    project.write({
      'a.test.js': project.read('a.test.js').replace(gone, '').replace('n: 1', 'n: 2').replace('[1]', '[2]'),
    });
    like((await run([])).stdout, /^1 passed, 2 failed/m);
    is((await run(['-u', '--exclude', 'other'])).status, 0);
    like(project.read('__snapshots__/a.test.js.snap'), /a other: hint 1/, 'a test that did not run keeps its snapshot');
    unlike(project.read('__snapshots__/a.test.js.snap'), /gone/);
    const own = await OWN_VERDICTS.jest(project, ['--ci']);
    isDeeply(
      own,
      ['in a file', 'inline', 'other'].map((name) => `passed a.test.js: a ${name}`),
    );
  }
}

@Tags('slow')
export class TestsForJestCompilers extends TestClass {
  async test_compiles_as_each_transformer_does() {
    using project = projectWithRunners(this, 'newest', COMPILED);
    const { stdout } = await sameVerdicts(project, 'jest', { count: 13, env: { TS_NODE_TRANSPILE_ONLY: 'true' } });
    like(stdout, /at plugin\/a\.test\.js:3:/);
  }

  async test_has_no_import_meta_in_commonjs() {
    using project = projectWithRunners(this, 'newest', {
      'jest.config.js': `module.exports = { transform: { ts$: ['ts-jest', { diagnostics: false }] } };`,
      'fails.test.ts': `it('a', () => { import.meta.url });`,
    });
    like((await sameVerdicts(project, 'jest', { count: 1 })).stdout, /Cannot use 'import.meta' outside a module/);
  }

  async test_runs_es_modules() {
    using project = projectWithRunners(this, 'newest', ES_MODULES);
    await sameVerdicts(project, 'jest', { count: 4, env: { NODE_OPTIONS: '--experimental-vm-modules' } });
  }
}
