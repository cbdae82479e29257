import { Has, is, Tags, TestClass } from 'testsfor';
import { Project } from '../../support/project.js';
import { source, testClass, testFile } from '../../support/sources.js';
import { classes } from '../../support/workers.js';

const STATE = { 'state.ts': `export const seen = [];`, 'old.cjs': `exports.seen = [];` };
const IMPORTS = `import { seen } from '../../state.ts'; import old from '../../old.cjs';`;

@Tags('slow')
export class TestsForIsolation extends TestClass {
  static instances = { serial: { jobs: '1' }, workers: { jobs: '2' } };
  @Has() jobs;

  async run(files, args = []) {
    using project = new Project({ ...STATE, ...files });
    return await project.tap(['--isolate', '--jobs', this.jobs, ...args], { depth: 1 });
  }

  async test_each_file_has_its_own_modules_also_for_late_imports() {
    const members = `static async instances() { is((await import('../../state.ts')).seen, seen); return [{}] }
      async test_a() {
        is(seen.push(1), 1); is(old.seen.push(1), 1);
        is((await import('../../state.ts')).seen, seen);
        is((await import('node:module')).createRequire(import.meta.url)('../../old.cjs'), old);
        is((await import('../../late.ts')).next(), 1);
      }`;
    const files = Object.assign({}, ...[...'ABC'].map((name) => testClass(name, members, IMPORTS)));
    const run = await this.run({ ...files, 'late.ts': `let n = 0; export const next = () => ++n;` });
    is(run.tree, 'ok TestsForA, ok TestsForB, ok TestsForC');
  }

  async test_without_it_they_are_shared() {
    const members = () => `async test_a() { is((await import('../../state.ts')).seen.push(1), 1) }`;
    is((await this.run(classes('ABC', members), ['--no-isolate'])).status, 1);
  }

  async test_what_an_import_sets_up_is_there_for_each_file() {
    const files = ['A', 'B', 'C'].map((name) => testClass(name, `test_a() { isDeeply(seen, ['ready']) }`, IMPORTS));
    const setUp = { 'each.ts': `import { seen } from './state.ts'; seen.push('ready');` };
    is((await this.run(Object.assign(setUp, ...files), ['--import', './each.ts'])).status, 0);
  }

  async test_the_global_teardown_has_the_modules_of_its_setup() {
    const once = `export default async () => { (await import('./state.ts')).seen.push('kept'); return async () => log((await import('./state.ts')).seen) }`;
    const files = { 'once.ts': source(once), ...testClass('A', `test_a() { is(seen.length, 0) }`, IMPORTS) };
    const run = await this.run(files, ['--global-setup', 'once.ts']);
    is(`${run.status} ${run.log}`, '0 kept');
  }

  async test_a_test_file_that_others_import_runs_once() {
    const run = await this.run({
      ...testFile(
        'Base',
        `export class Base extends TestClass { test_a() { ok(1) } } describe('block', () => { it('a', () => ok(1)) })`,
      ),
      ...testFile('A', `import { Base } from './Base.ts'; export class TestsForA extends Base {}`),
      ...testFile(
        'C',
        `import { TestsForA } from './A.ts'; export { TestsForA }; export class TestsForC extends TestsForA {}`,
      ),
    });
    is(run.tree, 'ok TestsForA, ok TestsForC, ok block');
  }
}
