import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Project } from './project.js';
import { testClass } from './sources.js';

/** One test file for each letter, with the members that `members` gives for it. */
export function classes(letters, members) {
  return Object.assign({}, ...[...letters].map((letter) => testClass(letter, members(letter))));
}

/** Runs these files with two workers, and gives the TAP. */
export async function inWorkers(files, args = [], options = {}) {
  using project = new Project(files);
  return await project.tap(['--jobs', '2', ...args], options);
}

/** Source for `await logged(word)`, which waits until any process has logged that word. */
export const LOGGED = `import { readFileSync } from 'node:fs';
  const logged = async (word) => { while (!readFileSync(process.env.LOG_FILE, 'utf8').includes(word)) await sleep(10) };`;

/** Waits for something that another process does. The test's time limit ends the wait. */
export async function until(test, holds) {
  while (!holds()) await sleep(20, undefined, { signal: test.test_signal });
}

export function isAlive(pid) {
  try {
    process.kill(pid, 0);
    // An orphan that nothing has reaped still has its id.
    return process.platform !== 'linux' || !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
