import { Tags, TestClass, is, isDeeply, like } from 'testsfor';
import { runCompat, sameVerdicts } from '../../support/compat/differential.js';
import { NODE_SUITE } from '../../support/compat/node-suite.js';
import { Project } from '../../support/project.js';

const script = (test) => ({ 'package.json': JSON.stringify({ type: 'module', scripts: { test } }) });
const HEAD = `import assert from 'node:assert'; import { describe, it, mock } from 'node:test';`;

@Tags('slow')
export class TestsForNodeTest extends TestClass {
  async test_gives_the_verdicts_of_node() {
    using project = new Project({ 'package.json': '{}', ...NODE_SUITE });
    const { verdicts } = await sameVerdicts(project, 'node', { count: 37 });
    isDeeply((await runCompat(project, 'node', ['--jobs', '2'])).verdicts, verdicts, 'workers agree');
  }

  async test_takes_its_settings_from_the_test_script() {
    using project = new Project({
      ...script(`node --import tsx --import ./setup.js --env-file=.env --test --test-only "unit/*.ts"`),
      '.env': 'SHOP=open',
      'setup.js': 'globalThis.ready = true;',
      'mail.ts': `export const send = (): string => 'real';`,
      'unit/a.ts': `${HEAD} it('is left out', () => {});
        describe.only('a', () => { it('is set up', () => assert.deepEqual([ready, process.env.SHOP], [true, 'open']));
          it('mocks a module', async (t) => { t.mock.module('../mail.ts', { namedExports: { send: () => 'fake' } }); assert.equal((await import('../mail.ts')).send(), 'fake') });
          it('has the real one', async () => assert.equal((await import('../mail.ts')).send(), 'real')) });`,
      'unit/script.ts': 'process.exitCode = 3;',
    });
    const { verdicts, status } = await runCompat(project, 'node');
    isDeeply(
      verdicts.filter((line) => line.includes('a.ts')),
      ['a has the real one', 'a is set up', 'a mocks a module']
        .map((name) => `passed unit/a.ts: ${name}`)
        .concat('skipped unit/a.ts: is left out'),
    );
    is(status, 1, 'a file that sets an exit status fails');
    const { stderr } = await project.write(script('node --expose-gc --test')).run(['--compat', 'node']);
    like(stderr, /does not support the setting '--expose-gc'/);
  }

  async test_gives_a_file_its_own_arguments_and_language() {
    const source = `${HEAD} it('a', () => { assert.deepEqual([process.argv.length, [].mine], [2, undefined]); Array.prototype.mine = 1 });`;
    using project = new Project({ 'a.test.mjs': source, 'b.test.mjs': source });
    await sameVerdicts(project, 'node', { count: 2 });
  }

  async test_loses_no_failure_that_comes_late() {
    using project = new Project({
      'script.test.mjs': `setTimeout(() => { throw new Error('after the usual wait') }, 1500);`,
      'suite.test.mjs': `${HEAD} describe('a', () => { let start; const started = new Promise((resolve) => { start = resolve });
        const declared = started.then(() => { it('late', () => assert.fail()) }); it('early', () => (start(), declared)) });`,
    });
    const { status, stdout } = await runCompat(project, 'node');
    is(status, 1);
    like(stdout, /after the usual wait/);
    like(stdout, /'late' is declared after the function of its suite has ended/);
  }

  async test_keeps_snapshots_as_node_does() {
    // Node 20 has no snapshots, so there the test fails as it would under Node.
    const hasSnapshots = parseInt(process.versions.node) >= 22;
    using project = new Project({
      'a.test.js': `${HEAD} describe('a "b"', () => it('\`c\`', (t) => t.assert.snapshot({ text: '\${\\\\}' })));`,
    });
    is((await runCompat(project, 'node')).status, 1, 'a missing one fails');
    is((await runCompat(project, 'node', ['-u'])).status, hasSnapshots ? 0 : 1);
    is((await project.node(['--test'])).status, hasSnapshots ? 0 : 1);
  }
}
