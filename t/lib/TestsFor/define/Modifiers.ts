import { is, like, TestClass } from 'testsfor';
import { tap } from '../../support/running.js';
import { testClass, testFile } from '../../support/sources.js';

const run = (members) => tap(testClass('A', members));

export class TestsForModifiers extends TestClass {
  async test_a_sync_method_stays_sync_and_keeps_arguments_and_result() {
    const { status, log } = await run(`
      double(n) { log('body' + n); return n * 2 }
      @Before('double') before(n) { log('before' + n); return 'ignored' }
      @After('double') after(n) { log('after' + n); return 'ignored' }
      @Around('double') around(next, n) { return next(n + 1) + 100 }
      test_a() { is(this.double(1), 104) }`);
    is(status, 0);
    is(log, 'before1 body2 after1');
  }

  async test_async_parts_are_awaited_in_turn() {
    const { status, log } = await run(`
      @Before('test_a') async before() { await sleep(10); log('before') }
      @After('test_a') async after() { await sleep(1); log('after') }
      async test_a() { await sleep(5); log('test'); ok(1) }
      test_teardown() { log('teardown') }`);
    is(status, 0);
    is(log, 'before test after teardown');
  }

  async test_a_modifier_wraps_an_override_once() {
    const { log } = await tap(
      testFile(
        'A',
        `
      abstract class Base extends TestClass { @Before('work') b() { log('before') } work() { log('base') } }
      export class TestsForA extends Base { work() { super.work(); log('own') } test_a() { this.work(); ok(1) } }`,
      ),
    );
    is(log, 'before base own');
  }

  async test_a_hook_that_the_class_does_not_define() {
    const { log } = await run(
      `@After('test_startup') a() { log('a') } @Before('test_shutdown') b() { log('b') } test_a() { ok(1) }`,
    );
    is(log, 'a b');
  }

  async test_a_hook_is_wrapped_together_with_the_roles_parts_of_it() {
    const { log, output } = await tap(
      testFile(
        'A',
        `
      class R extends TestRole { test_setup() { log('r+') } test_teardown() { log('r-') } }
      export class TestsForA extends TestClass.with(R) {
        test_setup() { log('a+') } test_teardown() { throw new Error('from ' + 'teardown') } test_a() { ok(1) }
        @Before('test_setup') b() { log('before') }
        @Around('test_setup') s(next) { log('<'); next(); log('>') }
        @Around('test_teardown') async t(next) { log('['); try { await next() } finally { log(']') } } }`,
      ),
    );
    is(log, 'before < r+ a+ > [ r- ]');
    like(output, /from teardown/);
  }

  async test_each_encloses_setup_and_teardown_also_of_a_failing_test() {
    const { tree, log } = await run(`
      @Around('test_each') async outer(next) { log('<'); try { await next() } finally { log('>') } }
      @Around('test_each') async inner(next) { log('['); try { await next() } finally { log(']') } }
      test_setup() { log('+') } test_teardown() { log('-') }
      test_a() { ok(1) } test_b() { throw new Error('no') }`);
    is(tree, 'not ok TestsForA { ok test_a, not ok test_b }');
    is(log, '< [ + - ] > < [ + - ] >');
  }

  async test_around_keeps_the_async_context() {
    const members = `
      @Around('test_each') each(next) { return storage.run(this.test_report.currentMethod.name, next) }
      async test_a() { await sleep(1); is(storage.getStore(), 'test_a') }
      test_teardown() { log(storage.getStore()) }`;
    const preamble = `import { AsyncLocalStorage } from 'node:async_hooks'; const storage = new AsyncLocalStorage();`;
    const { status, log } = await tap(testClass('A', members, preamble));
    is(status, 0);
    is(log, 'test_a');
  }

  async test_an_around_cannot_lose_a_test() {
    for (const [target, body] of [
      ['test_each', ''],
      ['test_each', 'next()'],
      ['test_each', 'try { await next() } catch {}'],
      ['test_a', ''],
      ['test_a', 'next()'],
      ['test_a', 'ok(1); next()'],
    ]) {
      const { tree } = await run(`
        @Around('${target}') async around(next) { ${body} }
        async test_a() { await sleep(5); throw new Error('no') }`);
      like(tree, /not ok (TestsForA\.)?test_a/, `${target}: ${body}`);
    }
  }

  async test_an_unknown_name_gets_the_nearest() {
    const { status, output } = await run(`@Before('test_setpu') b() {} test_a() { ok(1) }`);
    is(status, 1);
    like(output, /wraps 'test_setpu'.*test_setup/);
  }

  async test_top_test_asserts_at_the_class_level() {
    const { tree } = await run(`@TopTest top() { ok(1, 'one'); ok(0, 'two') } test_a() { ok(1) }`);
    is(tree, 'not ok TestsForA { ok one, not ok two, ok test_a }');
  }

  async test_one_modifier_wraps_several_methods() {
    const { log } = await run(`
      put() { log('put') } remove() { log('remove') }
      @Before('put', 'remove') open() { log('(') } @After(['put', 'remove']) close() { log(')') }
      test_a() { this.put(); this.remove(); ok(1) }`);
    is(log, '( put ) ( remove )');
  }
}
