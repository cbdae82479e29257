import timers, { setTimeout as namedTimeout } from 'node:timers';
import { setTimeout as sleep } from 'node:timers/promises';
import { is, isDeeply, like, ok, runClass, TestClass, throwsOk } from 'testsfor';
import { fakeTimers } from 'testsfor/mock';
import { Project } from '../../support/project.js';
import { testClass } from '../../support/sources.js';

const timeSources = () => [setTimeout, setImmediate, timers.setInterval, sleep, Date, performance, process.hrtime];
const REAL = timeSources();

export class TestsForFakeTimers extends TestClass {
  test_setup() {
    ok(
      timeSources().every((each, at) => each === REAL[at]),
      'no earlier clock is left',
    );
  }

  test_tick_runs_what_is_due() {
    const { tick } = fakeTimers({ now: '2030-01-01T00:00:00Z' });
    const rang = [];
    const began = performance.now();
    setTimeout(() => rang.push('global'), 100);
    namedTimeout(() => rang.push('named'), 200);
    clearTimeout(setTimeout(() => rang.push('cleared'), 1));
    tick(199);
    isDeeply(rang, ['global']);
    tick(1);
    isDeeply(rang, ['global', 'named']);
    is(new Date().toISOString(), '2030-01-01T00:00:00.200Z');
    is(performance.now() - began, 200);
  }

  async test_the_async_forms_let_promises_settle() {
    const clock = fakeTimers({ now: 0 });
    const steps = [];
    void (async () => {
      for (const wait of [10, 20, 60_000]) steps.push(await sleep(wait, Date.now()));
    })();
    await clock.tickAsync(30);
    isDeeply(steps, [0, 10]);
    await clock.runAllAsync();
    isDeeply([steps, Date.now()], [[0, 10, 30], 60_030]);
  }

  test_set_time_runs_no_timer() {
    const clock = fakeTimers({ now: new Date(0) });
    let rang = 0;
    setTimeout(() => rang++, 10);
    clock.setTime(5000);
    isDeeply([rang, Date.now()], [0, 5000]);
    clock.runAll();
    isDeeply([rang, Date.now()], [1, 5010]);
    setInterval(() => {}, 1);
    throwsOk(clock.runAll, /10000 timers/);
  }

  async test_a_clock_inside_a_clock_ends_first() {
    class Inner extends TestClass {
      async test_a() {
        await fakeTimers({ now: 5 }).tickAsync(1);
        is(Date.now(), 6);
      }
    }
    const clock = fakeTimers({ now: 1000 });
    await runClass(Inner);
    clock.tick(1);
    is(Date.now(), 1001);
  }

  async test_a_test_that_waits_for_a_fake_timer_is_told_so() {
    using project = new Project(testClass('A', `async test_a() { fakeTimers(); await sleep(10); pass() }`));
    for (const timeout of ['100', '0'])
      like((await project.run(['--timeout', timeout])).stdout, /The timers are fake, so none fires/, timeout);
  }

  test_wrong_arguments() {
    throwsOk(() => fakeTimers({ now: 'soon' }), /'now' of fakeTimers must be a date/);
    const clock = fakeTimers();
    throwsOk(() => clock.tick(-1), /tick needs a number of milliseconds, 0 or more, not -1/);
    throwsOk(() => clock.setTime(undefined), /setTime needs a date/);
  }
}
