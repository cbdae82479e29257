import { is, like, TestClass, unlike } from 'testsfor';
import { tap } from '../../support/running.js';
import { testFile } from '../../support/sources.js';

const tapOf = (body, { args = [], files = {}, depth = 2 } = {}) =>
  tap({ ...testFile('A', body), ...files }, args, { depth });

export class TestsForHabitsFromPerl extends TestClass {
  async test_an_override_with_no_plan_may_add_to_its_parents() {
    const { tree, stdout } = await tapOf(
      `
      class Base extends TestClass { n = 2; @Tests(2) test_a() { for (let i = 0; i < this.n; i++) ok(1) } }
      class Role extends TestRole { @Test async test_a() { await sleep(1); ok(1) } }
      class More extends Base { test_a() { super.test_a(); ok(1) } }
      export class TestsForAdds extends More {}
      export class TestsForAddsToARole extends TestClass.with(Role) { @Tests async test_a() { ok(1); await super.test_a() } }
      export class TestsForAtAnyDepth extends More { @Test test_a() { super.test_a(); ok(1) } }
      export class TestsForFewer extends Base { n = 1; test_a() { super.test_a() } }
      export class TestsForInherited extends Base { n = 3 }
      export class TestsForOwnPlan extends Base { @Test test_a() { super.test_a(); ok(1); ok(1) } }
      export class TestsForPlanCall extends Base { test_a() { this.test_report.plan(1); super.test_a(); ok(1); ok(1) } }
      export class TestsForReplaced extends More { @Test test_a() { ok(1); ok(1) } }`,
      { depth: 1 },
    );
    is(
      tree.replaceAll('TestsFor', ''),
      'ok Adds, ok AddsToARole, ok AtAnyDepth, not ok Fewer, not ok Inherited, not ok OwnPlan, not ok PlanCall, not ok Replaced',
    );
    like(stdout, /planned 2 assertions but ran 1/);
  }

  async test_a_fixture_can_be_assigned_or_given() {
    const { tree, log, stdout } = await tapOf(
      `
      class Role extends TestRole { @Fixture({ scope: 'test', isa: Int }) get size() { log('size'); return 1 } }
      export class TestsForAssigned extends TestClass.with(Role) {
        @Fixture() get db() { return { [Symbol.dispose]: () => log('built') } }
        test_a() { this.size = 2; ok(hasFixture(this, 'size')); is(this.size, 2); throwsOk(() => (this.size = 'x'), /size: 'x' is not an Int/) }
        test_b() { is(this.size, 1); void this.db; this.db = { [Symbol.dispose]: () => log('assigned') } }
        async test_c() { this.db = 'mine'; await clearFixture(this, 'db'); is(typeof this.db, 'object') }
      }
      export class TestsForGiven extends TestClass.with(Role) {
        static instances = dataFiles('d.csv');
        test_a() { ok(hasFixture(this, 'size')); is(this.size, 7); this.size = 8; is(this.size, 8) }
        test_b() { is(this.size, 7) }
      }`,
      { files: { 'd.csv': 'description,size\ngood,7\nbad,x\n' } },
    );
    is(tree, 'ok TestsForAssigned { ok test_a, ok test_b, ok test_c }, not ok TestsForGiven { ok good, not ok bad }');
    is(log, 'size built built', 'only what a getter built is disposed');
    like(stdout, /size: 'x' is not an Int \(d\.csv, line 3\)/);
  }

  async test_a_computed_description_names_the_instance() {
    const { tree, log } = await tapOf(`
      class Digest extends TestClass {
        @Has() digest = 'sha1';
        constructor() { super(); log(new.target.name) }
        get description() { if (this.digest === 'md2') throw new Error('no name'); return 'Testing ' + this.digest }
        test_a() { ok(1) }
      }
      export class TestsForA extends Digest { static instances = [{ digest: 'md5' }, { digest: 'md4', description: 'given' }] }
      export class TestsForB extends Digest { static instances = [{}, { digest: 'sha1' }, { digest: 'md2' }, { typo: 1 }] }
      export class TestsForC extends Digest { static instances = { named: {} } }
      export class TestsForD extends TestClass {
        static instances = [{ n: 1 }];
        @Has() n;
        @Fixture() get description() { return 'lazy ' + this.n }
        test_a() { is(this.description, 'lazy 1') }
      }`);
    is(
      tree,
      'ok TestsForA { ok Testing md5, ok given }, not ok TestsForB { ok Testing sha1 (instance 1), ok Testing sha1 (instance 2), ' +
        'not ok instance 3, not ok instance 4 }, ok TestsForC { ok named }, ok TestsForD { ok lazy 1 }',
    );
    is(log.match(/TestsForA/g).length, 2, 'no object is made for a name that the arguments give');
  }

  async test_run_class_takes_the_description() {
    const { tree } = await tapOf(
      `
      class Plain extends TestClass { test_a() { ok(1) } }
      class Named extends Plain { @Has() n = 1; get description() { return 'n is ' + this.n } }
      export class TestsForA extends TestClass {
        async test_a() { await runClass(Plain, { description: 'given' }); await runClass(Named, { n: 2 }); await runClass(Named); await runClass(Plain) }
      }`,
      { depth: 3 },
    );
    is(tree, 'ok TestsForA { ok test_a { ok given, ok n is 2, ok n is 1, ok Plain } }');
  }

  async test_isa_takes_a_predicate_and_holds_on_assignment() {
    const { tree, stdout } = await tapOf(
      `
      const isEven = (n) => n % 2 === 0;
      const later = { '~standard': { version: 1, vendor: 'v', validate: async (value) => (value ? { value } : { issues: [{ message: 'falsy' }] }) } };
      export class TestsForA extends TestClass {
        static instances = { even: { n: 2 }, odd: { n: 3 } };
        @Has({ isa: isEven }) n;
        @Has({ isa(text) { if (!text) throw new Error('too short'); return true } }) text;
        @Has({ isa: later }) flag = 1;
        @Has() free = 1;
        test_assigned() {
          throwsOk(() => (this.n = 5), /^n: 5 fails isEven$/);
          throwsOk(() => (this.text = ''), /text: '' fails its isa: too short/);
          this.n += 2; this.free = 'x';
          isDeeply({ ...this }, { n: 4, text: undefined, flag: 1, free: 'x' });
        }
        test_async_schema() { this.flag = 0; ok(1) }
      }`,
      { depth: 3 },
    );
    like(tree, /not ok even \{ ok test_assigned, not ok test_async_schema \}, not ok odd/);
    like(stdout, /n: 3 fails isEven/);
    like(stdout, /flag: 0 does not fit the v schema: falsy/);
  }

  async test_one_mistaken_it_fails_alone_under_any_filter() {
    const body = `describe('a', { todo: false }, () => {
      beforeEach(() => log('hook'));
      it('first', { tags: 'x' }, () => ok(1));
      it('second', (done) => done());
      it('third', { tag: 'x' }, () => ok(1));
      it(() => ok(1));
      describe('todo', { todo: true }, () => { it('fourth', function* () {}) });
    });`;
    const { tree, log, stdout } = await tapOf(body, { args: ['--tags', 'x'] });
    is(tree, 'not ok a { ok first, not ok second, not ok third, not ok (no name), not ok todo }');
    is(log, 'hook');
    like(stdout, /no done callback/);
    unlike(stdout, /UserError/);
  }
}
