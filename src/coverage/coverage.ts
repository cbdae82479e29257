import { startCounter, type FileCounts } from '../load/counter.js';
import { textOf } from '../report/text.js';
import { withoutTimeLimit } from '../model/heartbeat.js';
import { setLimitBetweenSteps } from '../run/step.js';
import type { Check } from '../report/quality-check.js';
import type { Settings } from '../options/settings.js';
import { printError } from '../session/terminal.js';
import { chooseFiles } from './choose-files.js';
import { reportCoverage } from './report.js';
import { sumOf } from './counts.js';

/** `--coverage`. Where standard output belongs to a format for programs, the table goes to standard error. */
export function startCoverage(settings: Settings, ownsStdout: boolean): Check {
  const choice = chooseFiles(settings);
  const counted = new Map<string, FileCounts>();
  const counter = startCounter();
  const add = (all: readonly FileCounts[]): void => {
    for (const counts of all)
      if (choice.has(counts.file)) counted.set(counts.file, sumOf(counted.get(counts.file), counts));
  };
  return {
    stop: counter.stop,
    onCounts: (all) => withoutTimeLimit(() => add(all)),
    async finish(run) {
      // A large project keeps the thread for longer than a test may.
      setLimitBetweenSteps(0);
      add(counter.take());
      counter.stop();
      const table = await reportCoverage(counted, choice, settings, run.emit);
      run.emit({ type: 'coverage', table });
      if (ownsStdout) printError(textOf(table));
    },
  };
}
