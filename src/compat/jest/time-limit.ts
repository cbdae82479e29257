import { isDebugged } from '../../load/inspect.js';
import { UserError } from '../../model/errors.js';
import { clearTimeout, isThenable, LONGEST_TIMER, now, Promise, setTimeout } from '../../model/originals.js';
import { setStepTimeout } from '../calls.js';

/** How long a test may block the thread before it counts as an endless loop, unless its own limit is longer. */
const LONGEST_BLOCK = 15_000;

/** jest's limit is only a timer, so a test that takes longer but never waits passes there. Our own limit would fail it. */
export function callWithin(milliseconds: number, call: () => unknown): unknown {
  if (milliseconds === 0 || isDebugged()) return call();
  const started = now();
  setStepTimeout(Math.max(2 * milliseconds, LONGEST_BLOCK));
  const result = call();
  if (!isThenable(result)) return result;
  return new Promise((resolve, reject) => {
    const advice = 'If it needs longer, give it a limit as its last argument, or call jest.setTimeout.';
    const timeOut = (): void => reject(new UserError(`timed out after ${milliseconds} ms\n${advice}`));
    // It is unref'd, so that a promise which can never settle is still found early.
    const timer = setTimeout(timeOut, Math.min(Math.max(1, started + milliseconds - now()), LONGEST_TIMER)).unref();
    const end = (settle: (outcome: unknown) => void) => (outcome: unknown) => (clearTimeout(timer), settle(outcome));
    result.then(end(resolve), end(reject));
  });
}
