// Testing Library knows only jest's fake timers, and would wait for ever on any others.
import timers from 'node:timers';
import { callerFile } from '../load/stack.js';
import { setImmediate as realSetImmediate, setTimeout as realSetTimeout } from '../model/originals.js';
import { isRef } from '../model/values.js';
import { replaceMember } from './members.js';

const USER_EVENT = /[\\/]@testing-library[\\/]user-event[\\/]/;

/** Lets `waitFor`, `findBy…`, `act` and user-event work with the fake clock that has just been put in place. */
export function adaptToTestingLibrary(tick: (milliseconds: number) => void): void {
  // `waitFor` moves the clock through this function.
  const jest: unknown = Reflect.get(globalThis, 'jest');
  if (isRef(jest)) replaceMember(jest, 'advanceTimersByTime', { value: tick });
  else replaceMember(globalThis, 'jest', { value: { advanceTimersByTime: tick } });

  // React's async `act` ends on this function, and keeps the one that it first saw.
  replaceMember(timers, 'setImmediate', { value: realSetImmediate });

  // user-event pauses between events on a timer, and moves no clock unless it is given `advanceTimers`.
  const fakeSetTimeout = setTimeout;
  function setTimeoutForDom(...args: Parameters<typeof setTimeout>): unknown {
    return USER_EVENT.test(callerFile(setTimeoutForDom)) ? realSetTimeout(args[0]) : fakeSetTimeout(...args);
  }
  replaceMember(globalThis, 'setTimeout', { value: Object.assign(setTimeoutForDom, fakeSetTimeout) });
}
