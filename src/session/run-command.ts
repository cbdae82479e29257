import type { Emit } from '../model/event.js';
import { openReporters, type Reporters } from '../report/open.js';
import type { Check } from '../report/quality-check.js';
import { dividedRun, runJob } from './run-job.js';
import { Session, type CommandResult } from './session.js';
import type { Settings } from '../options/settings.js';
import { startChecks } from './start-checks.js';
import { printError } from './terminal.js';

/** Starts the reporters that the settings ask for. */
export function reportersFor({ root, cwd, options }: Settings, onClosedPipe: () => void): Promise<Reporters> {
  const { reporter = [], color, verbose = false, showTiming = false, statistics = false } = options;
  return openReporters(reporter, { root, cwd, color, verbose, showTiming, statistics, onClosedPipe });
}

/** Closes the reporters, and returns the exit status: a run whose report is at fault does not pass. */
export async function closeReporters(reporters: Reporters, status: number): Promise<number> {
  try {
    await reporters.close();
    return status;
  } catch (error) {
    printError(`testsfor: ${(error as Error).message}\n`);
    return status || 1;
  }
}

/** `testsfor [target...]`. `observers` get the same events as the reporters. */
export async function runCommand(whole: Settings, observers: readonly Emit[]): Promise<CommandResult> {
  const divided = dividedRun(whole);
  const settings = divided?.settings ?? whole;
  let session: Session | undefined;
  const reporters = await reportersFor(settings, () => session?.onClosedPipe());
  session = new Session(settings, reporters, [reporters.emit, ...observers, ...(divided ? [divided.observe] : [])]);
  let checks: Check | undefined;
  try {
    checks = await startChecks(settings, reporters.ownsStdout);
    const job = runJob({ ...settings, onCounts: checks.onCounts }, divided);
    const ending = await session.perform({ ...job, finish: checks.finish });
    return { ...ending, status: await closeReporters(reporters, ending.status) };
  } catch (error) {
    await closeReporters(reporters, 1);
    throw error;
  } finally {
    checks?.stop();
  }
}
