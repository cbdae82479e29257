import { Fixture, TestClass, is, like } from 'testsfor';
import { Project } from '../../support/project.js';
import { tap } from '../../support/running.js';
import { source, testClass, testFile } from '../../support/sources.js';

const FILES = {
  't/role.ts': source('export class Shared extends TestRole {\n test_shared() { ok(1) }\n}'),
  ...testFile(
    'Cart',
    `log('cart'); import { Shared } from '../role.js';
     export class TestsForCart extends TestClass.with(Shared) {
       helper() {}
       @Tests(1)
       adds() {
         ok(1);
       }
     }`,
  ),
  ...testClass('CartItem', 'test_a() { ok(1) }', `log('item');`),
  ...testClass(
    'Hash',
    `static instances = { md5: {}, 'sha.1': {} }; test_a() { ok(1) } test_b() { ok(1) }`,
    `log('hash');`,
  ),
  ...testFile(
    'more/Spec',
    `log('spec'); describe('a * (b)', () => {
       testCase('x', () => {}); testCase('y', () => {});
       it('v1.2', () => {
         ok(1);
       });
     });
     describe('a big (b)', () => it('other', () => ok(1)));`,
  ),
};

export class TestsForTargets extends TestClass {
  @Fixture() get project() {
    return new Project(FILES);
  }

  async selects(targets, tests, loads) {
    const { stdout, log } = await this.project.run(['list', '--', ...targets]);
    is(stdout.trim().replaceAll('TestsFor', '').replaceAll('\n', ', '), tests, targets.join(' '));
    if (loads) is(log, loads, 'loads only what it needs');
  }

  async test_names_that_need_care() {
    using project = new Project({
      ...testClass('MyTestClass', `static instances = { '*': {}, '+': {} }; test_a() { ok(1) }`),
      ...testFile(
        'Spec',
        `describe('std::vec', () => { testCase('x', () => {}); it('grows', () => ok(1)); it('b', () => ok(1)) });`,
      ),
    });
    const listed = async (...targets) => (await project.run(['list', ...targets])).stdout.trim().split('\n').join(', ');
    is(await listed('My::Test::Class[*].test_a', 'grows'), 'TestsForMyTestClass[*].test_a, std::vec.grows [x]');
    is(await listed('My::Test::Class[+]', 'std::vec.b'), 'TestsForMyTestClass[+].test_a, std::vec.b [x]');
  }

  async test_classes_and_methods() {
    await this.selects(['Cart'], 'Cart.test_shared, Cart.adds', 'cart');
    await this.selects(['TestsFor::Cart::Item', 'TestsForCart.adds'], 'Cart.adds, CartItem.test_a', 'cart item');
    await this.selects(['Cart*.test_*'], 'Cart.test_shared, CartItem.test_a', 'cart item');
  }

  async test_instances() {
    await this.selects(['Hash[sha.1]'], 'Hash[sha.1].test_a, Hash[sha.1].test_b', 'hash');
    await this.selects(['Hash.test_b'], 'Hash[md5].test_b, Hash[sha.1].test_b');
    await this.selects(['TestsForHash[md5].test_a'], 'Hash[md5].test_a');
  }

  async test_block_names_are_text() {
    await this.selects(['a * (b)'], 'a * (b).v1.2 [x], a * (b).v1.2 [y]', 'spec');
    await this.selects(['a * (b).v1.2 [y]', 'other'], 'a * (b).v1.2 [y], a big (b).other');
  }

  async test_files_folders_and_lines() {
    await this.selects(['t/TestsFor/CartItem.ts'], 'CartItem.test_a', 'item');
    await this.selects(['t/TestsFor/more/'], 'a * (b).v1.2 [x], a * (b).v1.2 [y], a big (b).other', 'spec');
    await this.selects(['t/TestsFor/Cart.ts:4'], 'Cart.adds', 'cart');
    await this.selects(['t/TestsFor/Cart.ts:6:10'], 'Cart.adds');
    await this.selects(['t/TestsFor/Cart.ts:3'], 'Cart.test_shared, Cart.adds');
    await this.selects(['t/TestsFor/more/Spec.ts:4'], 'a * (b).v1.2 [x], a * (b).v1.2 [y]');
    await this.selects(['t/role.ts:2'], 'Cart.test_shared');
  }

  async test_one_that_matches_nothing_is_an_error() {
    for (const [target, advice] of [
      ['Crat', /Did you mean TestsForCart\?/],
      ['Cart.add', /Did you mean TestsForCart\.adds\?/],
      ['Hash[md4]', /Did you mean TestsForHash\[md5\]\?/],
      ['t/TestsFor/Crat.ts', /Did you mean t\/TestsFor\/Cart\.ts\?/],
      ['t/TestsFor/Cart.ts:99', /Line 99 is not in a test/],
    ]) {
      const { status, stdout, stderr } = await this.project.run(['--reporter', 'tap', 'CartItem', target]);
      is(`${status}${stdout}`, '2', target);
      like(stderr, advice);
    }
  }

  async test_only_the_targets_own_broken_file_fails() {
    const files = { ...testClass('Good', 'test_a() { ok(1) }'), ...testClass('Bad', 'test_a() {') };
    is((await tap(files, ['Good'])).status, 0);
    const { status, tree } = await tap(files, ['Bad'], { depth: 1 });
    is(status, 1);
    is(tree, 'not ok t/TestsFor/Bad.ts');
  }
}
