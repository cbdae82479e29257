import { runSerially } from '../run/serial.js';
import type { Sharding } from './sharding.js';
import type { Executor } from './session.js';
import type { Settings } from '../options/settings.js';

const SERIAL: Executor = { setsUp: true, execute: (plan, run) => runSerially(plan.suites, run) };

// Breakpoints are set in this process, so under a debugger the tests stay in it.
function workerCount({ options: { jobs = 1 }, run }: Settings): number {
  if (!run.timed) return 1;
  return jobs === 'auto' ? (require('./usable-cpus.js') as typeof import('./usable-cpus.js')).usableCpus() : jobs;
}

export function shardingFor(settings: Settings): Sharding | undefined {
  if (settings.options.shard === undefined && settings.options.timings === undefined) return undefined;
  return new (require('./sharding.js') as typeof import('./sharding.js')).Sharding(settings);
}

/** Runs the tests in this process or in workers. */
export function executorFor(settings: Settings, sharding?: Sharding): Executor {
  const workers = workerCount(settings);
  let executor = SERIAL;
  if (workers > 1) {
    const { inWorkers } = require('./workers-job.js') as typeof import('./workers-job.js');
    executor = inWorkers(executor, workers, settings, sharding?.timings);
  }
  return sharding?.around(executor) ?? executor;
}
