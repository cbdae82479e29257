import { setTimeout as sleep } from 'node:timers/promises';
import { cmpOk, fail, intercept, is, isDeeply, isnt, like, ok, pass, TestClass } from 'testsfor';
import { fails, outline, passes } from '../../support/verdicts.js';

export class TestsForBasics extends TestClass {
  test_ok() {
    passes(() => [1, 'a', {}, Date, parseInt].map((value) => ok(value)));
    for (const value of [0, '', null, undefined, NaN, false]) fails(() => ok(value), /^expected a truthy value, got /);
  }

  test_refuses_a_function_that_was_meant_to_be_called() {
    fails(() => ok(() => false), /always truthy\. Write ok\(fn\(\)\)/);
    fails(() => ok({ isValid: () => false }.isValid), /always truthy/);
    fails(() => isnt(() => 1, 1), /Write isnt\(fn\(\), unwanted\)/);
  }

  test_is_and_isnt() {
    passes(() => [is(NaN, NaN), isnt(0, -0), isnt({}, {}), is('a', 'a')]);
    fails(() => is(0, -0), 'expected -0, got 0');
    fails(() => is(1, '1'), "expected '1' (string), got 1 (number)");
    fails(() => is([], []), 'expected the very same object, got an equal one');
    fails(() => is(Symbol('a'), Symbol('a')), /another symbol that looks the same/);
    fails(() => isnt(2, 2), 'expected anything but 2');
  }

  test_returns_its_verdict_and_does_not_throw() {
    let verdicts;
    const entries = intercept(() => void (verdicts = [pass('a'), fail('b'), is(1, 1, 'c'), is(1, 2, 'd')]));
    isDeeply(verdicts, [true, false, true, false]);
    is(outline(entries), 'ok a, not ok b, ok c, not ok d');
  }

  async test_a_promise_stands_for_its_value() {
    await passes(() => is(sleep(1, 2), 2));
    await fails(() => void ok(sleep(1, false)), 'expected a truthy value, got false');
    await fails(() => void isnt(sleep(1, 2), 2), 'expected anything but 2');
    await fails(() => void ok(Promise.reject(new Error('no'))), 'the promise was rejected: Error: no');
  }

  async test_a_failure_has_its_place_and_is_named_by_its_source() {
    const [now, later] = await intercept(() => {
      is(
        1, // one
        2,
      );
      ok(sleep(1, ')' === '('.trim()));
    });
    is(now.name, 'is(1, 2)');
    is(later.name, "ok(sleep(1, ')' === '('.trim()))");
    const { place, source } = later.failure;
    is(place.file, 't/lib/TestsFor/assert/Basics.ts');
    like(source.lines[place.line - source.start], /ok\(sleep/);
  }

  test_cmpOk() {
    passes(() => {
      for (const operator of ['<', '<=', '!=', '!==', '&&', '||']) cmpOk(1, operator, 2);
      for (const operator of ['>=', '==', '===']) cmpOk(2, operator, 2);
      cmpOk(new Date(2), '>', new Date(1));
      cmpOk('a', 'in', { a: 1 });
      cmpOk([], 'instanceof', Array);
    });
    fails(() => cmpOk(3, '<', 2), 'expected 3 < 2');
    fails(() => cmpOk(null, '<', 2), /null has no order/);
    fails(() => cmpOk([], '<', 2), /\[\] has no order/);
    for (const operator of ['eq', 'toString', 1]) fails(() => cmpOk(1, operator, 1), /no operator .* one of === !==/);
  }
}
