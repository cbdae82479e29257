import { spawn } from 'node:child_process';

const EXIT_TIMEOUT = 3000;
const MESSAGE =
  'testsfor: A file operation that a test started never returns, such as a read of a pipe, so Node cannot exit. The process is killed.';

/** Node waits for pending file operations while it exits, when no JavaScript runs. So another process must kill it. */
export function killIfExitBlocks(): void {
  const kill = `console.error(${JSON.stringify(MESSAGE)}); process.kill(${process.pid}, 'SIGKILL')`;
  const watch = `process.stdin.resume(); setTimeout(() => { ${kill} }, ${EXIT_TIMEOUT}).unref()`;
  try {
    spawn(process.execPath, ['-e', watch], { stdio: ['pipe', 'ignore', 'inherit'], env: {} }).on('error', () => {});
  } catch {
    // Most likely the operation returns, and no watcher was needed.
  }
}
