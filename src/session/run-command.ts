import type { Emit } from '../model/event.js';
import type { RunListener } from '../model/result-tree.js';
import { openReporters, type Reporters } from '../report/open.js';
import type { QualityCheck } from '../report/quality-check.js';
import { textOf } from '../report/text.js';
import { executorFor, shardingFor } from './executors.js';
import { Session, type CommandResult } from './session.js';
import type { Settings } from '../options/settings.js';
import { printError } from './terminal.js';

export function reportersFor({ root, cwd, options }: Settings, onClosedPipe: () => void): Promise<Reporters> {
  const { reporter = [], color, verbose = false, showTiming = false, statistics = false } = options;
  return openReporters(reporter, { root, cwd, color, verbose, showTiming, statistics, onClosedPipe });
}

/** Closes the reporters, and returns the exit status, which is not 0 if a reporter failed. */
export async function closeReporters(reporters: Reporters, status: number): Promise<number> {
  try {
    await reporters.close();
    return status;
  } catch (error) {
    printError(`testsfor: ${(error as Error).message}\n`);
    return status || 1;
  }
}

// Standard output holds a format for programs, so the table goes to standard error.
const printCoverageTable: Emit = (event) => event.type === 'coverage' && printError(textOf(event.table));

/** `testsfor [target...]`. `observers` get the same events as the reporters. */
export async function runCommand(whole: Settings, observers: readonly RunListener[]): Promise<CommandResult> {
  const sharding = shardingFor(whole);
  const settings = sharding?.settings ?? whole;
  const { typecheck, coverage } = settings.options;
  let session: Session | undefined;
  const reporters = await reportersFor(settings, () => session?.onClosedPipe());
  const listeners = [reporters.emit, ...observers];
  if (sharding) listeners.push(sharding.recordTimings);
  if (coverage && reporters.ownsStdout) listeners.push(printCoverageTable);
  session = new Session(settings, reporters, listeners);
  const checks: QualityCheck[] = [];
  try {
    if (typecheck) checks.push((await import('../typecheck/typecheck.js')).startTypecheck(settings));
    if (coverage) checks.push((await import('../coverage/coverage.js')).startCoverage(settings));
    const onCounts = checks.find((check) => check.onCounts)?.onCounts;
    const result = await session.run(executorFor({ ...settings, onCounts }, sharding), checks);
    return { ...result, status: await closeReporters(reporters, result.status) };
  } catch (error) {
    await closeReporters(reporters, 1);
    throw error;
  } finally {
    for (const check of checks) check.stop();
  }
}
