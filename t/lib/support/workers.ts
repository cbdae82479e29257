import { tap } from './running.js';
import { testClass } from './sources.js';

/** One test file for each letter, with the members that `members` gives for it. */
export function classes(letters, members) {
  return Object.assign({}, ...[...letters].map((letter) => testClass(letter, members(letter))));
}

/** Runs these files with two workers, and gives the TAP. */
export function inWorkers(files, args = [], options = {}) {
  return tap(files, ['--jobs', '2', ...args], options);
}

/** Source for `await logged(word)`, which waits until any process has logged that word. */
export const LOGGED = `import { readFileSync } from 'node:fs';
  const logged = async (word) => { while (!readFileSync(process.env.LOG_FILE, 'utf8').includes(word)) await sleep(10) };`;
