import { is, like, Tags, TestClass, unlike } from 'testsfor';
import { Project } from '../../support/project.js';
import { tap } from '../../support/running.js';
import { source, testFile } from '../../support/sources.js';
import { CONVENTIONS, strictTsconfig } from '../../support/tsc.js';

const run = (body, ...args) => tap(testFile('A', body), args);
const hooks = (name) =>
  `test_startup() { log('${name}(') } test_setup() { log('${name}+') } test_teardown() { log('${name}-') } test_shutdown() { log('${name})') }`;
const CONTRACT = `abstract class Contract extends TestRole { static requires = ['store']; abstract store: object; test_a() { ok(this.store) } }`;

@Tags('slow')
export class TestsForRoles extends TestClass {
  async test_a_role_brings_tests_tags_plans_fields_and_fixtures() {
    for (const [convention, options] of Object.entries(CONVENTIONS)) {
      const files = testFile(
        'A',
        `
        class Counter extends TestRole { #count = 0; step = 2;
          #next() { return this.#count += this.step }
          @Fixture() get unit() { return 'm' }
          @Tags('shared') counts() { log(this.#next() + this.unit); ok(1) }
          @Tags('shared') @Tests(2) tooFew() { ok(1) }
          test_untagged() { ok(1) } }
        export class TestsForA extends TestClass.with(Counter) {}
        export class TestsForB extends TestClass.with(Counter) { step = 3 }`,
      );
      const { tree, log } = await tap({ ...files, ...strictTsconfig(options) }, ['--tags', 'shared']);
      is(
        tree,
        'not ok TestsForA { ok counts, not ok tooFew }, not ok TestsForB { ok counts, not ok tooFew }',
        convention,
      );
      is(log, '2m 3m', convention);
    }
  }

  async test_hooks_nest_in_composition_order() {
    const { log } = await run(`
      class R extends TestRole { ${hooks('r')} } class S extends TestRole { ${hooks('s')} }
      export class TestsForA extends TestClass.with(R, S) { ${hooks('a')} test_a() { log('test'); ok(1) } }`);
    is(log, 'r( s( a( r+ s+ a+ test a- s- r- a) s) r)');
  }

  async test_super_does_not_run_a_roles_hook_again() {
    const { log } = await run(`
      class R extends TestRole { test_setup() { log('r') } } class S extends TestRole { test_setup() { log('s') } }
      abstract class Base extends TestClass.with(R) { test_setup() { super.test_setup(); log('base') } }
      export class TestsForA extends Base.with(S, R) { test_setup() { super.test_setup(); log('a') } test_a() { ok(1) } }`);
    is(log, 'r s base a');
  }

  async test_every_teardown_runs_and_every_error_shows() {
    const { log, output } = await run(`
      class R extends TestRole { test_teardown() { log('r'); throw new Error('from ' + 'r') } }
      export class TestsForA extends TestClass.with(R) { test_teardown() { throw new Error('from ' + 'a') } test_a() { ok(1) } }`);
    is(log, 'r');
    like(output, /from a[^]*from r/);
  }

  async test_a_role_that_has_set_up_is_torn_down_after_a_later_skip() {
    const { tree, log } = await run(`
      class R extends TestRole { ${hooks('r')} }
      export class TestsForA extends TestClass.with(R) { ${hooks('a').replace(`log('a+')`, `this.test_skip('no')`)} test_a() { ok(1) } }`);
    like(tree, /skip test_a/);
    is(log, 'r( a( r+ r- a) r)');
  }

  async test_a_role_reached_twice_applies_once() {
    for (const parent of ['TestRole.with(Top)', 'Top']) {
      const { tree, log } = await run(`
        class Top extends TestRole { #id = log('field'); test_setup() { log('setup') } @Before('test_a') b() { log('before') } test_a() { ok(#id in this) } }
        class Left extends ${parent} { left = 1 } class Right extends ${parent} { right = 1 }
        export class TestsForA extends TestClass.with(Left, Right, Top) {}`);
      is(tree, 'ok TestsForA { ok test_a }', parent);
      is(log, 'field setup before', parent);
    }
  }

  async test_a_conflict_names_both_roles_unless_the_class_overrides() {
    for (const member of ['size() { return 1 }', 'get size() { return 1 }', 'size = 1']) {
      const { tree, output } = await run(`
        class One extends TestRole { ${member} } class Two extends TestRole { ${member} }
        export class TestsForA extends TestClass.with(One, Two) { test_a() { ok(1) } }
        export class TestsForB extends TestClass.with(One, Two) { ${member}; test_a() { ok(1) } }`);
      like(tree, /^not ok TestsForA.*, ok TestsForB \{ ok test_a \}$/, member);
      like(output, /One and Two both define 'size'/, member);
    }
  }

  async test_a_field_conflicts_with_another_roles_method() {
    const { status, output } = await run(`
      class One extends TestRole { size = 1 } class Two extends TestRole { size() { return 2 } }
      export class TestsForA extends TestClass.with(One, Two) { test_a() { ok(1) } }`);
    is(status, 1);
    like(output, /One and Two both define 'size'/);
  }

  async test_a_roles_field_does_not_hide_the_classs_getter() {
    const { tree } = await run(`
      class R extends TestRole { store; size = 1; test_a() { is(this.store + this.size, 'own2') } }
      export class TestsForA extends TestClass.with(R) { @Fixture() get store() { return 'own' } get size() { return 2 } }`);
    is(tree, 'ok TestsForA { ok test_a }');
  }

  async test_private_fields_and_declarations_never_conflict() {
    const { tree } = await run(`
      class One extends TestRole { #n = 1; shared = 5; test_one() { is(this.#n, 1) } }
      class Two extends TestRole { #n = 2; shared!: number; test_two() { is(this.#n + this.shared, 7) } }
      export class TestsForA extends TestClass.with(One, Two) {}`);
    is(tree, 'ok TestsForA { ok test_one, ok test_two }');
  }

  async test_an_override_can_call_the_roles_test() {
    const { tree } = await run(`
      class R extends TestRole { @Test counts() { ok(1) } }
      export class TestsForA extends TestClass.with(R) { @Test counts() { super.counts(); ok(1) } }`);
    is(tree, 'ok TestsForA { ok counts }');
  }

  async test_a_missing_member_names_role_and_member() {
    const { status, output } = await run(`${CONTRACT} class Outer extends TestRole.with(Contract) {}
      export class TestsForA extends TestClass.with(Outer) {}`);
    is(status, 1);
    like(output, /Contract requires 'store', which TestsForA does not have/);
  }

  async test_a_missing_abstract_member_is_named_without_requires() {
    const { status, output } = await run(`
      abstract class Contract extends TestRole { abstract make(): object; test_a() { ok(1) } }
      export class TestsForA extends TestClass.with(Contract) {}`);
    is(status, 1);
    like(output, /Contract requires 'make'/);
  }

  async test_ways_to_meet_a_requirement() {
    const files = testFile(
      'A',
      `${CONTRACT} class Giver extends TestRole { store = {} }
      export class TestsForA extends TestClass.with(Contract, Giver) {}
      export class TestsForB extends TestClass.with(Contract) { @Fixture() get store() { return {} } }
      export class TestsForC extends TestClass.with(Contract) { store!: object; test_setup() { this.store = {} } }`,
    );
    for (const useDefineForClassFields of [true, false]) {
      const { tree } = await tap({ ...files, ...strictTsconfig({ useDefineForClassFields }) }, [], { depth: 1 });
      is(tree, 'ok TestsForA, ok TestsForB, ok TestsForC');
    }
  }

  async test_a_failure_names_the_class_and_where_the_test_is_written() {
    using project = new Project({
      't/roles.ts': source(`export class R extends TestRole {\n test_a() { is(1, 2) } }`),
      ...testFile('A', `import { R } from '../roles.js'; export class TestsForA extends TestClass.with(R) {}`),
    });
    const { stdout } = await project.run();
    like(stdout, /TestsForA.*test_a[^]*t\/roles\.ts:2/);
    unlike(stdout, /Composition/);
  }

  async test_with_refuses_what_is_not_a_role() {
    const { status, output } = await run(`class Plain {} export class TestsForA extends TestClass.with(Plain) {}`);
    is(status, 1);
    like(output, /Plain.*Make it extend TestRole/);
  }
}
