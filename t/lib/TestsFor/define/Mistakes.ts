import { TestClass, is, like, unlike } from 'testsfor';
import { run } from '../../support/running.js';
import { source, testClass, testFile } from '../../support/sources.js';

export class TestsForMistakes extends TestClass {
  async test_all_of_a_class_are_listed_together() {
    const { status, output, log } = await run(
      testClass(
        'A',
        `test_good() { log('ran'); ok(1) } test_field = () => {}; static test_static() {} *test_generator() {}
         async *test_async_generator() {} test_twice() { fail() } test_twice() { ok(1) } @Tests(1) test_setup() {}
         @Tests(1.5) half() {} @Tests(-1) negative() {} @Test(2) brackets() {} @Skip('x') unmarked() {} @Tags('a b') spaced() {}
         @Tests static decorated() {} test_skip() {} @Before('test_setpu') early() {} static concurrency = 0;`,
      ),
    );
    is(status, 1);
    is(log, '', 'a class with mistakes does not run');
    for (const pattern of [
      /test_field is a field/,
      /test_static is static/,
      /test_generator is a generator/,
      /test_async_generator is a generator/,
      /test_twice is defined twice/,
      /test_setup is a hook/,
      /@Tests\(1\.5\) has a plan that is not a whole number/,
      /@Tests\(-1\)/,
      /@Test takes no arguments/,
      /unmarked has a test's decorator but is not a test/,
      /'a b' is not a tag/,
      /decorated: @Tests is on a static method/,
      /test_skip replaces a member/,
      /wraps 'test_setpu'.*Did you mean test_setup/,
      /concurrency is 0/,
    ]) {
      like(output, pattern);
    }
  }

  async test_in_a_base_class_of_another_file() {
    const { status, output } = await run({
      't/base.ts': source('export class Base extends TestClass {\n test_a() { fail() }\n test_a() { ok(1) } }'),
      ...testFile('A', `import { Base } from '../base.js'; export class TestsForA extends Base {}`),
    });
    is(status, 1);
    like(output, /Base\.test_a is defined twice[^]*t\/base\.ts:3/);
  }

  async test_a_test_assigned_in_the_constructor() {
    const { status, output } = await run(
      testClass('A', `constructor() { super(); this.test_b = () => fail() } test_a() { ok(1) }`),
    );
    is(status, 1);
    like(output, /test_b is a field/);
  }

  async test_classes_that_would_not_run() {
    const { status, output, log } = await run({
      't/base.ts': source('export abstract class Base extends TestClass { test_a() { ok(1) } }'),
      ...testFile(
        'A',
        `import { Base } from '../base.js';
         class TestsForHidden extends TestClass { test_a() {} }
         export class TestsForPlain { test_a() {} }
         export class TestForTypo extends TestClass { test_a() {} }
         export class MemoryTests extends Base {}
         class Quiet extends TestClass { @Test a() {} }
         export abstract class Unused extends TestClass { test_a() {} }
         export class Lonely extends TestRole { test_a() {} }
         export class TestsForGood extends TestClass { test_a() { log('ran'); ok(1) } }`,
      ),
    });
    is(status, 1);
    is(log, 'ran', 'the other classes of the file still run');
    like(output, /TestsForHidden is not exported/);
    like(output, /TestsForPlain does not extend TestClass/);
    like(output, /TestForTypo has tests.*Name it TestsForTypo\./);
    like(output, /MemoryTests has tests.*Name it TestsForMemory\./);
    like(output, /Quiet has tests.*and export it/);
    like(output, /Unused has tests, but it is abstract/);
    like(output, /role Lonely has tests/);
  }

  async test_classes_that_serve_others_are_no_mistake() {
    const files = {
      ...testFile(
        'Base',
        'export class Shared extends TestClass { test_a() { ok(1) } } export class TestsForOwn extends TestClass { test_a() { ok(1) } }',
      ),
      ...testFile(
        'A',
        `import { Shared } from './Base.js'; class Fake { test_connection() { return true } } class Local extends Shared { test_b() { ok(1) } }
         export class TestsForA extends Local { test_c() { ok(new Fake().test_connection()) } }`,
      ),
    };
    is((await run(files)).status, 0);
    is((await run(files, ['Own'])).status, 0, 'also when the subclass is not loaded');
  }

  async test_near_misses_get_a_warning() {
    const { status, output } = await run(
      testClass(
        'A',
        `test_a() { ok(1) } testSavesAll() {} testSetup() {} test_tearDown() { ok(1) } testimony() {} @Test testMarked() { ok(1) }`,
      ),
    );
    is(status, 0);
    like(output, /testSavesAll is not a test.*test_saves_all/);
    like(output, /testSetup is not a hook.*test_setup/);
    like(output, /test_tearDown is not a hook.*test_teardown/);
    unlike(output, /testimony|testMarked is/);
  }
}
