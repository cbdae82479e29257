import { startCounter, type FileCounts } from '../load/counter.js';
import { withoutTimeLimit } from '../model/heartbeat.js';
import { setLimitBetweenSteps } from '../run/process/running-steps.js';
import type { QualityCheck } from '../report/quality-check.js';
import type { Settings } from '../options/settings.js';
import { chooseFiles } from './choose-files.js';
import { reportCoverage } from './report.js';
import { sumOf } from './counts.js';

/** `--coverage`. */
export function startCoverage(settings: Settings): QualityCheck {
  const measured = chooseFiles(settings);
  const counted = new Map<string, FileCounts>();
  const counter = startCounter(measured.has);
  const add = (all: readonly FileCounts[]): void => {
    for (const counts of all)
      if (measured.has(counts.file)) counted.set(counts.file, sumOf(counted.get(counts.file), counts));
  };
  return {
    stop: counter.stop,
    onCounts: (all) => withoutTimeLimit(() => add(all)),
    async finish(run) {
      // Reporting on a large project can block the thread for longer than a test's time limit.
      setLimitBetweenSteps(0);
      add(counter.take());
      counter.stop();
      const table = await reportCoverage(counted, measured, settings, run.emit);
      run.emit({ type: 'coverage', table });
    },
  };
}
