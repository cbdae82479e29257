import { is, like, Tags, TestClass, Timeout, unlike } from 'testsfor';
import { Project } from '../../support/project.js';
import { source, testClass } from '../../support/sources.js';
import { Watching } from '../../support/watching.js';

const logs = (name, preamble = '') =>
  source(`${preamble} export class TestsFor${name} extends TestClass { test_it() { log('${name}'); pass() } }`);
const CONFIG = { 'testsfor.config.json': '{ "files": ["src/**/*.test.*", "!src/old/**"] }' };
const FILES = {
  'src/cart.ts': 'export const total = 1;',
  'src/cart.test.ts': logs('Cart', `import './cart.js';`),
  'src/cart.test.ts.snap': 'not code',
  'src/old/a.test.ts': logs('Old'),
  'src/[id]/page.check.ts': source(`describe('page', () => it('runs', () => { log('page'); pass() }));`),
  ...testClass('Usual', `test_it() { log('Usual'); pass() }`),
};

@Tags('slow')
@Timeout(60_000)
export class TestsForFileGlobs extends TestClass {
  async test_they_add_and_exclude() {
    using project = new Project({ ...FILES, ...CONFIG });
    is((await project.run()).log, 'Cart Usual');
    is((await project.write({ 'src/new/deep/b.test.ts': logs('New') }).run()).log, 'Cart New Usual', 'a new folder');
    is((await project.run(['Cart', '--jobs', '2'])).log, 'Cart');
    const { log } = await project.run(['--files', '[id]/page.check.ts', '--files', '!../t/**'], { cwd: 'src' });
    is(log, 'page', 'a flag starts from where it is given');
  }

  async test_they_are_not_measured_and_one_that_matches_nothing_is_reported() {
    using project = new Project(FILES);
    const { output } = await project.run(['--files', 'src/*.test.ts', '--files', 'scr/*.ts', '--coverage']);
    like(output, /--files 'scr\/\*\.ts' matches no file/);
    like(output, /cart\.ts/);
    unlike(output, /cart\.test\.ts/);
    const empty = await project.run(['--files', '!t/**']);
    is(empty.status, 2);
    like(empty.stderr, /With --files '!t\/\*\*', there is no test file/);
  }

  async test_one_that_imports_another_leaves_it_its_blocks() {
    const block = (name) => `describe('${name}', () => it('runs', () => pass()));`;
    using project = new Project({
      'src/a.test.ts': source(`import './b.test.js'; ${block('a')}`),
      'src/b.test.ts': source(block('b')),
    });
    is((await project.tap(['--files', 'src/*.ts', '--isolate'])).tree, 'ok a { ok runs }, ok b { ok runs }');
    is((await project.tap(['--files', 'src/*.ts', 'src/a.test.ts'])).tree, 'ok a { ok runs }');
  }

  async test_watch_sees_their_imports_and_new_files() {
    const watch = new Watching(this, new Project({ ...FILES, ...CONFIG }));
    is((await watch.next()).log, 'Cart Usual');
    is((await watch.save({ 'src/cart.ts': 'export const total = 2;' })).log, 'Cart');
    is((await watch.save({ 'src/tax/tax.test.ts': logs('Tax') })).log, 'Tax');
  }
}
