import childProcess from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { patch, undoAll, type Undo } from './patches.js';

const STDOUT = 1;
const STDERR = 2;

const isStdout = (target: unknown): boolean =>
  target === STDOUT || target === '/dev/stdout' || target === process.stdout;

function divert(options: unknown): unknown {
  const { stdio } = Object(options) as { stdio?: unknown };
  const streams: unknown = stdio === 'inherit' ? [stdio, stdio, stdio] : stdio;
  if (!Array.isArray(streams)) return options;
  const isShared = (stream: unknown, index: number): boolean =>
    isStdout(stream) || (index === STDOUT && stream === 'inherit');
  return { ...(options as object), stdio: streams.map((stream, index) => (isShared(stream, index) ? STDERR : stream)) };
}

function editArguments(target: object, name: string, edit: (arg: unknown, index: number) => unknown): Undo {
  return patch(
    target as Record<string, Function>,
    name,
    (original) =>
      new Proxy(original, { apply: (_, self, args: unknown[]) => Reflect.apply(original, self, args.map(edit)) }),
  );
}

/**
 * Sends to standard error what would reach standard output without `process.stdout`: direct writes, and the
 * output of children that inherit it. A report that programs read has standard output to itself.
 */
export function reserveStdout(): Undo {
  const writers = ['write', 'writeSync', 'writev', 'writevSync', 'writeFile', 'writeFileSync', 'appendFileSync'];
  const undo = undoAll([
    ...writers.map((name) => editArguments(fs, name, (arg, index) => (index === 0 && isStdout(arg) ? STDERR : arg))),
    ...['spawnSync', 'execSync', 'execFileSync'].map((name) => editArguments(childProcess, name, divert)),
    editArguments(childProcess.ChildProcess.prototype, 'spawn', divert),
  ]);
  syncBuiltinESMExports();
  return () => {
    undo();
    syncBuiltinESMExports();
  };
}
