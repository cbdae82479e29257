import { spawnSync } from 'node:child_process';

/** Runs an outside program, or skips the test where it is not installed. */
export function runOrSkip(test, command, args, options = {}) {
  const result = spawnSync(command, args, { encoding: 'utf8', ...options });
  if (result.error?.code === 'ENOENT') test.test_skip(`${command} is not installed`);
  return result;
}
