import assert from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import { diag, dieOnFail, eventually, intercept, is, isDeeply, like, ok, TestClass, Tests } from 'testsfor';
import { fakeTimers } from 'testsfor/mock';
import { tap } from '../../support/running.js';
import { testClass } from '../../support/sources.js';
import { failureOf, fails, passes } from '../../support/verdicts.js';

const SOON = { timeout: 30, interval: 1 };
const PATIENT = { timeout: 9000, interval: 1 };

export class TestsForEventually extends TestClass {
  @Tests(2)
  async test_it_is_one_assertion_however_many_tries() {
    let tries = 0;
    dieOnFail();
    await eventually(() => (ok(true), is(++tries, 4)), PATIENT);
    is(tries, 4);
  }

  async test_an_error_or_a_false_result_means_not_yet() {
    let tries = 0;
    await passes(() => eventually(() => assert.ok(++tries > 2), PATIENT));
    await passes(() => eventually(async () => ++tries > 5, PATIENT));
    is(tries, 6);
    await fails(() => eventually(() => null, SOON), /still failing after 30 ms and \d+ tr.*: it returned null$/);
  }

  async test_a_failure_shows_the_last_try_alone() {
    let tries = 0;
    const entries = await intercept(() => eventually(() => (diag(`try ${++tries}`), is(tries, 0)), SOON));
    isDeeply(
      entries.map(({ text, failure }) => text ?? failure.causes.map(({ message }) => message)),
      [`try ${tries}`, [`expected 0, got ${tries}`]],
    );
  }

  async test_a_try_that_never_ends_is_given_up() {
    like((await failureOf(() => eventually(() => new Promise(() => {}), SOON))).message, /1 try: it had not finished/);
  }

  async test_it_waits_in_real_time_under_fake_timers() {
    let isDone = false;
    void sleep(5).then(() => (isDone = true));
    fakeTimers();
    await eventually(() => ok(isDone), PATIENT);
  }

  async test_wrong_arguments() {
    await fails(() => eventually(true), /eventually needs a function, not true/);
    await fails(() => eventually(() => ok(1), { timout: 1 }), /no option 'timout'. Did you mean/);
  }

  async test_nothing_is_lost_without_await_or_with_a_failed_try() {
    const { tree } = await tap(
      testClass(
        'A',
        `test_unawaited() { eventually(() => is(1, 2), { timeout: 20 }) }
        async test_uncaught() { let n = 0; await eventually(async () => {
          if (++n === 1) { setTimeout(() => { throw new Error('stray') }); await sleep(20) } is(n, 2) }, { timeout: 9000 }) }`,
      ),
    );
    is(tree, 'not ok TestsForA { not ok test_unawaited, not ok test_uncaught }');
  }
}
