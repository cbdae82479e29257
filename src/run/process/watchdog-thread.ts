import type { shared, SLOTS } from '../../model/heartbeat.js';

export interface WatchdogData {
  shared: typeof shared;
  slots: typeof SLOTS;
  /** The code that ends the run from the main thread. */
  alarm: string;
}

/** The whole of the watchdog's thread. It is started from its source text, so it can use nothing outside itself. */
export async function watch(
  { shared: { pulse, name }, slots, alarm }: WatchdogData,
  load: NodeJS.Require,
): Promise<void> {
  const POLL = 100;
  const GRACE = 1500;
  const LAST_CHANCE = 5000;
  const sleep = (time: number): Promise<false> => new Promise((resolve) => setTimeout(resolve, time, false));
  const read = (slot: number): number => Atomics.load(pulse, slot);

  // Counting polls, not reading a clock, leaves out the time that a machine is asleep or a process is stopped.
  async function silence(): Promise<void> {
    for (let seen = read(slots.beats), quiet = 0; quiet < read(slots.limit) + GRACE;) {
      await sleep(POLL);
      const isWatched = read(slots.limit) > 0 && read(slots.paused) === 0;
      quiet = isWatched && read(slots.beats) === seen ? quiet + POLL : 0;
      seen = read(slots.beats);
    }
  }

  // The main thread is most likely in `execSync`, which returns when its child dies. Only Linux lists children here.
  function killNewestChild(parent: number | string, all = false): void {
    const fs = load('node:fs') as typeof import('node:fs');
    try {
      const children = fs.readFileSync(`/proc/${parent}/task/${parent}/children`, 'utf8').split(' ').filter(Boolean);
      for (const child of all ? children : children.slice(-1)) {
        killNewestChild(child, true);
        process.kill(Number(child), 'SIGKILL');
      }
    } catch {}
  }

  function giveUp(): void {
    const fs = load('node:fs') as typeof import('node:fs');
    const culprit = Buffer.from(name.subarray(0, read(slots.nameLength))).toString();
    fs.writeSync(2, `\ntestsfor: ${culprit} is blocked in native code, past its time limit. The run is killed.\n`);
    process.kill(process.pid, 'SIGKILL');
  }

  for (;;) {
    await silence();
    const beats = read(slots.beats);
    const session = new (load('node:inspector') as typeof import('node:inspector')).Session();
    session.connectToMainThread();
    const ask = (expression: string): Promise<true> =>
      new Promise((resolve) => session.post('Runtime.evaluate', { expression }, () => resolve(true)));
    const answer = ask('0');
    if (!(await Promise.race([answer, sleep(5 * POLL)]))) {
      killNewestChild(process.pid);
      if (!(await Promise.race([answer, sleep(LAST_CHANCE)]))) giveUp();
      await sleep(3 * POLL);
    }
    if (read(slots.beats) === beats) await Promise.race([ask(alarm), sleep(LAST_CHANCE)]);
    session.disconnect();
  }
}
