import type { Worker } from 'node:worker_threads';
import { FDS } from './channel.js';

/** Kills this process, and as far as the system allows, those that it has started. */
export function killOwnProcesses(load: NodeJS.Require): void {
  const { readFileSync } = load('node:fs') as typeof import('node:fs');
  const attempt = (work: () => unknown): void => {
    try {
      work();
    } catch {}
  };
  const killTree = (pid: number): void => {
    // Only Linux has this list.
    attempt(() =>
      readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g)?.map(Number).forEach(killTree),
    );
    // This works if the process leads a group.
    attempt(() => process.kill(-pid, 'SIGKILL'));
    attempt(() => process.kill(pid, 'SIGKILL'));
  };
  killTree(process.pid);
}

function waitForClose(fd: number, load: NodeJS.Require, kill: typeof killOwnProcesses): void {
  const TIME_FOR_CLEAN_UPS = 800;
  const { Socket } = load('node:net') as typeof import('node:net');
  new Socket({ fd, readable: true, writable: false })
    .on('error', () => {})
    .on('close', () => setTimeout(kill, TIME_FOR_CLEAN_UPS, load))
    .resume();
}

/**
 * Has a blank thread kill this process soon after the parent dies, because a test may hold the main thread in a loop.
 * The thread gets both functions above as text, so they can use nothing outside themselves.
 */
export function watchLifeline(thread: Worker): void {
  const source = `(fd, load) => (${waitForClose})(fd, load, ${killOwnProcesses})`;
  thread.postMessage({ source, data: FDS.lifeline });
}
