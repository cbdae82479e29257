import { is, like, Tags, TestClass } from 'testsfor';
import { Project } from '../../support/project.js';
import { tap } from '../../support/running.js';
import { source, testClass, testFile } from '../../support/sources.js';
import { CONVENTIONS, strictTsconfig } from '../../support/tsc.js';

@Tags('slow')
export class TestsForEach extends TestClass {
  async test_every_form_under_both_kinds_of_decorators() {
    const members = `test_setup() { log('up') }
      @Each({ small: [1, 2], wrong: [2, 2] }) @Tests(1) named(a, b) { is(a + 1, b) }
      @Tests(1) @Each(['x', { description: 'told' }]) listed(one) { ok(one) }
      @Each(async () => new Map([[7, [[1]]]])) later(list) { isDeeply(list, [1]) }
      @Each(dataFiles('words.csv')) rows({ word, upper }) { is(word.toUpperCase(), upper) }
      @Each([]) none() {}`;
    for (const options of Object.values(CONVENTIONS)) {
      const files = { ...strictTsconfig(options), 'words.csv': 'word,upper\na,A\n', ...testClass('A', members) };
      const { tree, log } = await tap(files);
      const tests = 'ok named [small], not ok named [wrong], ok listed [case 1], ok listed [told], ok later [7]';
      is(tree, `not ok TestsForA { ${tests}, ok rows [words.csv row 2], skip none }`);
      is(log, 'up up up up up up');
    }
  }

  async test_a_data_file_is_a_target() {
    const logs = (name, file) => `@Each(dataFiles('t/data/${file}')) ${name}({ n }) { log('${name}' + n); ok(1) }`;
    using project = new Project({
      't/data/a.csv': 'n\n1\n2\n',
      't/data/b.csv': 'n\n3\n',
      ...testClass('A', `${logs('x', '*.csv')} ${logs('y', 'a.csv')} test_other() { fail() }`),
      ...testClass('B', `static instances = dataFiles('t/data/b.csv'); @Has() n; test_a() { log('B'); ok(1) }`),
    });
    is((await project.run(['t/data/a.csv'])).log, 'x1 x2 y1 y2');
    is((await project.run(['t/data/a.csv:3'])).log, 'x2 y2');
    is((await project.run(['t/data/b.csv'])).log, 'x3 B');
    is((await project.run(['t/data'])).log, 'x1 x2 x3 y1 y2 B');
  }

  async test_cases_compose_and_are_targets() {
    using project = new Project(
      testFile(
        'A',
        `class Sized extends TestRole { @Each((function* () { yield 1; yield 2 })()) test_n(n) { log(this.k + '' + n); ok(1) } }
        export class TestsForA extends TestClass.with(Sized) { static instances = { x: { k: 'x' }, y: { k: 'y' } }; @Has() k }
        export class TestsForB extends TestClass.with(Sized) { k = 'b'; test_n(n) { super.test_n(n * 10) } }`,
      ),
    );
    is((await project.run()).log, 'x1 x2 y1 y2 b10 b20');
    is((await project.run(['--jobs', '2'])).log.split(' ').sort().join(' '), 'b10 b20 x1 x2 y1 y2');
    is((await project.run(['A[y].test_n [case 2]', 'B.test_n'])).log, 'y2 b10 b20');
    is((await project.run(['--include', '^test_n$', '--exclude', 'case 1'])).log, 'x2 y2 b20');
  }

  async test_a_fault_in_the_cases_fails_that_test_alone() {
    const { tree, output, log } = await tap(
      {
        'rows.json': '[{ "a": 1 }, 2]',
        ...testClass(
          'A',
          `@Todo('later') @Each(() => { throw new Error('no database') }) test_thrown() {}
          @Each('abc') test_text() {}
          @Each(dataFiles('rows.json')) test_rows(row) { ok(row) }
          @Tags('db') @Each(() => log('asked')) test_excluded() {}
          @Requires({ env: 'NO_SUCH_VARIABLE' }) @Each(() => log('asked')) test_gated() {}`,
        ),
        ...testClass('B', '@Each([1]) @Each([2]) test_twice() {} @Each test_bare() {}'),
      },
      ['--exclude-tags', 'db'],
    );
    like(
      tree,
      /A \{ not ok test_thrown, not ok test_text, ok test_rows \[.*?\], not ok test_rows \[.*?\], skip test_gated \}/,
    );
    like(output, /no database[^]*test_text gives is '+abc[^]*@Each is used twice[^]*@Each takes one argument/);
    is(log, '');
  }
}

export class TestsForInstancePerTest extends TestClass {
  async test_each_try_has_new_fields_and_shares_class_fixtures() {
    const { tree, log } = await tap(
      testClass(
        'A',
        `static instancePerTest = true; static instances = { big: { size: 9 } }; @Has() size; items = []; url;
        test_startup() { this.url = 'started' } test_shutdown() { log('end:' + this.items.length) }
        @Fixture() get db() { log('db:' + this.url); return {} } @Fixture({ scope: 'test' }) get own() { return this.items }
        test_a() { isDeeply([this.items.push(1), this.size, this.url], [1, 9, undefined]); is(this.own, this.items); ok(this.db) }
        @Retry(1) test_b() { is(this.items.push(1), 1); ok(hasFixture(this, 'db')); is(++tries, 2) }`,
        'let tries = 0;',
      ),
      [],
      { depth: 3 },
    );
    is(tree, 'ok TestsForA { ok big { ok test_a, ok test_b } }');
    is(log, 'db:started end:0');
  }
}

export class TestsForTopOfFile extends TestClass {
  async test_hooks_hold_for_the_blocks_of_their_file_alone() {
    using project = new Project({
      ...testFile(
        'A',
        `it('alone', () => ok(1)); beforeAll(() => log('all')); beforeEach(() => log('each')); afterAll(() => log('end'));
        describe('block', () => it('inside', () => ok(1))); export class TestsForA extends TestClass { test_a() { ok(1) } }`,
      ),
      ...testFile('B', `describe('other', () => it('plain', () => ok(1)))`),
    });
    const { tree, log } = await project.tap();
    is(tree, 'ok TestsForA { ok test_a }, ok other { ok plain }, ok t/TestsFor/A.ts { ok alone, ok block }');
    is(log, 'all each each end');
    is((await project.run(['block.inside'])).log, 'all each end');
    is((await project.run(['t/TestsFor/A.ts.alone'])).log, 'all each end');
  }

  async test_a_hook_that_would_not_run_is_an_error() {
    const { tree, output } = await tap({
      't/hooks.ts': source('afterEach(() => {})'),
      ...testFile('A', `import '../hooks.js'; it('a', () => ok(1))`),
      ...testClass('B', 'test_b() { ok(1) }', 'beforeEach(() => {});'),
    });
    like(tree, /^not ok t.TestsFor.A.ts .*, ok TestsForB \{ ok test_b \}, not ok t.TestsFor.B.ts/);
    like(output, /not a test file. Export a function[^]*In a class, use a hook such as test_setup/);
  }
}
