import fs from 'node:fs';
import { Tags, TestClass, is, like } from 'testsfor';
import { Project } from '../../support/project.js';
import { run } from '../../support/running.js';
import { source, testClass } from '../../support/sources.js';

const named = (name) => source(`export class TestsFor${name} extends TestClass { test_a() { ok(1) } }`);
const listed = async (project, args = []) =>
  (await project.run(['list', ...args])).stdout
    .replace(/TestsFor|\.test_a/g, '')
    .trim()
    .split('\n')
    .join(' ');

@Tags('slow')
export class TestsForDiscovery extends TestClass {
  async test_which_files_are_test_files() {
    using project = new Project({
      't/TestsForA.ts': named('A'),
      'test/deep/TestsFor/b.mts': named('B'),
      'tests/TestsForThings/[odd] (name).jsx': named('C'),
      't/helper.ts': named('Helper'),
      't/TestsFor/types.d.ts': 'throw 1',
      't/TestsFor/types.d.mts': 'throw 1',
      't/TestsFor/node_modules/x/index.js': 'throw 1',
      'spec/TestsForD.ts': named('D'),
    });
    is(await listed(project), 'A B C');
    is(await listed(project, ['--dir', 'spec', '--dir', 't']), 'A D');
    is(await listed(project, ['spec']), 'D', 'a folder elsewhere is a target');
  }

  async test_new_and_removed_files_are_noticed() {
    using project = new Project({ 't/a/b/TestsForA.ts': named('A') });
    is(await listed(project), 'A');
    project.write({ 't/a/b/TestsForB.ts': named('B'), 't/c/TestsForC.ts': named('C') });
    is(await listed(project), 'A B C');
    fs.rmSync(project.path('t/a/b/TestsForA.ts'));
    is(await listed(project), 'B C');
  }

  async test_links_are_followed_once() {
    using project = new Project({ 't/TestsFor/A.ts': named('A'), 'shared/B.ts': named('B') });
    fs.symlinkSync(project.path('t'), project.path('t/TestsFor/loop'), 'junction');
    fs.symlinkSync(project.path('shared'), project.path('t/TestsFor/linked'), 'junction');
    is(await listed(project), 'A B');
  }

  async test_nothing_found_says_where_it_looked() {
    const { status, stderr, stdout } = await run({ 't/a.test.ts': '' });
    is(status, 2);
    is(stdout, '');
    like(stderr, /Looked in t\/[^]*testsfor init/);
    is((await run({}, ['--pass-with-no-tests'])).status, 0);
  }

  async test_a_missing_folder_gets_the_nearest() {
    const { status, stderr } = await run(testClass('A', 'test_a() { ok(1) }'), ['--dir', 't/TestFor']);
    is(status, 2);
    like(stderr, /no folder t\/TestFor .*Did you mean t\/TestsFor\?/);
  }

  async test_a_file_named_for_another_runner_is_pointed_out() {
    const { status, output } = await run({
      't/TestsForA.ts': `${named('A')} export * from './passed-on.test.js';`,
      't/passed-on.test.ts': named('B'),
      't/jest.test.ts': `describe('a', () => {})`,
      't/cart.test.ts': named('Cart'),
    });
    is(status, 0);
    is(output.match(/\S+(?= is not a test file)/g).join(), 't/cart.test.ts');
  }

  async test_with_no_tests_it_says_what_is_elsewhere() {
    like((await run({ 'packages/a/t/TestsForA.ts': named('A') })).output, /TestsForA\.ts\. .* add --dir packages\./);
    like((await run({ 'src/a.spec.ts': '' })).output, /src\/a\.spec\.ts is not enough/);
    const withJest = { 'package.json': '{ "scripts": { "test": "jest" } }', 'src/a.spec.ts': '' };
    like((await run(withJest)).output, /add --compat jest\./);
  }

  async test_a_target_that_is_a_tag_or_is_in_a_file_that_is_not_searched() {
    using project = new Project({
      't/TestsForA.ts': `import { Tags, TestClass, TestRole, pass } from 'testsfor';
        export class TestsForA extends TestClass { @Tags('slow') test_a() { pass() } }
        abstract class Contract extends TestRole { test_b() { pass() } }
        export class TestsForB extends Contract {}`,
      't/cart.test.ts': named('Cart'),
    });
    like((await project.run(['Cart'])).output, /No test matches 'Cart'.*\nt\/cart\.test\.ts is not a test file/);
    like((await project.run(['slow'])).output, /No test matches 'slow'\. That is a tag/);
    like((await project.run()).output, /TestsForB extends a role.* TestClass\.with\(Contract\)/);
  }

  async test_a_target_that_is_nearly_right() {
    using project = new Project({ 't/TestsFor/things.ts': named('A') });
    like((await project.run(['things'])).output, /Did you mean t.TestsFor.things\.ts\?/);
    like((await project.run(['A.a'])).output, /Did you mean TestsForA\.test_a\?/);
  }

  async test_tests_that_a_whole_run_leaves_out_are_pointed_out() {
    const files = {
      't/TestsForA.ts': `${named('A')} export const later = () => import('./sample.js');`,
      't/sample.ts': named('Sample'),
      't/TestForCart.ts': named('Cart'),
      't/lib/orders.ts': `import { contract } from './contract.js'; export const TestsForOrders = contract();`,
      'src/cart.test.ts': named('Cart'),
      'src/__tests__/price.ts': `import { describe } from 'testsfor/spec'; describe('price', () => {});`,
      't/base.ts': source('export class Base extends TestClass { test_setup() {} }'),
      't/stock.ts': `import { Base } from './base.js'; export class Stock extends Base { test_a() {} }`,
      'src/comment.test.ts': `// class TestsForNothing, from 'testsfor'`,
      'src/wip.test.ts': named('Wip'),
      'spec/TestsForB.ts': named('B'),
      'dist/cart.test.js': named('Cart'),
      'packages/a/package.json': '{}',
      'packages/a/t/TestsForC.ts': named('C'),
    };
    const leftOut = async (...args) =>
      (await run(files, args)).output.match(/\S+(?= is (not a|outside the) test f)/g)?.join();
    is(
      await leftOut('--files', '!src/wip.test.ts'),
      'spec/TestsForB.ts,src/__tests__/price.ts,src/cart.test.ts,t/TestForCart.ts,t/lib/orders.ts,t/stock.ts',
    );
    is(await leftOut('TestsForA'), undefined);
  }

  async test_the_command_to_run_again_finds_a_file_that_was_named() {
    using project = new Project({
      't/TestsForA.ts': named('A'),
      'src/[id]/a.test.ts': source(
        'export class TestsForId extends TestClass { test_a() { fail() } test_b() { fail() } }',
      ),
    });
    const { output } = await project.run(['[id]/a.test.ts'], { cwd: 'src' });
    const words = /npx testsfor (.*test_a)$/m.exec(output)[1].replaceAll(/['"]/g, '').split(' ');
    like((await project.run(words, { cwd: 'src' })).output, /^0 passed, 1 failed/m);
  }
}
