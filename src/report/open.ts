import type { Emit, Reporter, RunEvent } from '../model/event.js';
import { isThenable, Promise } from '../model/originals.js';
import { type Choice, chooseReporters } from './choose.js';
import { fileOutput, type Output, standardOutput } from './output.js';
import { colorByDefault } from './style.js';

export interface ReportOptions {
  root: string;
  /** What the paths of reporters and their files are relative to. */
  cwd: string;
  /** `undefined` leaves it to the terminal and the environment. */
  color: boolean | undefined;
  verbose: boolean;
  showTiming: boolean;
  statistics: boolean;
  /** Called once if the reader of standard output goes away. */
  onClosedPipe(): void;
}

/** All of a run's reporters, as one. */
export interface Reporters {
  /** Never throws. The built-in reporters have written everything when it returns from `run:end`. */
  emit: Emit;
  wantsPassing: boolean;
  /** Whether a format for programs goes to standard output, so that nothing else may. */
  ownsStdout: boolean;
  /** Waits for the reporters and closes their files. It rejects, with a message for the user, if one of them failed. */
  close(): Promise<void>;
}

/** Keeps one reporter's faults from the run and from the other reporters. */
class Guarded {
  readonly pending = new Set<unknown>();
  #fault: string | undefined;

  constructor(
    private readonly name: string,
    readonly reporter: Reporter,
    private readonly output: Output,
  ) {}

  get problem(): string | undefined {
    const fault = this.#fault ?? (this.output.fault as Error | undefined)?.message;
    return fault === undefined ? undefined : `The reporter ${this.name} failed: ${fault}`;
  }

  send(event: RunEvent): void {
    if (this.#fault !== undefined) return;
    try {
      const result = this.reporter.onEvent(event);
      if (isThenable(result)) this.#follow(result, event);
    } catch (error) {
      this.#fail(error, event);
    }
  }

  #follow(result: PromiseLike<unknown>, event: RunEvent): void {
    const settled: Promise<unknown> = Promise.resolve(result)
      .catch((error: unknown) => this.#fail(error, event))
      .then(() => this.pending.delete(settled));
    this.pending.add(settled);
  }

  #fail(error: unknown, event: RunEvent): void {
    this.#fault ??= `${String(error)} (on ${event.type})`;
  }
}

async function start(choice: Choice, output: Output, options: ReportOptions): Promise<Guarded> {
  const { verbose, showTiming, statistics } = options;
  const { write, columns } = output;
  const color = !choice.file && (options.color ?? colorByDefault(columns() !== undefined, process.env));
  const make = await choice.load();
  return new Guarded(choice.name, make({ write, columns, color, verbose, showTiming, statistics }), output);
}

/** Starts the reporters that `specs` name, each as `name` or `name=file`. A wrong choice is a `UsageError`. */
export async function openReporters(specs: readonly string[], options: ReportOptions): Promise<Reporters> {
  const choices = chooseReporters(specs, options, process.env);
  const stdout = standardOutput(options.onClosedPipe);
  const outputs = [stdout];
  const guarded: Guarded[] = [];
  try {
    for (const choice of choices) {
      if (choice.file) outputs.push(fileOutput(choice.file));
      guarded.push(await start(choice, choice.file ? outputs.at(-1)! : stdout, options));
    }
  } catch (error) {
    for (const output of outputs) output.close();
    throw error;
  }

  // A test may kill the process, so what is known is written before the next class starts.
  let depth = 0;
  const emit: Emit = (event) => {
    for (const reporter of guarded) reporter.send(event);
    if (event.type === 'suite:start') depth++;
    const endsClass = event.type === 'suite:end' && --depth === 0;
    if (endsClass || event.type === 'run:start' || event.type === 'run:end') {
      for (const output of outputs) output.flush();
    }
  };

  return {
    emit,
    wantsPassing: guarded.some(({ reporter }) => reporter.wantsPassing),
    ownsStdout: choices.some(({ file, forPeople }) => !file && !forPeople),
    async close() {
      for (const { pending } of guarded) await Promise.all(pending);
      for (const output of outputs.splice(0)) output.close();
      const problems = guarded.flatMap(({ problem }) => problem ?? []);
      if (problems.length > 0) throw new Error(problems.join('\n'));
    },
  };
}
