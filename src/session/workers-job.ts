import type { FilterOptions } from '../plan/filter.js';
import type { Timings } from '../plan/timings.js';
import { applyChanges, changesSince } from '../run/workers/environment.js';
import type { WorkerConfig } from '../run/workers/messages.js';
import { Pool } from '../run/workers/pool.js';
import type { Executor } from './session.js';
import type { Settings } from '../options/settings.js';
import { printError } from './terminal.js';

function filterOf({ tags, excludeTags, include, exclude }: FilterOptions): WorkerConfig['filter'] {
  const asText = (given: string | RegExp): [string, string] =>
    typeof given === 'string' ? [given, ''] : [given.source, given.flags];
  return { tags, excludeTags, include: include.map(asText), exclude: exclude.map(asText) };
}

/** Makes an executor run its plan in `size` worker processes. */
export function inWorkers(
  executor: Executor,
  size: number,
  { context, options, selection, run: settings, onCounts, tracer }: Settings,
  timings?: Timings,
): Executor {
  // Workers start from the environment as it was before any module ran here, since they run those modules themselves.
  const env = { ...process.env };
  let beforeSetUp = env;
  let pool: Pool | undefined;
  return {
    ...executor,
    beforeSetUp: () => void (beforeSetUp = { ...process.env }),
    beforePlan({ files, testFiles }, run, stream) {
      const envChanges = changesSince(beforeSetUp);
      applyChanges(env, envChanges);
      const { import: imports = [], isolate = false } = options;
      const coverage: WorkerConfig['coverage'] = onCounts && (options.coverageInclude ? 'all' : 'without test files');
      const loading = { context: context.settings, imports, isolate, testFiles, coverage };
      const choosing = { filter: filterOf(selection), only: selection.only && [...selection.only] };
      pool = new Pool(run, {
        keepsOrder: selection.order === 'declared',
        size,
        env,
        config: {
          ...loading,
          ...choosing,
          tracer: tracer?.settings,
          run: settings,
          keepsPassing: run.keepsPassing,
          envChanges,
          argv: process.argv,
        },
        costOf: ({ info, load }) => (load ? timings?.ofFile(info.file) : timings?.ofSuite(info)) ?? 0,
        onStderr: printError,
        onCounts,
        tracer,
        elapsed: () => stream.elapsed,
      });
      pool.warmUp(files.length);
      return pool;
    },
    describe: (plan) => ({ ...executor.describe?.(plan), jobs: Math.max(1, Math.min(size, plan?.suites.length ?? 1)) }),
    execute: (plan) => pool!.runAll(plan.suites),
    async close() {
      await pool?.close();
      await executor.close?.();
    },
  };
}
