// What the checks of the package share.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

const LONGEST_COMMAND = 10 * 60_000;
const PLAIN = { NO_COLOR: '1', FORCE_COLOR: undefined, GITHUB_ACTIONS: undefined };

/** Runs a command and returns its standard output. It throws unless the command ends with `status`. */
export function run(cwd, [command, ...words], { env = {}, status = 0, withStderr = false } = {}) {
  const options = { cwd, env: { ...process.env, ...PLAIN, ...env }, encoding: 'utf8', timeout: LONGEST_COMMAND };
  const result = spawnSync(command, words, options);
  if (result.status === status) return result.stdout + (withStderr ? result.stderr : '');
  const ending = result.error?.message ?? `status ${result.status}, not ${status}`;
  throw new Error(`${[command, ...words].join(' ')}: ${ending}\n${result.stdout ?? ''}${result.stderr ?? ''}`);
}

/** Does one check and prints how it went. A failure fails the process, and the other checks still run. */
export function step(name, check) {
  try {
    check();
    console.log(`ok      ${name}`);
  } catch (error) {
    console.log(`FAILED  ${name}\n${error.message}`);
    process.exitCode = 1;
  }
}

export function writeFiles(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
}

/** Installs packages into a folder of their own, and returns its node_modules. */
export function fetchPackages(folder, specs) {
  writeFiles(folder, { 'package.json': '{ "private": true }' });
  run(folder, ['npm', 'install', '--ignore-scripts', '--no-audit', '--prefer-offline', ...specs]);
  return path.join(folder, 'node_modules');
}
