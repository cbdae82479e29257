import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const WORK = path.join(os.tmpdir(), 'testsfor-bench');
export const RELEASED = path.join(WORK, 'released');

const GNU_TIME = '/usr/bin/time';
const hasGnuTime = spawnSync(GNU_TIME, ['-f', '%M', 'true']).status === 0;

export const bin = (file) => path.join(WORK, 'node_modules', file);

function npm(cwd, ...args) {
  return execFileSync('npm', [...args, '--silent'], { cwd, encoding: 'utf8', shell: process.platform === 'win32' });
}

function installIn(folder, packages) {
  fs.mkdirSync(folder, { recursive: true });
  if (!fs.existsSync(path.join(folder, 'package.json'))) fs.writeFileSync(path.join(folder, 'package.json'), '{}');
  npm(folder, 'install', '--no-audit', '--no-fund', '--prefer-offline', ...packages);
}

/** Installs the packed checkout, and those of `packages` that are missing, where every generated suite can reach them. */
export function install(packages) {
  fs.mkdirSync(WORK, { recursive: true });
  const packed = npm(path.join(import.meta.dirname, '..'), 'pack', '--pack-destination', WORK);
  const missing = packages.filter((name) => !fs.existsSync(bin(name.replace(/@\d+$/, ''))));
  fs.rmSync(bin('testsfor'), { recursive: true, force: true });
  installIn(WORK, [`./${packed.trim().split('\n').at(-1)}`, ...missing]);
}

/** Installs an earlier testsfor in a folder of its own, so that the two do not share their cache of bytecode. */
export function installReleased(tarball) {
  if (!fs.existsSync(RELEASED)) installIn(RELEASED, [tarball]);
}

const versions = new Map();

export function nodeVersion(node) {
  if (!versions.has(node)) versions.set(node, execFileSync(node, ['--version'], { encoding: 'utf8' }).trim().slice(1));
  return versions.get(node);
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
  return `Node ${process.versions.node}, ${os.type()} and ${os.availableParallelism()} cores of ${os.cpus()[0].model}`;
}

/** Prints a result. With `write`, it also replaces the section of that name in docs/benchmarks.md. */
export function publish(name, text, write) {
  console.log(`\n${text}`);
  if (!write) return;
  const page = path.join(import.meta.dirname, '..', 'docs', 'benchmarks.md');
  const section = new RegExp(`(<!-- ${name} -->\\n)[^]*?(<!-- /${name} -->)`);
  fs.writeFileSync(page, fs.readFileSync(page, 'utf8').replace(section, `$1\n${text}\n\n$2`));
}
