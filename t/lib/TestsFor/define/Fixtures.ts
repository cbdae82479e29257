import { once } from 'node:events';
import { is, like, TestClass } from 'testsfor';
import { BIN, Project } from '../../support/project.js';
import { tap } from '../../support/running.js';
import { testClass, testFile } from '../../support/sources.js';

const THING = `const thing = (name) => { log(name); return { async [Symbol.asyncDispose]() { await sleep(1); log('~' + name) } } };`;
const SCOPES = ['run', 'class', 'test']
  .map((scope) => `@Fixture({ scope: '${scope}' }) get per_${scope}() { return thing('${scope}') }`)
  .join(' ');
const USE_ALL = 'this.per_run; this.per_class; this.per_test;';

const run = (members, ...args) => tap(testClass('A', members, THING), args);

export class TestsForFixtures extends TestClass {
  async test_each_scope() {
    const { status, log } = await tap(
      testFile(
        'A',
        `${THING}
      class R extends TestRole { ${SCOPES} test_a() { ${USE_ALL} ${USE_ALL} ok(1) } test_b() { this.test_a() } }
      export class TestsForA extends TestClass.with(R) {} export class TestsForB extends TestClass.with(R) {}`,
      ),
    );
    is(status, 0);
    is(log, `run ${'class test ~test test ~test ~class '.repeat(2)}~run`);
  }

  async test_each_instance_and_each_object_has_its_own() {
    const { status, log } = await run(`static instances = { one: {}, two: {} };
      @Fixture() get db() { return thing('db') } test_a() { isnt(this.db, new TestsForA().db) }`);
    is(status, 0);
    is(log, 'db db ~db ~db db db ~db ~db');
  }

  async test_disposed_after_the_hooks_and_last_built_first() {
    const { log } = await run(`
      @Fixture({ scope: 'test' }) get a() { return sleep(1).then(() => this.b).then(() => thing('a')) }
      @Fixture({ scope: 'test' }) get b() { return sleep(1).then(() => thing('b')) }
      async test_a() { ok(await this.a) } test_teardown() { log('teardown') }`);
    is(log, 'b a teardown ~a ~b');
  }

  async test_disposed_after_the_modifiers_of_each_test() {
    const { log } = await run(`${SCOPES}
      @Around('test_each') async around(next) { await next(); this.per_test; log('around') }
      @After('test_each') after() { log('after') }
      test_a() { ok(this.per_test); this.test_defer(() => log('deferred')) }`);
    is(log, 'test deferred around after ~test');
  }

  async test_disposed_however_the_test_ends() {
    for (const ending of [
      `throw new Error('no')`,
      `this.test_skip('no')`,
      'await sleep(5000)',
      `bailOut('no')`,
      'process.exit(0)',
    ]) {
      const { log } = await run(`${SCOPES} @Timeout(200) async test_a() { ${USE_ALL} ${ending} }`);
      is(log, 'run class test ~test ~class ~run', ending);
    }
  }

  async test_disposed_after_a_skip_or_an_error_in_startup() {
    for (const ending of [`throw new Error('no')`, `this.test_skip('no')`]) {
      const { log } = await run(`${SCOPES} test_startup() { this.per_class; ${ending} } test_a() { ok(1) }`);
      is(log, 'class ~class', ending);
    }
  }

  async test_disposed_after_ctrl_c() {
    const members = `${SCOPES} async test_a() { ${USE_ALL} writeSync(2, 'ready'); await sleep(9000) }`;
    using project = new Project(testClass('A', members, `import { writeSync } from 'node:fs'; ${THING}`));
    const { child, done } = project.start(process.execPath, [BIN]);
    await once(child.stderr, 'data');
    child.kill('SIGINT');
    const { status, log } = await done;
    is(status, 130);
    is(log, 'run class test ~test ~class ~run');
  }

  async test_one_that_is_still_being_built_is_awaited() {
    const { log } = await run(
      `@Fixture() get db() { return sleep(20).then(() => thing('db')) } test_a() { ok(this.db) }`,
    );
    is(log, 'db ~db');
  }

  async test_one_that_never_arrives_does_not_hang_the_run() {
    const { tree, log } = await run(
      `${SCOPES} @Fixture({ scope: 'test' }) get db() { return new Promise(() => {}) }
      async test_a() { this.per_test; await this.db } test_b() { ok(1) }`,
      '--timeout=500',
    );
    is(tree, 'not ok TestsForA { not ok test_a, ok test_b }');
    is(log, 'test ~test');
  }

  async test_one_that_throws_fails_its_users_and_names_itself() {
    for (const body of [`throw new Error('no ' + 'disk')`, `return Promise.reject(new Error('no ' + 'disk'))`]) {
      const { tree, output, log } = await run(`@Fixture() get db() { log('tried'); ${body} }
        async test_a() { ok(await this.db) } test_b() { ok(1) } async test_c() { ok(await this.db) }`);
      is(tree, 'not ok TestsForA { not ok test_a, ok test_b, not ok test_c }');
      like(output, /Fixture '+db'[^]*no disk/);
      is(log, 'tried');
    }
  }

  async test_a_failed_disposal_fails_and_the_rest_go_on() {
    const { status, output, log } = await run(`${SCOPES}
      @Fixture() get bad() { return { [Symbol.dispose]() { throw new Error('st' + 'uck') } } }
      test_a() { this.per_class; ok(this.bad) }`);
    is(status, 1);
    like(output, /stuck/);
    is(log, 'class ~class');
  }

  async test_a_cycle_is_shown() {
    for (const use of [(name) => `this.${name}`, (name) => `sleep(1).then(() => this.${name})`]) {
      for (const start of ['this.a', 'Promise.all([this.a, this.b])']) {
        const { output } =
          await run(`@Fixture() get a() { return ${use('b')} } @Fixture() get b() { return ${use('a')} }
          async test_a() { ok(await ${start}) }`);
        like(output, /a -> b -> a|b -> a -> b/, `${start} by ${use('b')}`);
      }
    }
  }

  async test_a_fixture_may_not_use_a_shorter_lived_one() {
    const { output } = await run(`${SCOPES} @Fixture() get db() { return this.per_test } test_a() { ok(this.db) }`);
    like(output, /uses '+per_test'.*ends sooner/);
  }

  async test_a_value_of_the_wrong_type_fails_and_is_disposed() {
    const { output, log } = await run(`@Fixture({ isa: Int }) get port() { return Promise.resolve(thing('port')) }
      async test_a() { ok(await this.port) }`);
    like(output, /port: .* is not an Int/);
    is(log, 'port ~port');
  }

  async test_has_and_clear() {
    const { status, log } = await run(`${SCOPES} async test_a() {
      ok(!hasFixture(this, 'per_class')); const first = this.per_class; ok(hasFixture(this, 'per_class'));
      await clearFixture(this, 'per_class'); ok(!hasFixture(this, 'per_class')); isnt(this.per_class, first);
      throwsOk(() => hasFixture(this, 'per_clas'), /per_class/) }`);
    is(status, 0);
    is(log, 'class ~class class ~class');
  }

  async test_concurrent_tests_each_have_their_own() {
    const body = 'const mine = this.per_test; await sleep(5); is(this.per_test, mine)';
    const { status, log } = await run(
      `static concurrency = 2; ${SCOPES} async test_a() { ${body} } async test_b() { ${body} }`,
    );
    is(status, 0);
    is(log, 'test test ~test ~test');
  }

  async test_using_works_in_a_test() {
    const { status, log } = await run(`async test_a() { { await using one = thing('one') } log('after'); ok(1) }`);
    is(status, 0);
    is(log, 'one ~one after');
  }
}
