import { clearTimeout, Promise, setImmediate, setTimeout } from '../model/originals.js';
import { spawnTree } from './process-tree.js';

const MOST_OUTPUT_MB = 32;
const KEPT_OF_FLOOD = 10_000;
/** How long a descendant that left the process group may hold the pipes open. */
const DRAIN_TIME = 500;

export interface Command {
  command: string;
  args: readonly string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
  /** Milliseconds; 0 for none. */
  timeout: number;
}

export interface Finished {
  stdout: string;
  stderr: string;
  status: number | null;
  /** What cut it short, as the end of a sentence about it: `was killed by SIGKILL`. */
  fate: string | undefined;
}

export interface RunningProgram {
  /** Never rejects. */
  finished: Promise<Finished>;
  /** Kills it, and gives what it has printed so far. */
  stop(fate: string): Finished;
}

function startProblem({ code, message }: NodeJS.ErrnoException, command: string): string {
  if (code === 'EACCES') return `could not start: ${command} is not executable`;
  if (code !== 'ENOENT') return `could not start: ${message}`;
  const hint = /\s/.test(command) ? '. No shell is used, so give the arguments as a list' : '';
  return `could not start: there is no program '${command}'${hint}`;
}

/** Runs a program and keeps what it prints. */
export function startProgram({ command, args, cwd, env, timeout }: Command): RunningProgram {
  const { child, end } = spawnTree(command, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
  const result: Finished = { stdout: '', stderr: '', status: null, fate: undefined };
  const stop = (fate: string): Finished => {
    result.fate ??= fate;
    end();
    return result;
  };
  const closePipes = (): void => [child.stdout, child.stderr].forEach((pipe) => pipe?.destroy());

  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream]?.setEncoding('utf8').on('data', (text: string) => {
      result[stream] += text;
      if (result[stream].length <= MOST_OUTPUT_MB * 2 ** 20) return;
      // Reading a flood as TAP would take minutes, and its start shows what it is.
      result[stream] = result[stream].slice(0, result[stream].lastIndexOf('\n', KEPT_OF_FLOOD) + 1);
      child[stream]!.destroy();
      stop(`was stopped for printing more than ${MOST_OUTPUT_MB} MB, of which only the start is kept`);
    });
  }

  let timer = timeout > 0 ? setTimeout(stop, timeout, `was stopped at its timeout of ${timeout} ms`) : undefined;
  child.on('error', (error) => stop(startProblem(error, command)));
  child.on('exit', () => {
    clearTimeout(timer);
    // The immediate lets what is already in the pipes be read, should this thread have been busy.
    timer = setTimeout(() => setImmediate(closePipes), DRAIN_TIME);
  });
  const finished = new Promise<Finished>((resolve) => {
    child.on('close', (status, signal) => {
      clearTimeout(timer);
      resolve({ ...result, status, fate: result.fate ?? (signal ? `was killed by ${signal}` : undefined) });
    });
  });
  return { finished, stop };
}
