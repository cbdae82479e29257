import childProcess, { type ChildProcess } from 'node:child_process';

// Taken now, since tests take these over.
const { spawnSync } = childProcess;
const kill = process.kill.bind(process);

/** Given as `detached` to `spawn`, it makes a child the leader of a process group, where the system has those. */
export const HAS_GROUPS = process.platform !== 'win32';

/** Kills a child that was started so, and whatever it has started. */
export function killGroup(child: ChildProcess): void {
  const { pid, exitCode, signalCode } = child;
  if (pid === undefined) return;
  try {
    if (HAS_GROUPS) kill(-pid, 'SIGKILL');
    else if (exitCode === null && signalCode === null) {
      spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore', windowsHide: true });
      // taskkill may be missing or may refuse, and the caller waits for the child to exit.
      child.kill('SIGKILL');
    }
  } catch {
    // Every member of the group has ended already.
  }
}
