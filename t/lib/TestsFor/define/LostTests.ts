import { TestClass, is, like, unlike } from 'testsfor';
import { run, tap } from '../../support/running.js';
import { source, testClass, testFile } from '../../support/sources.js';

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

  async test_classes_that_exist_but_do_not_run() {
    const CONTRACT = `import { contract, TestsForElsewhere } from '../contract.js';`;
    const failing = 'extends TestClass { test_a() { fail() } }';
    const lost = {
      Near: [`export const TestForDisk = contract();`, /TestForDisk has tests.*Name it TestsForDisk/],
      Lower: [`export const disk = contract();`, /disk has tests.*Name it TestsForDisk/],
      List: [`export const all = [1, 2].map(contract);`, /export all holds a test class/],
      Object: [`export default { nested: { disk: contract() } };`, /default export holds a test class/],
      Default: [`export default contract();`, /default export has tests, but no name/],
      Dropped: [`for (const n of [1, 2]) contract(n);`, /call makes a test class, but nothing exports it/],
      Kept: [`const disk = contract();`, /call makes a test class, but nothing exports it/],
      Foreign: [`export const all = [TestsForElsewhere];`, /export all holds a test class/],
      Listed: [`class TestsForA ${failing} export const all = [TestsForA];`, /TestsForA is not exported/],
      Instance: [`class Cart ${failing} export const cart = new Cart();`, /export cart is an instance/],
      Printed: [`class TestsForA ${failing} console.log(TestsForA);`, /TestsForA is not exported/],
      Passed: [`class TestsForA ${failing} Object.freeze(TestsForA);`, /TestsForA is not exported/],
      Accessor: [
        `export class TestsForAccessor extends TestClass { accessor test_a = () => fail() }`,
        /test_a is a field/,
      ],
      Done: [
        `export class TestsForDone extends TestClass { test_a(finish) { ok(1); sleep(1).then(finish) } }`,
        /takes finish/,
      ],
      Defaulted: [
        `export class TestsForDefaulted extends TestClass { test_a(done = () => {}) { ok(1); setTimeout(done) } }`,
        /takes done/,
      ],
      Optional: [
        `export class TestsForOptional extends TestClass { test_a(cb?: any) { ok(1); setTimeout(() => cb?.()) } }`,
        /takes cb/,
      ],
      Static: [`export class Holder { static Inner = class ${failing} }`, /export Holder holds a test class/],
      Constructed: [
        `export class TestsForConstructed extends TestClass { constructor() { super(); this.test_a = () => fail() } }`,
        /test_a is a field/,
      ],
      Started: [
        `export class TestsForStarted extends TestClass { test_startup() { this['test_' + 1] = () => fail() } }`,
        /test_1 is assigned to the instance/,
      ],
      Hook: [
        `export class TestsForHook extends TestClass { test_setup(done) { [].push(done) } test_a() { ok(1) } }`,
        /takes done/,
      ],
    };
    const files = Object.entries(lost).map(([name, [body]]) => testFile(name, `${CONTRACT} ${body}`));
    const helper = source(`export const contract = () => class ${failing}; export class TestsForElsewhere ${failing}`);
    const { output } = await run(Object.assign({ 't/contract.ts': helper }, ...files), ['--verbose']);
    const reports = output.split(/^FAIL /m);
    for (const [name, [, message]] of Object.entries(lost))
      like(
        reports.find((one) => new RegExp(`^(t/TestsFor/|TestsFor)${name}\\b`).test(one)),
        message,
        name,
      );
  }

  async test_classes_that_serve_a_purpose_are_not_called_lost() {
    const passing = 'extends TestClass { test_a() { ok(1) } }';
    const CONTRACT = `import { contract } from '../contract.js';`;
    const files = {
      't/contract.ts': source(`export const contract = () => class ${passing}; export const Spare = contract();`),
      ...testFile(
        'Base',
        `${CONTRACT} export const Base = contract(); export { Spare } from '../contract.js'; export abstract class Other extends contract() {} export const TestsForBase = contract();`,
      ),
      ...testFile(
        'Child',
        `import { Base, Other } from './Base.js'; export class TestsForChild extends Base {} export class TestsForOther extends Other {}`,
      ),
      ...testClass(
        'Sample',
        `async test_a() { await runClass(TestsForOne); await runClass(two) }`,
        `${CONTRACT} class TestsForOne ${passing} const two = contract();`,
      ),
      ...testClass('ByHand', `test_a() { new Made().test_a() }`, `${CONTRACT} const Made = contract();`),
      ...testClass(
        'Defaults',
        `test_a(done = () => {}) { ok(1); done() } test_b(done = () => {}) { ok(1); return sleep(1).then(done) }`,
      ),
      ...testClass(
        'Assigned',
        `test_startup() { this.test_one = () => 1; this.test_app = Object.assign(() => {}, { port: 1 }) }
         test_a() { ok(this.test_one()) }`,
      ),
      ...testClass(
        'Parameters',
        `test_a(done) { ok(1) } test_b(size?: number) { ok(!size) } get test_data() { return 1 }`,
      ),
    };
    for (const args of [[], ['--isolate'], ['t/TestsFor/Base.ts', 'ByHand']]) {
      const { status, output } = await run(files, args);
      is(status, 0, output);
      unlike(output, /does not run/);
    }
  }

  async test_a_list_of_roles_may_serve_a_file_of_another_worker() {
    const others = Array.from({ length: 12 }, (_, n) => testClass(`M${n}`, 'test_a() { ok(1) }'));
    const files = Object.assign(
      testFile('A', 'class Named extends TestRole { test_a() { ok(1) } } export const ROLES = [Named];'),
      testFile('Z', `import { ROLES } from './A.js'; export class TestsForZ extends TestClass.with(...ROLES) {}`),
      ...others,
    );
    const { status, output } = await run(files, ['--jobs', '2']);
    is(status, 0);
    unlike(output, /Warning/);
  }

  async test_a_class_that_may_be_lost_gets_a_warning() {
    const { status, output } = await run(
      testFile(
        'A',
        `class TestsForA extends TestClass { test_a() { ok(1) } } export class TestsForB extends TestsForA {}
         export const TestsForUncalled = () => class extends TestsForB {};`,
      ),
    );
    is(status, 0);
    like(output, /TestsForA is not exported.*only a base or a sample/);
    like(output, /TestsForUncalled is not a test class/);
  }

  async test_tests_that_are_only_passed_around_get_a_warning() {
    const tests = '{ test_a() { ok(1) } }';
    const files = testFile(
      'A',
      `class Cart extends TestClass ${tests} const all = [Cart];
       class Unused extends TestRole ${tests} const Both = TestClass.with(Unused);
       class Used extends TestRole ${tests} const Base = TestClass.with(Used);
       export class TestsForA extends Base {} export function test_free() {}`,
    );
    for (const args of [[], ['--isolate']]) {
      const { status, output } = await run(files, args);
      is(status, 0);
      like(output, /Cart has tests, but it does not run/);
      like(output, /The role Unused has tests, but no class uses it/);
      like(output, /test_free is not in a class/);
      unlike(output, /\bUsed\b/);
    }
  }

  async test_node_test_is_noticed_however_it_is_reached() {
    const declares = `process.getBuiltinModule('node:' + 'test').it('a', () => {})`;
    const { status, output } = await run({
      't/helper.ts': `export const declare = () => ${declares};`,
      ...testClass('A', 'test_a() { ok(1) }', `import { declare } from '../helper.js'; declare();`),
    });
    is(status, 1);
    like(output, /comes from node:test.*\n +at t\/helper\.ts:1/);
  }
}
