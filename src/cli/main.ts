import { UsageError } from '../model/errors.js';
import type { Emit } from '../model/event.js';
import { listen } from '../run/process/patches.js';
import type { Config } from '../options/config.js';
import { exitWhenOnlyLeaksRemain, exitWith, setScriptStatus } from '../session/exit.js';
import type { Flags } from '../options/flags.js';
import { runOrLoop } from './run-or-loop.js';
import { scriptFromElsewhere } from './runner-script.js';
import { ReportBuilder, type Report } from './script-report.js';
import type { CommandResult } from '../session/session.js';
import { readSettings, type RunnerScript } from '../options/settings.js';
import { printFatalError, print, printError } from '../session/terminal.js';

const COMMANDS = ['list', 'merge', 'init'];

/** Process-wide, since a run takes over the process's output and error handlers. */
let isRunning = false;

// The most common calls have no flags, and skip loading the parser.
function readFlags(argv: readonly string[]): Flags {
  const words = argv[0] === '--' ? argv.slice(1) : [...argv];
  if (!words.some((word) => word.startsWith('-'))) return { values: {}, words };
  return (require('../options/flags.js') as typeof import('../options/flags.js')).parseFlags(argv);
}

async function dispatch(
  argv: readonly string[],
  defaults: unknown,
  observers: readonly Emit[],
  script: RunnerScript | undefined,
): Promise<CommandResult> {
  const flags = readFlags(argv);
  if (flags.text !== undefined) {
    print(flags.text);
    return { status: 0 };
  }
  const { json, ...values } = flags.values;
  const afterDashes = argv.includes('--') ? argv.length - argv.indexOf('--') - 1 : 0;
  const command = flags.words.length > afterDashes && COMMANDS.includes(flags.words[0]!) ? flags.words[0] : undefined;
  const words = flags.words.slice(command ? 1 : 0);
  if (json && command !== 'list')
    throw new UsageError(`--json works only with 'testsfor list'. For a run, use --reporter json.`);
  if (command === 'init') return (await import('../init/init-command.js')).initCommand(values, words);

  const call = { flags: { ...values, classes: words }, defaults, script };
  if (!command) return runOrLoop(call, observers);
  const settings = await readSettings(call.flags, defaults, script);
  if (command === 'list') {
    const { failed, changed } = settings.options;
    const listed = failed || changed ? (await import('../loop/narrowed-run.js')).narrowedForList(settings) : settings;
    return (await import('../session/list-command.js')).listCommand(listed, !!json);
  }
  return (await import('../session/merge-command.js')).mergeCommand(settings, words, observers);
}

/** Never rejects. If the process exits before the command is done, its status is not 0. */
async function runCommandLine(
  argv: readonly string[],
  defaults: unknown,
  observers: readonly Emit[],
  script?: RunnerScript,
): Promise<CommandResult> {
  const unlisten = listen('exit', () => {
    if (!process.exitCode) printError('testsfor: The process ended before the run did.\n');
    process.exitCode ||= 1;
  });
  try {
    return await dispatch(argv, defaults, observers, script);
  } catch (error) {
    return { status: printFatalError(error), hasLeaks: true };
  } finally {
    unlisten();
  }
}

/** The `testsfor` command. */
export async function main(argv: readonly string[]): Promise<never> {
  isRunning = true;
  return exitWith((await runCommandLine(argv, {}, [])).status);
}

/**
 * Runs the suite as the `testsfor` command would with these arguments, sets `process.exitCode`, and resolves to the
 * report.
 * @param argv The arguments, such as `process.argv.slice(2)`. They override `defaults`.
 */
export async function runCli(argv: readonly string[] = process.argv.slice(2), defaults: Config = {}): Promise<Report> {
  if (isRunning)
    throw new UsageError('A run is already active in this process. Wait for it, or use runClass from a test.');
  const script = scriptFromElsewhere(defaults?.dir);
  const builder = new ReportBuilder();
  isRunning = true;
  const { status, release, hasLeaks } = await runCommandLine(argv, defaults, [builder.add], script);
  isRunning = false;
  release?.();
  setScriptStatus(status);
  if (hasLeaks) exitWhenOnlyLeaksRemain(() => isRunning);
  return builder.report(status);
}

/** Runs the suite from a runner script, sets `process.exitCode`, and resolves to the report. */
export function runTests(options: Config = {}): Promise<Report> {
  // `node t/suite.mjs -- Person` leaves the `--` in `process.argv`.
  const classes: unknown = options?.classes;
  return runCli(
    [],
    Array.isArray(classes) ? { ...options, classes: classes.filter((word) => word !== '--') } : options,
  );
}
