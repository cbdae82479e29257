import path from 'node:path';
import { currentScope } from '../assert/scope.js';
import { currentContext } from '../load/context.js';
import { Unwind } from '../model/errors.js';
import { Promise } from '../model/originals.js';
import { startProgram, type ProgramSpec, type ProgramResult } from './program.js';

const SCRIPT_RUNNER = path.join(__dirname, '..', 'bin', 'script.js');

const NOT_STARTED: ProgramResult = {
  stdout: '',
  stderr: '',
  status: null,
  abortReason: 'was not started, as its test had ended',
};

/** Whether the child runs its file as a test, or reports what importing it leaks. */
type ScriptMode = 'run' | 'watch-import';

/** The command that loads a file in a new Node process, with this process's settings. */
export function throughLoader(
  mode: ScriptMode,
  file: string,
  args: readonly string[],
): Pick<ProgramSpec, 'command' | 'args'> {
  return {
    command: process.execPath,
    args: [SCRIPT_RUNNER, JSON.stringify({ mode, settings: currentContext().settings }), file, ...args],
  };
}

/**
 * Runs a program that cannot outlive the current test. `report` is called once, in the current
 * scope: when the program ends or, with its output so far, when the test times out or is interrupted.
 */
export function runInTest(command: ProgramSpec, report: (finished: ProgramResult) => boolean): Promise<boolean> {
  const scope = currentScope();
  if (scope.lifetime.ended) return Promise.resolve(report(NOT_STARTED));
  const signal = scope.lifetime.signal;
  const program = startProgram(command);
  let verdict: boolean | undefined;
  const conclude = (finished: ProgramResult): boolean => {
    if (verdict !== undefined) return verdict;
    verdict = false;
    signal.removeEventListener('abort', cutShort);
    return (verdict = scope.run(() => report(finished)));
  };
  function cutShort(): void {
    try {
      conclude(program.stop('was killed, because its test timed out or was interrupted'));
    } catch (error) {
      // The test is over already, so there is nothing for `dieOnFail` to end.
      if (!Unwind.is(error)) throw error;
    }
  }
  signal.addEventListener('abort', cutShort);
  scope.lifetime.restores.push(cutShort);
  return program.finished.then(conclude);
}
