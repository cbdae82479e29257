import childProcess, { type ChildProcess } from 'node:child_process';

// Taken now, since tests take these over.
const { spawnSync } = childProcess;
const kill = process.kill.bind(process);

/** Given as `detached` to `spawn`, it makes a child the leader of a process group, where the system has those. */
export const HAS_GROUPS = process.platform !== 'win32';

/** Kills a child that was started so, and whatever it has started. */
export function killGroup({ pid, exitCode }: ChildProcess): void {
  if (pid === undefined) return;
  try {
    if (HAS_GROUPS) kill(-pid, 'SIGKILL');
    else if (exitCode === null) spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore' });
  } catch {
    // Every member of the group has ended already.
  }
}
