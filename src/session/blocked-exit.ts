import { spawn } from 'node:child_process';

const PATIENCE = 3000;
const MESSAGE =
  'testsfor: A file operation that a test started never returns, such as a read of a pipe, so Node cannot exit. The process is killed.';

/** Node waits for its file operations even as it exits, when nothing of ours runs any more. So another process watches. */
export function killIfExitBlocks(): void {
  const kill = `console.error(${JSON.stringify(MESSAGE)}); process.kill(${process.pid}, 'SIGKILL')`;
  const watch = `process.stdin.resume(); setTimeout(() => { ${kill} }, ${PATIENCE}).unref()`;
  try {
    spawn(process.execPath, ['-e', watch], { stdio: ['pipe', 'ignore', 'inherit'], env: {} }).on('error', () => {});
  } catch {
    // Most likely the operation returns, and no watcher was needed.
  }
}
