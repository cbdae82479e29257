import { now, Promise, setImmediate } from '../model/originals.js';

/** Signals, progress and messages from a parent process all wait for a turn. */
const LONGEST_WITHOUT_TURN = 100;

let lastTurn = -Infinity;

/** Gives the event loop a turn, in which Node reports the rejections that nothing has handled. */
export function takeTurn(): Promise<void> {
  lastTurn = now();
  return new Promise((resolve) => setImmediate(resolve));
}

export function isTurnOverdue(): boolean {
  return now() - lastTurn >= LONGEST_WITHOUT_TURN;
}
