import { TestClass, is, isDeeply, like, unlike } from 'testsfor';
import { run, tap } from '../../support/running.js';
import { source, testClass, testFile } from '../../support/sources.js';

const CONVENTIONS = {
  standard: {},
  legacy: { 'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true } }' },
};

export class TestsForClasses extends TestClass {
  async test_every_decorator_works_under_both_conventions() {
    const files = {
      ...testClass(
        'A',
        `@Test one() { ok(1) } @Tests any() { ok(1); ok(1) } @Tests(2) two() { ok(1) } @Tags('x') tagged() { ok(1) }
         @Skip('not now') test_skipped() { fail() } @Todo('later') test_todo() { fail() }
         @Timeout(20) async test_slow() { ok(1); await sleep(500) } @Retry(1) test_flaky() { ok(++tries > 1) }
         @TopTest top() { ok(1, 'at the top') } helper() { fail() }`,
        'let tries = 0;',
      ),
      ...testFile(
        'B',
        `@Skip('whole') export class TestsForB extends TestClass { constructor() { super(); log('made') } test_b() {} }`,
      ),
    };
    for (const [name, tsconfig] of Object.entries(CONVENTIONS)) {
      const { tree, log } = await tap({ ...files, ...tsconfig });
      const methods =
        'ok one, ok any, not ok two, ok tagged, skip test_skipped, todo test_todo, not ok test_slow, ok test_flaky';
      like(tree, new RegExp(`^not ok TestsForA { ${methods}, ok at the top }, skip TestsForB`), name);
      is(log, '', 'a skipped class is not constructed');
    }
  }

  async test_what_runs() {
    const { tree, status } = await tap(
      {
        ...testFile('Default', 'export default class TestsForDefault extends TestClass { test_a() { ok(1) } }'),
        ...testFile(
          'Family',
          `export abstract class TestsForBase extends TestClass { test_a() { ok(1) } }
           export class TestsForChild extends TestsForBase {} export class TestsForEmpty extends TestClass {}`,
        ),
        ...testFile(
          'Made',
          `const make = () => class extends TestClass { test_a() { ok(1) } }; export const TestsForMade = make();`,
        ),
        ...testFile('Again', `export { TestsForChild } from './Family.js'; export * from '../far.js';`),
        't/far.ts': source('export class TestsForFar extends TestClass { test_a() { ok(1) } }'),
        'test/TestsForTwin.mjs': source('export class TestsForChild extends TestClass { test_a() { ok(1) } }'),
        'tests/TestsForOld.cjs': `const { TestClass, ok } = require('testsfor');
          class TestsForOld extends TestClass { test_a() { ok(1) } } module.exports = { TestsForOld };`,
      },
      [],
      { depth: 1 },
    );
    const names =
      'ok TestsForChild, ok TestsForChild, ok TestsForDefault, skip TestsForEmpty, ok TestsForFar, ok TestsForMade';
    is(tree, `${names}, ok TestsForOld`);
    is(status, 0);
  }

  async test_plans_add_up_through_super() {
    const { tree } = await tap(
      testFile(
        'A',
        `class Base extends TestClass { @Tests(2) kept() { ok(1); ok(1) } @Tests(2) dropped() { ok(1); ok(1) } @Tests(2) short() { ok(1) } }
         export class TestsForA extends Base {
           test_setup() { ok(1) }
           @Tests(1) kept() { super.kept(); ok(1) } dropped() { ok(1) } short() { super.short() }
           @Tests(0) nothing() {} test_only_setup_asserts() {}
         }`,
      ),
    );
    is(tree, 'not ok TestsForA { ok kept, ok dropped, not ok short, ok nothing, not ok test_only_setup_asserts }');
  }

  async test_tags_are_inherited_replaced_and_edited() {
    const files = testFile(
      'A',
      `class Base extends TestClass { @Tags('a', 'b') kept() {} @Tags('a', 'b') replaced() {} @Tags('a', 'b') edited() {} }
       @Tags('db:pg-16') export class TestsForA extends Base { kept() {} @Tags('c') replaced() {} @Tags('+c', '-a') edited() {} }`,
    );
    const listed = JSON.parse((await run(files, ['list', '--json'])).stdout);
    isDeeply(
      listed.map(({ tags }) => tags.join(' ')),
      ['db:pg-16 a b', 'db:pg-16 c', 'db:pg-16 b c'],
    );
  }

  async test_the_report_knows_the_current_test() {
    const { log } = await run(
      testClass(
        'A',
        `test_teardown() { const { currentMethod: m, currentClass: c } = this.test_report; log([c.name, m.name, m.hasTag('x'), m.passed]) }
         @Tags('x') good() { ok(1) } @Tests(2) short() { ok(1) }`,
      ),
    );
    is(log, 'TestsForA,good,true,true TestsForA,short,false,false');
  }

  async test_a_todo_excuses_its_body_and_not_a_hook() {
    const { tree, status } = await tap(
      testClass('A', `test_teardown() { throw new Error('broken') } @Todo('later') test_a() { fail() }`),
    );
    is(tree, 'not ok TestsForA { not ok test_a }');
    is(status, 1);
  }

  async test_a_class_runs_as_a_subtest() {
    const files = testClass(
      'A',
      `async test_good() { await runClass(Sample, 'with 1', { n: 1 }) } test_forgotten() { runClass(Sample, { n: 2 }) }`,
      'class Sample extends TestClass { @Has() n!: number; async test_n() { await sleep(5); is(this.n, 1) } }',
    );
    const { tree, output } = await tap(files, [], { depth: 4 });
    is(
      tree,
      'not ok TestsForA { ok test_good { ok with 1 { ok test_n } }, not ok test_forgotten { not ok Sample { not ok test_n } } }',
    );
    unlike(output, /does not run/);
  }

  async test_empty_brackets_are_optional() {
    for (const experimentalDecorators of [false, true]) {
      const { tree } = await tap(
        {
          'tsconfig.json': JSON.stringify({ compilerOptions: { experimentalDecorators } }),
          ...testClass(
            'A',
            `static instances = { one: { size: 1 } }; @Has size; @Fixture get db() { return {} }
          @Test() kept() { is(this.db, this.db) } @Test() planned() { ok(1); ok(1) } @TopTest() top() { is(this.size, 1, 'filled') }`,
          ),
        },
        [],
        { depth: 3 },
      );
      is(tree, 'not ok TestsForA { not ok one { ok kept, not ok planned, ok filled } }');
    }
  }
}
