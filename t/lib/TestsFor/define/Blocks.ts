import { TestClass, is, like } from 'testsfor';
import { run, tap } from '../../support/running.js';
import { source, testClass, testFile } from '../../support/sources.js';

export class TestsForBlocks extends TestClass {
  async test_hooks_and_cases_nest() {
    const { tree, log } = await tap(
      testFile(
        'A',
        `describe('outer', () => {
           beforeAll(() => log('all')); afterAll(() => log('~all')); beforeCase(() => log('case'));
           testCase('a', () => log('a')); beforeEach(() => log('each')); afterEach(() => log('~each'));
           aroundEach(async (next) => { log('('); await next(); log(')') });
           describe('inner', () => {
             it('works', () => { log('it'); ok(1) });
             testCase('b', () => log('b')); beforeEach(() => log('each2')); afterEach(() => log('~each2'));
           });
         })`,
      ),
      [],
      { depth: 3 },
    );
    is(tree, 'ok outer { ok inner { ok works [a], ok works [b] } }');
    is(log, 'all case a each each2 ( it ) ~each2 ~each case b each each2 ( it ) ~each2 ~each ~all');
  }

  async test_options() {
    const files = testFile(
      'A',
      `const shared = (n) => it('is ' + n, () => is(n, n));
       describe('a', { tags: ['db'], timeout: 30 }, () => {
         it('skips', { skip: 'no' }, () => fail()); it('todo', { todo: 'later' }, () => fail());
         it('plans', { plan: 2 }, () => ok(1)); it('slow', () => sleep(500)); it('untagged', { tags: '-db' }, () => ok(1));
         it('gated', { requires: { node: '<1' } }, () => fail()); withTests(shared, 1);
       });
       describe('b', { skip: true }, () => { beforeAll(() => log('started')); it('x', () => fail()) });
       describe('c', () => {})`,
    );
    const { tree, log } = await tap(files);
    like(
      tree,
      /^not ok a { skip skips, todo todo, not ok plans, not ok slow, ok untagged, skip gated, ok is 1 }, skip b.*, skip c$/,
    );
    is(log, '');
    is((await run(files, ['list', '--exclude-tags', 'db'])).stdout, 'a.untagged\nb.x\n');
  }

  async test_mistakes_say_what_to_write() {
    const { status, output } = await run({
      ...testFile(
        'A',
        `describe('async', async () => { it('x', () => ok(1)) });
         describe('done', () => { it('x', (done) => ok(1)) });
         describe('typo', () => { it('x', { timout: 1 }, () => ok(1)) });
         describe('last', () => { it('x', () => ok(1), 500) });
         describe('around', () => { aroundEach(() => {}); it('x', () => ok(1)) });
         describe('inside', () => { it('x', () => { ok(1); try { it('y', () => fail()) } catch {} }) });`,
      ),
      ...testFile('B', `setTimeout(() => it('alone', () => ok(1)), 50)`),
      ...testClass('C', `test_a() { ok(1); describe('late', () => {}) }`),
    });
    is(status, 1);
    like(output, /describe\('async'\) is async/);
    like(output, /no done callback/);
    like(output, /no option 'timout'. Did you mean timeout/);
    like(output, /has its options last/);
    like(output, /aroundEach never called next/);
    like(output, /it\('y'\) is declared inside a running test/);
    like(output, /it\('alone'\) is declared after its file has loaded/);
    like(output, /describe\('late'\) is declared inside a running test/);
    like(output, /^0 passed/m);
  }

  async test_a_block_belongs_to_its_own_file() {
    const files = {
      't/contract.ts': source(`export const contract = (name) => describe(name, () => it('holds', () => ok(1)));`),
      ...testFile('A', `import './B.js'; import { contract } from '../contract.js'; contract('a');`),
      ...testFile('B', `describe('b', () => { it('x', () => ok(1)); it('x', () => fail()) })`),
    };
    is((await tap(files)).tree, 'ok a { ok holds }, not ok b { ok x, not ok x }');
    is((await tap(files, ['t/TestsFor/A.ts'])).tree, 'ok a { ok holds }');
    is((await tap(files, ['a.holds'])).tree, 'ok a { ok holds }', 'a computed name is a target too');
  }

  async test_titled_hooks_and_several_sets() {
    const { tree, log } = await tap(
      testFile(
        'A',
        `const set = (name) => () => it(name, undefined, () => ok(1));
      describe('block', () => { beforeEach('a title', () => log('each')); withTests(set('a'), set('b')) })`,
      ),
    );
    is(tree, 'ok block { ok a, ok b }');
    is(log, 'each each');
  }
}
