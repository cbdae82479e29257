import { is, isDeeply, like, TestClass, throwsOk } from 'testsfor';
import { spy, strictObject } from 'testsfor/mock';
import { failureOf } from '../../support/verdicts.js';

export class TestsForProgrammedSpies extends TestClass {
  async test_answers_for_one_call_come_first_and_in_order() {
    const error = new Error('down');
    const next = spy(() => 'real')
      .returnsOnce(1)
      .throwsOnce(error)
      .resolvesOnce(2)
      .rejectsOnce(error);
    is(next(), 1);
    throwsOk(next, /down/);
    is(await next(), 2);
    await throwsOk(next(), /down/);
    is(next(), 'real');
    isDeeply([next.returns(3)(), next(), await next.resolves(4)()], [3, 3, 4]);
    await throwsOk(next.rejects(error)(), /down/);
    throwsOk(next.throws(error), /down/);
  }

  test_results_follow_the_calls_and_clear_keeps_the_answer() {
    const error = new Error('odd');
    const half = spy((n) => (n > 2 ? half(n / 2) : n)).throwsOnce(error);
    throwsOk(() => half(1), /odd/);
    half(4);
    isDeeply(half.calls, [[1], [4], [2]]);
    isDeeply(half.results, [
      { type: 'throw', value: error },
      { type: 'return', value: 2 },
      { type: 'return', value: 2 },
    ]);
    is(half.returns(9).clear()(1), 9);
    isDeeply([half.calls, half.results.length], [[[1]], 1]);
  }

  test_a_static_member_of_the_same_name_wins() {
    class Cache {
      static clear() {
        return 'own';
      }
    }
    is(spy(Cache).clear(), 'own');
    const made = {};
    is(new (spy(Cache).returns(made))(), made);
  }

  test_a_strict_object_may_allow_probes() {
    const mailer = strictObject({ size: 1 }, { allow: ['onModuleInit', /^before/] });
    isDeeply([mailer.onModuleInit, mailer.beforeApplicationShutdown], [undefined, undefined]);
    throwsOk(() => mailer.onModuleDestroy, /add the option \{ allow: \['onModuleDestroy'\] \}/);
    throwsOk(() => strictObject({}, { allow: 'x' }), /'allow' of strictObject must be a list/);
  }

  test_an_entity_against_a_literal_names_noclass() {
    class User {
      id = 1;
    }
    like(failureOf(() => isDeeply([new User()], [{ id: 1 }])).notes[0], /cmpDeeply\(got, noclass\(expected\)\)/);
    is(failureOf(() => isDeeply([new User()], [{ id: 2 }])).notes, undefined);
  }
}
