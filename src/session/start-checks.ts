import type { Check } from '../report/quality-check.js';
import type { Settings } from '../options/settings.js';

/** Starts the checks that the settings ask for, as one. `ownsStdout` is that of the reporters. */
export async function startChecks(settings: Settings, ownsStdout: boolean): Promise<Check> {
  const checks: Check[] = [];
  const stop = (): void => checks.forEach((check) => check.stop());
  try {
    if (settings.options.typecheck) checks.push((await import('../typecheck/typecheck.js')).startTypecheck(settings));
    if (settings.options.coverage)
      checks.push((await import('../coverage/coverage.js')).startCoverage(settings, ownsStdout));
  } catch (error) {
    stop();
    throw error;
  }
  return {
    stop,
    onCounts: checks.find((check) => check.onCounts)?.onCounts,
    async finish(run) {
      for (const check of checks) if (run.stopped === undefined) await check.finish(run);
    },
  };
}
