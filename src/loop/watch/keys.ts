import type { Undo } from '../../run/process/patches.js';

const CTRL_Z = '\x1a';

/** Calls `onKey` for each character of standard input, from a terminal or a pipe. The end of input is ignored. */
export function readKeys(onKey: (key: string) => void): Undo {
  const { stdin } = process;
  const setRaw = (isRaw: boolean): void => void (stdin.isTTY && stdin.setRawMode(isRaw));
  // In raw mode the terminal leaves job control to us. The call returns when the job is brought back.
  const suspend = (): void => {
    setRaw(false);
    process.kill(0, 'SIGTSTP');
    setRaw(true);
  };
  const onData = (data: Buffer | string): void => {
    // An arrow or function key ends in a letter, which is not that letter's key.
    if (String(data).startsWith('\x1b')) return;
    for (const key of String(data)) {
      if (key === CTRL_Z && stdin.isTTY && process.platform !== 'win32') suspend();
      else onKey(key.toLowerCase());
    }
  };
  stdin.on('error', () => {}).on('data', onData);
  setRaw(true);
  return () => {
    setRaw(false);
    stdin.off('data', onData).pause().unref?.();
  };
}
