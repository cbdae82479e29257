import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const WORK = path.join(os.tmpdir(), 'testsfor-bench');

const GNU_TIME = '/usr/bin/time';
const hasGnuTime = spawnSync(GNU_TIME, ['-f', '%M', 'true']).status === 0;

export const bin = (file) => path.join(WORK, 'node_modules', file);

/** Installs the packed checkout, and `peers`, where every generated project can reach them. */
export function install(peers) {
  const npm = (cwd, ...args) =>
    execFileSync('npm', [...args, '--silent'], { cwd, encoding: 'utf8', shell: process.platform === 'win32' });
  fs.mkdirSync(WORK, { recursive: true });
  if (!fs.existsSync(path.join(WORK, 'package.json'))) fs.writeFileSync(path.join(WORK, 'package.json'), '{}');
  const tarball = npm(path.join(import.meta.dirname, '..'), 'pack', '--pack-destination', WORK)
    .trim()
    .split('\n')
    .at(-1);
  fs.rmSync(bin('testsfor'), { recursive: true, force: true });
  npm(WORK, 'install', '--no-audit', '--no-fund', `./${tarball}`, ...peers);
}

/** Runs a command once. The memory is the peak of its largest process, where GNU time can tell. */
export function measure(command, { cwd, env = {} }) {
  // The extra certificates cost each start of Node more than some of these runs take.
  const { NODE_EXTRA_CA_CERTS: _certificates, CI: _ci, ...inherited } = process.env;
  const memoryFile = path.join(WORK, 'memory');
  const [program, ...args] = hasGnuTime ? [GNU_TIME, '-f', '%M', '-o', memoryFile, ...command] : command;
  const start = performance.now();
  const result = spawnSync(program, args, {
    cwd,
    env: { ...inherited, NO_COLOR: '1', ...env },
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  const seconds = (performance.now() - start) / 1000;
  const output = result.stdout + result.stderr;
  if (result.status !== 0)
    throw new Error(`${command.slice(0, 4).join(' ')} failed in ${cwd}:\n${output.slice(-2000)}`);
  return { seconds, output, megabytes: hasGnuTime ? Number(fs.readFileSync(memoryFile, 'utf8')) / 1024 : undefined };
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function machine() {
  return `Node ${process.version}, ${os.availableParallelism()} cores of ${os.cpus()[0].model}, ${os.type()}`;
}
