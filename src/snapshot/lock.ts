import path from 'node:path';
import { statOf } from '../load/files.js';
import { now } from '../model/originals.js';
import { realFs } from '../model/real-fs.js';

const { closeSync, mkdirSync, openSync, rmSync } = realFs;

/** A holder needs milliseconds, so a lock that stays for this long was left by a process that died. */
const ABANDONED_AFTER = 3000;
const PAUSE = 5;

function tryToTake(lock: string): boolean {
  try {
    closeSync(openSync(lock, 'wx'));
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    return false;
  }
}

/** Calls `change` while no other run is changing `file`, so that two shards in one folder lose none of their entries. */
export function withLock<T>(file: string, change: () => T): T {
  const lock = `${file}.lock`;
  mkdirSync(path.dirname(file), { recursive: true });
  let holder = { made: statOf(lock)?.mtimeMs, seen: now() };
  while (!tryToTake(lock)) {
    const made = statOf(lock)?.mtimeMs;
    if (made !== holder.made) holder = { made, seen: now() };
    if (now() - holder.seen > ABANDONED_AFTER) rmSync(lock, { force: true });
    else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE);
  }
  try {
    return change();
  } finally {
    rmSync(lock, { force: true });
  }
}
