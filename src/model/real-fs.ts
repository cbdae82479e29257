import nodeFs from 'node:fs';
import { windowsRealPath } from './windows-paths.js';

/** mock-fs works below the functions of `node:fs`: it sends Node's own binding to this property. */
interface Binding {
  _mockedBinding?: unknown;
}

const { cwd } = process;

/** mock-fs also replaces `process.cwd`. Asking that first spares most runs the deprecated `process.binding`. */
function mockedBinding(): Binding | undefined {
  if (process.cwd === cwd) return undefined;
  const binding = (process as { binding?(name: string): Binding }).binding?.('fs');
  return binding?.['_mockedBinding'] ? binding : undefined;
}

export function isMockFsOn(): boolean {
  return mockedBinding() !== undefined;
}

/** Calls `work` with mock-fs switched off. */
export function withoutMockFs<T>(work: () => T): T {
  const binding = mockedBinding();
  if (!binding) return work();
  const mock = binding['_mockedBinding'];
  binding['_mockedBinding'] = undefined;
  try {
    return work();
  } finally {
    binding['_mockedBinding'] = mock;
  }
}

function real<Fn extends (...args: never[]) => unknown>(fn: Fn): Fn {
  return ((...args: never[]) => (process.cwd === cwd ? fn(...args) : withoutMockFs(() => fn(...args)))) as Fn;
}

const { native } = nodeFs.realpathSync;
const realPath: (file: string) => string =
  process.platform === 'win32' ? windowsRealPath(native, nodeFs.realpathSync, __dirname) : native;

/** The file system for code that runs while tests do. No test's mock of `node:fs` reaches it. */
export const realFs = {
  chmodSync: real(nodeFs.chmodSync),
  closeSync: real(nodeFs.closeSync),
  existsSync: real(nodeFs.existsSync),
  fstatSync: real(nodeFs.fstatSync),
  lstatSync: real(nodeFs.lstatSync),
  mkdirSync: real(nodeFs.mkdirSync),
  openSync: real(nodeFs.openSync),
  readdirSync: real(nodeFs.readdirSync),
  readFileSync: real(nodeFs.readFileSync),
  readSync: real(nodeFs.readSync),
  realpathSync: real(realPath),
  renameSync: real(nodeFs.renameSync),
  rmdirSync: real(nodeFs.rmdirSync),
  rmSync: real(nodeFs.rmSync),
  statSync: real(nodeFs.statSync),
  unlinkSync: real(nodeFs.unlinkSync),
  writeFileSync: real(nodeFs.writeFileSync),
  writeSync: real(nodeFs.writeSync),
};
