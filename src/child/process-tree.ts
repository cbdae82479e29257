import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { HAS_GROUPS, killGroup } from '../run/supervisor/process-group.js';

/** A child process and whatever it starts. */
export interface ProcessTree {
  child: ChildProcess;
  /** Kills all of it at once. Later calls do nothing. */
  end(): void;
}

const alive = new Set<() => void>();

process.on('exit', () => alive.forEach((end) => end()));

// No code of ours runs when this process is killed, but its pipes close, and a shell can wait for that.
// Windows needs none: Node puts its children in a job that ends with it.
function startWatchman(group: number): ChildProcess {
  const script = 'read line; kill -s KILL -- "-$0"';
  const watchman = spawn('/bin/sh', ['-c', script, String(group)], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  return watchman.on('error', () => {});
}

/** Starts a program whose descendants end when it does, and which ends when this process does. */
export function spawnTree(command: string, args: readonly string[], options: SpawnOptions): ProcessTree {
  const child = spawn(command, args, { ...options, detached: HAS_GROUPS, windowsHide: true });
  const { pid } = child;
  if (pid === undefined) return { child, end() {} };

  const watchman = HAS_GROUPS ? startWatchman(pid) : undefined;
  const end = (): void => {
    if (!alive.delete(end)) return;
    killGroup(child);
    watchman?.kill('SIGKILL');
  };
  alive.add(end);
  child.on('exit', end);
  return { child, end };
}
