import { TestClass, is, like, unlike } from 'testsfor';
import { run, tap } from '../../support/running.js';
import { testClass, testFile } from '../../support/sources.js';

const LEGACY = { 'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true } }' };

const REPLACERS = {
  Subclass: '(C) => class extends C {}',
  Proxy: '(C) => new Proxy(C, {})',
  Function: '(C) => Object.assign(function () { return new C() }, { prototype: C.prototype })',
};

export class TestsForLostTests extends TestClass {
  async test_a_decorator_may_replace_the_class() {
    const files = {};
    for (const [name, replacer] of Object.entries(REPLACERS)) {
      const body = `const replace = ${replacer};
        @replace export abstract class TestsForBase extends TestClass { test_inherited() { ok(1) } }
        @replace @Tags('chosen') export default class TestsFor${name} extends TestsForBase {
          @Test marked() { fail() } @Skip('no') test_skipped() { fail() }
        }`;
      Object.assign(files, testFile(name, body));
    }
    const tests = '{ ok test_inherited, not ok marked, skip test_skipped }';
    const expected = ['Function', 'Proxy', 'Subclass'].map((name) => `not ok TestsFor${name} ${tests}`).join(', ');
    is((await tap(files, ['--tags', 'chosen'])).tree, expected);
    is((await tap({ ...files, ...LEGACY })).tree, expected, 'under experimentalDecorators');
  }

  async test_members_that_look_like_the_languages_own() {
    const { tree } = await tap({
      ...testClass('Bound', `constructor() { super(); this.test_a = this.test_a.bind(this) } test_a() { ok(1) }`),
      ...testClass('Name', `static name() {} test_a() { ok(1) }`),
      ...testClass('Then', `then() {} #test_helper() { ok(1) } test_a() { this.#test_helper() }`),
    });
    is(tree, ['Bound', 'Name', 'Then'].map((name) => `ok TestsFor${name} { ok test_a }`).join(', '));
  }

  async test_tests_that_nothing_reaches() {
    const { status, output } = await run({
      ...LEGACY,
      ...testFile(
        'A',
        `class TestsForHidden extends TestClass { static n = 1; test_a() { is(TestsForHidden.n, 2) } } // (TestsForHidden)
         [1].forEach(() => { class TestsForInner extends TestClass { test_a() { fail() } } });
         const make = () => { class Made extends TestClass { test_a() { ok(1) } } return Made };
         const TestsForMade = make();
         export const TestsForFine = make();
         export default class extends TestClass { test_a() { fail() } }`,
      ),
      ...testClass(
        'B',
        `#test_private() { fail() } @lazy test_lazy() { fail() } @lazy @Test marked() { fail() }`,
        `const lazy = (_, key, { value }) => ({ get() { return value.bind(this) } });`,
      ),
    });
    is(status, 1);
    like(output, /TestsForHidden is not exported/);
    like(output, /TestsForInner is declared inside a function/);
    like(output, /export const TestsForMade/);
    like(output, /default export has tests, but no name/);
    like(output, /#test_private is private/);
    like(output, /test_lazy is no longer a method[^]*marked is no longer a method/);
    unlike(output, /FAIL.*Fine|✗ Made /);
  }
}
