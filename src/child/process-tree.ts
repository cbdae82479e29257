import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { HAS_GROUPS, killGroup } from '../run/supervisor/process-group.js';

/** A child process and its descendants. */
export interface ProcessTree {
  child: ChildProcess;
  /** Kills all of it at once. Later calls do nothing. */
  end(): void;
}

/** Process-wide: the trees to kill on exit. */
const alive = new Set<() => void>();

process.on('exit', () => alive.forEach((end) => end()));

// If this process is killed, its pipes close. A shell waits for that, and then kills the group.
// Windows needs no reaper: Node puts its children in a job that ends with it.
function startReaper(group: number): ChildProcess {
  const script = 'read line; kill -s KILL -- "-$0"';
  const reaper = spawn('/bin/sh', ['-c', script, String(group)], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  return reaper.on('error', () => {});
}

/** On Windows, Node starts only `.exe` files. cross-spawn also finds a batch file, such as `npx.cmd`, and quotes for it. */
function spawnerFor(command: string): typeof spawn {
  return process.platform === 'win32' && command !== process.execPath
    ? (require('cross-spawn') as typeof spawn)
    : spawn;
}

/** Starts a program whose descendants end when it does, and which ends when this process does. */
export function spawnTree(command: string, args: readonly string[], options: SpawnOptions): ProcessTree {
  const child = spawnerFor(command)(command, args, { ...options, detached: HAS_GROUPS, windowsHide: true });
  const { pid } = child;
  if (pid === undefined) return { child, end() {} };

  const reaper = HAS_GROUPS ? startReaper(pid) : undefined;
  const end = (): void => {
    if (!alive.delete(end)) return;
    killGroup(child);
    reaper?.kill('SIGKILL');
  };
  alive.add(end);
  child.on('exit', end);
  return { child, end };
}
