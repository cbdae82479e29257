import path from 'node:path';
import { currentScope } from '../assert/scope.js';
import { loaderOptions } from '../load/loader.js';
import { Unwind } from '../model/errors.js';
import { Promise } from '../model/originals.js';
import { startProgram, type Command, type Finished } from './program.js';

const SCRIPT_RUNNER = path.join(__dirname, '..', 'bin', 'script.js');

const NOT_STARTED: Finished = { stdout: '', stderr: '', status: null, fate: 'was not started, as its test had ended' };

/** What the child of `throughLoader` does with its file. */
export type Task = 'run' | 'watch-import';

/** The command that has a new Node process load a file as this one would. */
export function throughLoader(task: Task, file: string, args: readonly string[]): Pick<Command, 'command' | 'args'> {
  return {
    command: process.execPath,
    args: [SCRIPT_RUNNER, JSON.stringify({ task, loader: loaderOptions() }), file, ...args],
  };
}

/**
 * Runs a program that cannot outlive the current test. `report` is called once, in the current
 * scope: when the program ends or, with what there is so far, when the test times out or is interrupted.
 */
export function supervise(command: Command, report: (finished: Finished) => boolean): Promise<boolean> {
  const scope = currentScope();
  if (scope.lifetime.ended) return Promise.resolve(report(NOT_STARTED));
  const signal = scope.lifetime.signal;
  const program = startProgram(command);
  let verdict: boolean | undefined;
  const conclude = (finished: Finished): boolean => {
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
