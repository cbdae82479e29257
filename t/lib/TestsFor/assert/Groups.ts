import { setTimeout as sleep } from 'node:timers/promises';
import {
  alwaysExplain,
  bailOnFail,
  diag,
  dieOnFail,
  explain,
  fail,
  intercept,
  is,
  isDeeply,
  like,
  note,
  ok,
  pass,
  plan,
  restoreFail,
  setFailureHandler,
  show,
  skip,
  subtest,
  TestClass,
  throwsOk,
  timeit,
  todo,
  todoSkip,
} from 'testsfor';
import { cmpDeeply, re } from 'testsfor/deep';
import { fails, outline } from '../../support/verdicts.js';

const outlineOf = async (body) => outline(await intercept(body));

export class TestsForGroups extends TestClass {
  async test_a_subtest_counts_once() {
    is(await outlineOf(() => [plan(1), subtest('s', () => [pass('a'), pass('b')])]), 'ok s { ok a, ok b }');
    is(await outlineOf(() => void subtest('s', () => sleep(1).then(() => fail('a')))), 'not ok s { not ok a }');
  }

  async test_a_subtest_fails_by_itself() {
    is(await outlineOf(() => subtest('s', () => {})), 'not ok s { not ok (the subtest made no assertions) }');
    like(await outlineOf(() => subtest('s', () => [plan(2), pass()])), /planned 2 assertions but ran 1/);
    like(
      await outlineOf(() => [subtest('s', () => null.x), pass('next')]),
      /^not ok s \{ not ok \(TypeError.*, ok next$/,
    );
    fails(() => subtest(() => {}), /needs a name and a function/);
  }

  async test_skip_and_todoSkip_keep_a_plan() {
    const entries = await outlineOf(() => [plan(3), skip('offline', 2), todoSkip('unwritten')]);
    is(entries, 'ok # skip offline, ok # skip offline, not ok # todo unwritten');
    fails(() => skip('offline', -1), /needs a whole number/);
    fails(() => todoSkip(2), /needs a reason/);
    fails(() => plan(1.5), /needs a whole number/);
  }

  async test_todo_covers_its_body_and_no_more() {
    const entries = await outlineOf(() => {
      dieOnFail();
      todo('later', () => [fail('a'), pass('b'), void ok(sleep(1, 0), 'd')]);
      pass('c');
    });
    is(entries, 'not ok a # todo later, ok b # todo later, ok c, not ok d # todo later');
    is(await outlineOf(() => todo('later', () => null.x)), 'not ok runs to its end # todo later');
    fails(() => todo('later'), /needs a function/);
  }

  async test_dieOnFail_and_restoreFail() {
    is(await outlineOf(() => [dieOnFail(), pass('a'), fail('b'), pass('c')]), 'ok a, not ok b');
    is(await outlineOf(() => [dieOnFail(), subtest('s', () => fail('a')), pass('b')]), 'not ok s { not ok a }');
    is(await outlineOf(() => [bailOnFail(), fail('a'), pass('b')]), 'not ok a');
    is(await outlineOf(() => [dieOnFail(), restoreFail(), fail('a'), pass('b')]), 'not ok a, ok b');
  }

  test_a_failure_handler_sees_each_failure() {
    const seen = [];
    intercept(() => [setFailureHandler(({ name }) => seen.push(name)), fail('a'), pass('b'), fail('c')]);
    isDeeply(seen, ['a', 'c']);
    fails(() => setFailureHandler(), /needs a function/);
  }

  async test_intercept_lets_errors_through() {
    throwsOk(() => intercept(() => null.x), TypeError);
    await throwsOk(
      intercept(() => sleep(1).then(() => null.x)),
      TypeError,
    );
  }

  async test_notes() {
    const user = { age: 36 };
    const entries = await intercept(async () => {
      diag('a', user);
      note('b\n');
      explain(user);
      alwaysExplain([user]);
      show(user.age, [1, 2]);
      note(await timeit(() => sleep(1, 'woke'), 'nap'));
    });
    cmpDeeply(
      entries.map(({ kind, text }) => `${kind} ${text}`),
      [
        'diag a { age: 36 }',
        'note b',
        'note { age: 36 }',
        'diag [ { age: 36 } ]',
        'note user.age = 36\n[1, 2] = [ 1, 2 ]',
        re(/^note nap: took [\d.]+ ms$/),
        'note woke',
      ],
    );
  }

  test_timeit_takes_its_label_on_either_side() {
    for (const args of [
      [() => 3, 'sum'],
      ['sum', () => 3],
    ])
      like(intercept(() => timeit(...args))[0].text, /^sum: took/);
  }
}
