import { setTimeout as sleep } from 'node:timers/promises';
import {
  bailOut,
  diesOk,
  exception,
  intercept,
  is,
  like,
  livesAnd,
  livesOk,
  pass,
  TestClass,
  throwsOk,
  todo,
  unlike,
} from 'testsfor';
import { re, superhashof } from 'testsfor/deep';
import { fails, failureOf, outline, passes } from '../../support/verdicts.js';

const coded = () => Object.assign(new TypeError('bad input'), { code: 'E_BAD' });
const thrower = (value) => () => {
  throw value;
};

export class TestsForErrors extends TestClass {
  test_an_expectation_in_the_place_of_a_description_fails() {
    for (const expectation of [/other/, RangeError]) {
      like(failureOf(() => livesOk(() => {}, expectation)).message, /^nothing is checked against .*throwsOk/);
    }
  }

  test_throwsOk_takes_each_kind_of_expectation() {
    const right = [/^bad input$/, /^TypeError: bad/, TypeError, Error, coded(), { code: 'E_BAD', message: /bad/ }];
    passes(() =>
      [...right, superhashof({ name: 'TypeError' })].map((expected) => throwsOk(thrower(coded()), expected)),
    );
    fails(() => throwsOk(thrower(coded()), /good/), 'expected an error that matches /good/, got TypeError: bad input');
    fails(
      () => throwsOk(thrower(coded()), RangeError),
      'expected an error of class RangeError, got TypeError: bad input',
    );
    fails(() => throwsOk(thrower(coded()), { code: 'E' }), "the error differs: code: expected 'E', got 'E_BAD'");
    fails(() => throwsOk(thrower({}), /object/i), /got \{\}/);
    fails(() => throwsOk(() => 1, /x/), /but nothing was thrown: it gave 1/);
  }

  test_misuse_says_how_to_write_it() {
    fails(
      () => throwsOk(3, /x/),
      'throwsOk needs a function or a promise, not 3. Write throwsOk(() => code(), /message/).',
    );
    for (const expected of [undefined, 'bad', {}, () => true]) {
      fails(() => throwsOk(thrower(coded()), expected), /needs a pattern, a class or a matcher/);
    }
    fails(() => diesOk(undefined), /needs a function/);
    fails(() => diesOk(class Account {}), /not \[class Account\]/);
    fails(() => diesOk(thrower(coded()), /other/), /throwsOk\(fn, expected\)/);
    fails(
      () =>
        livesOk(function* () {
          yield thrower(1)();
        }),
      /cannot run a generator/,
    );
    fails(() => livesAnd(true), /needs a function/);
    fails(() => exception(null), /needs a function/);
  }

  async test_falsy_values_count_as_thrown() {
    for (const value of [undefined, null, 0, '']) {
      passes(() => diesOk(thrower(value)));
      await fails(() => livesOk(Promise.reject(value)), /^expected no error: threw /);
      is(exception(thrower(value)).cause, value);
    }
  }

  async test_a_forgotten_await_is_waited_for() {
    await passes(() => void throwsOk(() => sleep(1).then(thrower(coded())), TypeError));
    await passes(() => void livesOk(sleep(1)));
    await fails(() => void diesOk(sleep(1)), 'expected an error, but nothing was thrown');
  }

  async test_livesAnd() {
    is(outline(intercept(() => livesAnd(() => is(1, 1), 'adds'))), 'ok adds');
    fails(() => livesAnd(() => is(1, 2)), 'expected 2, got 1');
    await fails(() => livesAnd(async () => is(thrower(coded())(), 2)), 'expected no error: TypeError: bad input');
  }

  async test_exception() {
    const error = coded();
    is(exception(thrower(error)), error);
    is(await exception(Promise.reject(error)), error);
    is(
      exception(() => 1),
      undefined,
    );
  }

  async test_leaving_the_test_is_not_an_error_to_catch() {
    for (const catcher of [diesOk, livesOk, livesAnd, exception, (body) => todo('later', body)]) {
      const entries = await intercept(async () => {
        await catcher(async () => bailOut('gone'));
        pass('went on');
      });
      is(outline(entries), 'not ok (bailed out: gone)');
    }
  }

  test_an_error_is_matched_by_its_text() {
    const error = exception(thrower(coded()));
    passes(() => [like(error, /^bad input$/), like(error, /^TypeError/), unlike(error, /good/)]);
    passes(() => throwsOk(thrower(error), re(/^bad (\w+)/, ['input'])));
    fails(() => like(error, /good/), "expected 'TypeError: bad input' to match /good/");
    fails(() => unlike(error, /^bad/), /not to match/);
    fails(() => throwsOk(thrower(error), re(/good/)), /the error differs/);
  }
}
