import os, { hostname } from 'node:os';
import * as pathModule from 'node:path';
import { is, isDeeply, like, ok, subtest, TestClass, throwsOk } from 'testsfor';
import { takeover } from 'testsfor/mock';
import { Project } from '../../support/project.js';
import { testClass, testFile } from '../../support/sources.js';

class Mailer {
  send() {
    return 'sent';
  }
  get host() {
    return 'real';
  }
}

const ORDERS = ['012', '021', '102', '120', '201', '210'];

export class TestsForTakeover extends TestClass {
  test_replaces_and_restores_members() {
    const mailer = new Mailer();
    const control = takeover(Mailer.prototype, { send: () => 'kept', host: 'fake' });
    isDeeply([mailer.send(), mailer.host], ['kept', 'fake']);
    control.restore('send');
    isDeeply([mailer.send(), mailer.host], ['sent', 'fake']);
    control.override('send', () => 'again').undefine('host');
    isDeeply([mailer.send(), 'host' in mailer], ['again', false]);
    control.restore();
    isDeeply([mailer.send(), mailer.host], ['sent', 'real']);
  }

  test_descriptors_come_back_exactly() {
    const target = Object.create(new Mailer(), {
      readOnly: { value: 1, configurable: true },
      sealed: { value: 2, writable: true, enumerable: true },
      lazy: { get: () => ok(false, 'no getter is called'), configurable: true },
      [Symbol.iterator]: { value: 3, configurable: true, enumerable: true },
    });
    const before = Object.getOwnPropertyDescriptors(target);
    const control = takeover(target, { readOnly: 0, sealed: 0, lazy: 0, send: 0, [Symbol.iterator]: 0 });
    isDeeply([target.readOnly, target.sealed, target.lazy, target.send, target[Symbol.iterator]], [0, 0, 0, 0, 0]);
    isDeeply(Object.keys(target), ['sealed'], 'what is enumerable does not change');
    control.undefine('readOnly', 'sealed', 'send');
    isDeeply([target.readOnly, target.sealed, target.send], [undefined, undefined, undefined]);
    control.restore();
    isDeeply(Object.getOwnPropertyDescriptors(target), before);
  }

  test_stacked_takeovers_come_off_in_any_order() {
    for (const order of ORDERS) {
      const target = { value: -1 };
      const controls = [0, 1, 2].map((value) => takeover(target, { value }));
      const left = new Set([-1, 0, 1, 2]);
      for (const index of [...order].map(Number)) {
        controls[index].restore();
        left.delete(index);
        is(target.value, Math.max(...left), `${order}: the newest that is left shows`);
      }
    }
  }

  test_a_getter_may_stand_in() {
    let reads = 0;
    const target = { count: 0 };
    takeover(target, {
      get count() {
        return ++reads;
      },
    });
    isDeeply([target.count, target.count], [1, 2]);
  }

  test_a_builtin_s_named_imports_follow() {
    const real = hostname;
    const control = takeover(os, { hostname: () => 'fake' });
    is(hostname(), 'fake');
    control.restore();
    is(hostname, real);
  }

  test_environment_variables_need_not_exist() {
    const control = takeover(process.env, { MOCKED_VARIABLE: 'yes' });
    is(process.env.MOCKED_VARIABLE, 'yes');
    control.override({ MOCKED_VARIABLE: undefined });
    ok(!('MOCKED_VARIABLE' in process.env), 'undefined unsets');
    control.restore();
    ok(!('MOCKED_VARIABLE' in process.env));
  }

  test_a_subtest_s_mock_lasts_as_long_as_its_test() {
    const target = { value: 1 };
    subtest('mocks', () => void ok(takeover(target, { value: 2 })));
    is(target.value, 2);
  }

  test_mistakes_are_explained() {
    throwsOk(() => takeover(Math, { randon: () => 1 }), /Math\.randon: there is no such member\. Did you mean random/);
    throwsOk(() => takeover(Mailer, { sned() {} }), /Mailer\.sned: there is no such member\. Did you mean send/);
    throwsOk(() => takeover(Object.freeze({ a: 1 }), { a: 2 }), /\.a: the object is frozen/);
    throwsOk(() => takeover(Math, { PI: 3 }), /Math\.PI: the member is not configurable/);
    throwsOk(() => takeover(pathModule, { sep: '|' }), /Use mockModule/);
    throwsOk(() => takeover(undefined, {}), /needs an object or a class/);
    throwsOk(() => takeover(Math, 'random'), /needs an object of members/);
    throwsOk(() => takeover({ size: 1 }, { size: 2 }).restore('sise'), /not changed it\. Did you mean size/);
  }

  test_a_refused_takeover_changes_nothing() {
    const target = { a: 1 };
    throwsOk(() => takeover(target, { a: 2, b: 2 }), /no such member/);
    isDeeply(target, { a: 1 });
  }

  async test_mocks_end_with_their_scope() {
    const shared = `import { box } from '../box.js';`;
    using project = new Project({
      't/box.ts': 'export const box = { value: 0 };',
      ...testClass(
        'A',
        `test_startup() { this.control = takeover(box, { value: 1 }) }
        test_throws() { takeover(box, { value: 2 }); throw new Error('boom') }
        @Timeout(20) async test_hangs() { takeover(box, { value: 3 }); await sleep(100) }
        test_overrides() { is(box.value, 1); this.control.override({ value: 4 }); is(box.value, 4) }
        test_late() { is(box.value, 1); setTimeout(() => takeover(box, { value: 5 }), 10) }
        async test_after() { await sleep(150); is(box.value, 1); log(box.value) }`,
        shared,
      ),
      ...testClass('B', 'test_clean() { is(box.value, 0); log(box.value) }', shared),
    });
    const run = await project.tap();
    is(run.log, '1 0');
    like(run.tree, /not ok test_throws, not ok test_hangs, ok test_overrides, .*ok test_after/);
    like(run.stdout, /TestsForA\.test_late has already ended/);
  }

  async test_concurrent_tests_may_not_share_a_member() {
    using project = new Project(
      testFile(
        'Overlap',
        `const box = { a: 0, b: 0 };
        describe('overlap', { concurrency: 3 }, () => {
          beforeAll(() => void takeover(box, { a: 1 }));
          it('first', async () => { takeover(box, { a: 2 }); await sleep(50); is(box.a, 2) });
          it('second', async () => { await sleep(5); takeover(box, { a: 3 }); ok(true) });
          it('other', async () => { takeover(box, { b: 1 }); is(box.b, 1) });
        })`,
      ),
    );
    const run = await project.tap();
    is(run.tree, 'not ok overlap { ok first, not ok second, ok other }');
    like(run.stdout, /\.a is already mocked by overlap.+first, which is running at the same time/);
  }

  test_a_class_stands_for_its_prototype_too() {
    class Both extends Mailer {
      static host = 'static';
      toString() {
        return 'real';
      }
    }
    const both = new Both();
    const control = takeover(Both, { send: () => 'kept', host: 'fake', toString: () => 'mock' });
    isDeeply(
      [both.send(), Both.host, both.host, String(both), new Mailer().send()],
      ['kept', 'fake', 'real', 'mock', 'sent'],
    );
    control.undefine('send').restore();
    isDeeply([both.send(), Both.host, String(both)], ['sent', 'static', 'real']);
  }
}
