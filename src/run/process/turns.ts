import { now, Promise, setImmediate } from '../../model/originals.js';
import { seeThroughStubOfEmit } from './stubbed-emit.js';

/** Signals, progress and messages from a parent process all wait for a turn. */
const LONGEST_WITHOUT_TURN = 100;
/** After a test that takes this many milliseconds, the cost of a turn is negligible. */
const SLOW_TEST = 5;

let lastTurn = -Infinity;
let lastAsked = -Infinity;

/** Gives the event loop a turn, in which Node reports the rejections that nothing has handled. */
export function takeTurn(): Promise<void> {
  seeThroughStubOfEmit();
  lastTurn = now();
  return new Promise((resolve) => setImmediate(resolve));
}

/** Call this after each test. */
export function isTurnOverdue(): boolean {
  const time = now();
  const wasSlow = time - lastAsked >= SLOW_TEST;
  lastAsked = time;
  return wasSlow || time - lastTurn >= LONGEST_WITHOUT_TURN;
}
