import { runSerially } from '../run/serial.js';
import type { DividedRun } from './divided-run.js';
import type { Executor } from './session.js';
import type { Settings } from '../options/settings.js';

const SERIAL: Executor = { setsUp: true, execute: (plan, run) => runSerially(plan.suites, run) };

function isolated(imports: readonly string[]): Executor {
  const isolation = new (require('../run/isolation.js') as typeof import('../run/isolation.js')).Isolation(imports);
  return {
    setsUp: true,
    aroundAttempts: (attempt) => isolation.around(attempt),
    execute: (plan, run) => isolation.run(plan.suites, run),
    close: async () => isolation.leave(),
  };
}

// Breakpoints are set in this process, so under a debugger the tests stay in it.
function workerCount({ options: { jobs = 1 }, run }: Settings): number {
  if (!run.timed) return 1;
  return jobs === 'auto' ? (require('node:os') as typeof import('node:os')).availableParallelism() : jobs;
}

/** What `--shard` and `--timings` make of a run, if either is given. */
export function dividedRun(settings: Settings): DividedRun | undefined {
  if (settings.options.shard === undefined && settings.options.timings === undefined) return undefined;
  return new (require('./divided-run.js') as typeof import('./divided-run.js')).DividedRun(settings);
}

/** How the settings want the tests run: here or in workers, with shared or isolated modules. */
export function runJob(settings: Settings, divided?: DividedRun): Executor {
  const { isolate, import: imports = [] } = settings.options;
  const workers = workerCount(settings);
  let job = isolate ? isolated(imports) : SERIAL;
  if (workers > 1) {
    const { inWorkers } = require('./workers-job.js') as typeof import('./workers-job.js');
    job = inWorkers(job, workers, settings, divided?.timings);
  }
  return divided?.around(job) ?? job;
}
