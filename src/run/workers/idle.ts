import { clearInterval, setInterval } from '../../model/originals.js';
import { unwatched } from '../heartbeat.js';
import type { Undo } from '../patches.js';

const BEAT = 250;

/** Tells the watchdog that a process which waits for another is not stuck, for as long as its timers fire. */
export function keepBeating(): Undo {
  const timer = setInterval(() => unwatched(() => {}), BEAT).unref();
  return () => clearInterval(timer);
}
