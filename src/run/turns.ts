import { AsyncResource } from 'node:async_hooks';
import { now, Promise, setImmediate } from '../model/originals.js';

/** Signals, progress and messages from a parent process all wait for a turn. */
const LONGEST_WITHOUT_TURN = 10;

let lastTurn = -Infinity;
let numbersPromises: boolean | undefined;

/** Node numbers each piece of async work, so two marks in a row show that none was started between them. */
export function markWork(): number {
  // From Node 24 on, promises get no number, and a turn costs little.
  return numbersPromises === false ? NaN : new AsyncResource('testsfor').asyncId();
}

function checkNumbering(): boolean {
  const before = markWork();
  void Promise.resolve();
  return markWork() > before + 1;
}

/** Gives the event loop a turn, in which Node reports the rejections that nothing has handled. */
export function takeTurn(): Promise<void> {
  lastTurn = now();
  return new Promise((resolve) => setImmediate(resolve));
}

/** Whether a turn can be left out after work that began at `mark`. It would take as long as a small test does. */
export function needsNoTurn(mark: number): boolean {
  const startedNothing = markWork() === mark + 1;
  return startedNothing && (numbersPromises ??= checkNumbering()) && now() - lastTurn < LONGEST_WITHOUT_TURN;
}
