import { currentContext } from '../load/context.js';
import type { ReporterContext, RunEvent } from '../model/event.js';
import type { ResultTree, RunListener } from '../model/result-tree.js';
import { type ChosenReporter, chooseReporters } from './choose.js';
import { SafeReporter } from './safe-reporter.js';
import { fileOutput, type Output, standardError, standardOutput } from './output.js';
import { colorByDefault } from './style.js';
import { COMMAND_ESCAPES } from './workflow-commands.js';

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
  emit(event: RunEvent, results?: ResultTree): void;
  wantsPassing: boolean;
  /** Whether a format for programs goes to standard output, so that nothing else may. */
  ownsStdout: boolean;
  /** Whether one of them is a user's module. */
  hasCustom: boolean;
  /** Waits for the reporters and closes their files. It rejects, with a message for the user, if one of them failed. */
  close(): Promise<void>;
}

interface Started {
  choice: ChosenReporter;
  output: Output;
  safe: SafeReporter;
}

function contextFor({ name, writes, file }: ChosenReporter, output: Output, options: ReportOptions): ReporterContext {
  const { verbose, showTiming, statistics } = options;
  const { columns } = output;
  const color = !file && (options.color ?? colorByDefault(columns() !== undefined, process.env));
  let write = writes === 'annotations' ? output.writeOnNewLine : output.write;
  const escape = process.env.GITHUB_ACTIONS === 'true' && (writes === 'text' || !file) && COMMAND_ESCAPES.get(name);
  if (escape) write = (text) => output.write(escape(text));
  return { write, columns, color, verbose, showTiming, statistics };
}

function listenerFor(started: readonly Started[]): RunListener {
  return (event, results) => {
    for (const { safe } of started) safe.send(event, results);
    // A test may kill the process, so what is known is written before the next class starts.
    const isBoundary = results.justEnded || event.type === 'run:start' || event.type === 'run:end';
    for (const { output, safe } of started) if (isBoundary || safe.reporter.isUnbuffered) output.flush();
  };
}

async function close(started: readonly Started[]): Promise<void> {
  for (const { safe } of started) await safe.finish();
  for (const { output } of started) output.close();
  const problems = started.flatMap(({ choice, output, safe }) => {
    const problem = safe.reporter.uncaughtError?.() ?? safe.problem ?? output.error?.message;
    return problem === undefined ? [] : `The reporter ${choice.name} failed: ${problem}`;
  });
  if (problems.length > 0) throw new Error(problems.join('\n'));
}

/** Starts the reporters that `specs` name, each as `name` or `name=file`. A wrong choice is a `UsageError`. */
export async function openReporters(specs: readonly string[], options: ReportOptions): Promise<Reporters> {
  const stdout = standardOutput(options.onClosedPipe);
  const isTerminal = stdout.columns() !== undefined;
  const choices = await chooseReporters(specs, { ...options, context: currentContext(), env: process.env, isTerminal });
  const ownsStdout = choices.some(({ file, writes }) => !file && (writes === 'format' || writes === 'unknown'));
  const outputs: Output[] = [];
  const started: Started[] = [];
  try {
    for (const choice of choices) {
      const stream = choice.writes === 'annotations' && ownsStdout ? standardError() : stdout;
      const output = choice.file ? fileOutput(choice.file) : stream;
      outputs.push(output);
      started.push({ choice, output, safe: new SafeReporter(await choice.start(contextFor(choice, output, options))) });
      if (choice.name === 'html' && isTerminal && !ownsStdout) stdout.write(`The HTML report goes to ${choice.file}\n`);
    }
  } catch (error) {
    for (const output of outputs) output.close();
    throw error;
  }
  const wantsPassing = started.some(({ safe }) => safe.reporter.wantsPassing);
  const hasCustom = choices.some(({ writes }) => writes === 'unknown');
  return { emit: listenerFor(started), wantsPassing, ownsStdout, hasCustom, close: () => close(started) };
}
