import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** Waits until `condition` gives something, and gives that. The test's time limit ends a wait in vain. */
export async function until(condition, signal) {
  while (!condition()) await sleep(10, undefined, { signal });
  return condition();
}

export function isAlive(pid) {
  try {
    process.kill(Number(pid), 0);
    // A process that has died still answers until someone reaps it, which in a container may be never.
    return process.platform !== 'linux' || !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
