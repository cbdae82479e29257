import timers from 'node:timers';
import timerPromises from 'node:timers/promises';
import { isDate } from 'node:util/types';
import type * as Library from '@sinonjs/fake-timers';
import { briefly } from '../compare/format.js';
import { optionsProblem } from '../compare/options-problem.js';
import { UserError } from '../model/errors.js';
import { matches, where } from '../model/schema.js';
import { replaceMember } from './members.js';
import { adaptToTestingLibrary } from './testing-library.js';

/** The options of `fakeTimers`. */
export interface FakeTimersOptions {
  /** The time at which the clock starts: a date, its text, or milliseconds since 1970. The default is now. */
  now?: Date | string | number;
}

/** Moves fake time. The functions may be passed on by themselves, as in `{ advanceTimers: clock.tick }`. */
export interface Clock {
  /** Moves time forward, and runs the timers that become due. */
  tick(this: void, milliseconds: number): void;
  /** Like `tick`, but lets promises settle before and after each timer. */
  tickAsync(this: void, milliseconds: number): Promise<void>;
  /** Runs timers until none is left. It throws after 10,000, since an interval never ends. */
  runAll(this: void): void;
  /** Like `runAll`, but lets promises settle before and after each timer. */
  runAllAsync(this: void): Promise<void>;
  /** Changes the current time of `Date`. No timer runs, and their remaining delays do not change. */
  setTime(this: void, time: Date | string | number): void;
}

const MOST_TIMERS = 10_000;
const TIMERS = [
  'setTimeout',
  'clearTimeout',
  'setInterval',
  'clearInterval',
  'setImmediate',
  'clearImmediate',
] as const;
const FRAMES = ['requestAnimationFrame', 'cancelAnimationFrame', 'requestIdleCallback', 'cancelIdleCallback'] as const;
const CLOCKS = ['Date', 'performance', 'Intl'] as const;

// `process.nextTick` and `queueMicrotask` stay real: they are not about time, and streams stop without them.
const FAKED: [target: object, keys: readonly string[]][] = [
  [globalThis, [...TIMERS, ...FRAMES, ...CLOCKS]],
  [process, ['hrtime']],
  [timers, TIMERS],
  [timerPromises, ['setTimeout', 'setInterval', 'setImmediate']],
];

const TIME = where('a date, the text of one, or a number of milliseconds', (time) => {
  const mayBeTime = isDate(time) || typeof time === 'string' || typeof time === 'number';
  return mayBeTime && !Number.isNaN(millisecondsOf(time));
});

function millisecondsOf(time: Date | string | number): number {
  return new Date(time).getTime();
}

function duration(caller: string, milliseconds: number): number {
  if (Number.isFinite(milliseconds) && milliseconds >= 0) return milliseconds;
  throw new UserError(`${caller} needs a number of milliseconds, 0 or more, not ${briefly(milliseconds)}.`);
}

interface RealTime {
  library: ReturnType<typeof Library.withGlobal>;
  Date: DateConstructor;
}

/** For the `Date` of each of our clocks, the real timers behind it. A clock that is made inside another needs them. */
const realBehind = new WeakMap<object, RealTime>();

function realTime(): RealTime {
  const known = realBehind.get(Date);
  if (known) return known;
  if (Reflect.get(Date, 'isFake'))
    throw new UserError('The timers are already faked by another library. Restore them before you call fakeTimers.');
  return { library: (require('@sinonjs/fake-timers') as typeof Library).withGlobal(globalThis), Date };
}

function install(now: number): Library.Clock {
  const real = realTime();
  const members = FAKED.flatMap(([target, keys]) =>
    keys
      .filter((key) => key in target)
      .map((key) => ({ target, key, before: Reflect.getOwnPropertyDescriptor(target, key) })),
  );
  // The library refuses to install over a fake `Date`.
  Reflect.set(globalThis, 'Date', real.Date);
  const clock = real.library.install({
    now,
    toFake: [...TIMERS, ...FRAMES, ...CLOCKS, 'hrtime'],
    loopLimit: MOST_TIMERS,
    shouldClearNativeTimers: true,
    ignoreMissingTimers: true,
  });
  // The fakes are taken out and put back as our own mocks, so that they nest with others and end with their scope.
  const fakes = members.map(({ target, key }): unknown => Reflect.get(target, key));
  clock.uninstall();
  for (const { target, key, before } of members) {
    if (before) Reflect.defineProperty(target, key, before);
    else Reflect.deleteProperty(target, key);
  }
  members.forEach(({ target, key }, index) => replaceMember(target, key, { value: fakes[index] }));
  realBehind.set(Date, real);
  return clock;
}

/**
 * Replaces the timers, `Date` and `performance` with a clock that moves only when it is told to. The real ones are
 * back when the test, class or block that calls it ends.
 *
 * @example const clock = fakeTimers({ now: '2030-01-01' }); await clock.tickAsync(60_000);
 */
export function fakeTimers(options: FakeTimersOptions = {}): Clock {
  const problem = optionsProblem('fakeTimers', options, { now: TIME });
  if (problem) throw new UserError(problem);
  const fake = install(millisecondsOf(options.now ?? Date.now()));
  const clock: Clock = {
    tick: (milliseconds) => void fake.tick(duration('tick', milliseconds)),
    tickAsync: async (milliseconds) => void (await fake.tickAsync(duration('tickAsync', milliseconds))),
    runAll: () => void fake.runAll(),
    runAllAsync: async () => void (await fake.runAllAsync()),
    setTime(time) {
      if (!matches(TIME, time)) throw new UserError(`setTime needs ${TIME.wanted}, not ${briefly(time)}.`);
      fake.setSystemTime(millisecondsOf(time));
    },
  };
  if ('document' in globalThis) adaptToTestingLibrary(clock.tick);
  return clock;
}
