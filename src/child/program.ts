import { clearTimeout, Promise, setImmediate, setTimeout } from '../model/originals.js';
import { spawnTree } from './process-tree.js';

const MAX_OUTPUT_MB = 32;
const KEPT_WHEN_TOO_LONG = 10_000;
/** How long a descendant that left the process group may hold the pipes open. */
const DRAIN_TIME = 500;

export interface ProgramSpec {
  command: string;
  args: readonly string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
  /** Milliseconds; 0 for none. */
  timeout: number;
}

export interface ProgramResult {
  stdout: string;
  stderr: string;
  status: number | null;
  /** Why it ended abnormally, such as `was killed by SIGKILL`. */
  abortReason: string | undefined;
}

export interface RunningProgram {
  /** Never rejects. */
  finished: Promise<ProgramResult>;
  /** Kills it, and gives what it has printed so far. */
  stop(abortReason: string): ProgramResult;
}

function startProblem({ code, message }: NodeJS.ErrnoException, command: string): string {
  if (code === 'EACCES') return `could not start: ${command} is not executable`;
  if (code !== 'ENOENT') return `could not start: ${message}`;
  const hint = /\s/.test(command) ? '. No shell is used, so give the arguments as a list' : '';
  return `could not start: there is no program '${command}'${hint}`;
}

/** Runs a program and keeps what it prints. */
export function startProgram({ command, args, cwd, env, timeout }: ProgramSpec): RunningProgram {
  const { child, end } = spawnTree(command, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
  const result: ProgramResult = { stdout: '', stderr: '', status: null, abortReason: undefined };
  const stop = (abortReason: string): ProgramResult => {
    result.abortReason ??= abortReason;
    end();
    return result;
  };
  const closePipes = (): void => [child.stdout, child.stderr].forEach((pipe) => pipe?.destroy());

  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream]?.setEncoding('utf8').on('data', (text: string) => {
      result[stream] += text;
      if (result[stream].length <= MAX_OUTPUT_MB * 2 ** 20) return;
      // Parsing that much as TAP would take minutes, and the start is enough to identify it.
      result[stream] = result[stream].slice(0, result[stream].lastIndexOf('\n', KEPT_WHEN_TOO_LONG) + 1);
      child[stream]!.destroy();
      stop(`was stopped for printing more than ${MAX_OUTPUT_MB} MB, of which only the start is kept`);
    });
  }

  let timer = timeout > 0 ? setTimeout(stop, timeout, `was stopped at its timeout of ${timeout} ms`) : undefined;
  child.on('error', (error) => stop(startProblem(error, command)));
  child.on('exit', () => {
    clearTimeout(timer);
    // If this thread was busy, the immediate lets it first read what is already in the pipes.
    timer = setTimeout(() => setImmediate(closePipes), DRAIN_TIME);
  });
  const finished = new Promise<ProgramResult>((resolve) => {
    child.on('close', (status, signal) => {
      clearTimeout(timer);
      resolve({
        ...result,
        status,
        abortReason: result.abortReason ?? (signal ? `was killed by ${signal}` : undefined),
      });
    });
  });
  return { finished, stop };
}
