import path from 'node:path';
import type { Scope } from '../assert/scope.js';
import { projectRoot } from '../load/root.js';
import type { RunEvent } from '../model/event.js';
import type { Entry, Outcome, SubtestEntry } from '../model/result.js';
import type { Suite } from '../model/suite.js';
import { planWhole } from '../plan/planner.js';
import { attemptUnder } from './attempt.js';
import { Run } from './run.js';
import { DEFAULT_TIMEOUT, type RunHost } from './settings.js';
import { SuiteRun } from './suite-run.js';

function asSubtest({ name, status, reason }: Outcome & { name: string }, entries: Entry[]): SubtestEntry {
  const directive = status === 'skipped' ? { skip: reason } : reason === undefined ? {} : { todo: reason };
  return { kind: 'subtest', name, passed: status === 'passed' || status === 'skipped', entries, ...directive };
}

/** Gathers the events of a suite into `into`, as nested subtests. */
function gatherInto(into: Entry[]): (event: RunEvent) => void {
  const levels = [into];
  return (event) => {
    if (event.type === 'suite:start') levels.push([]);
    else if (event.type === 'test:end') {
      const { result } = event;
      levels
        .at(-1)!
        .push(...(result.top && result.status === 'passed' ? result.entries : [asSubtest(result, result.entries)]));
    } else if (event.type === 'suite:end') {
      const { entries, entriesBefore } = event.result;
      const inside = [...entries.slice(0, entriesBefore), ...levels.pop()!, ...entries.slice(entriesBefore)];
      levels.at(-1)!.push(asSubtest(event.result, inside));
    }
  };
}

/** Runs a suite inside a running test or a script, and returns its result for the caller to record. */
export async function suiteAsSubtest(outer: Scope, suiteIn: (file: string) => Suite): Promise<SubtestEntry> {
  const run = outer.host instanceof Run ? outer.host : undefined;
  const gathered: Entry[] = [];
  const host: RunHost = {
    settings: {
      timeout: DEFAULT_TIMEOUT,
      timed: true,
      allowNoAssertions: undefined,
      ...run?.settings,
      retries: 0,
      bail: false,
    },
    emit: gatherInto(gathered),
    closers: new Set(),
    get stopped() {
      return outer.ended ? 'its test has ended' : run?.stopped;
    },
  };
  const file = outer.owner ? path.resolve(projectRoot(), outer.owner.file) : (process.argv[1] ?? projectRoot());
  const { suites } = await planWhole([{ file, suite: suiteIn(file) }], attemptUnder(outer, host));
  for (const suite of suites) await new SuiteRun(suite, outer, host).run();
  return gathered[0] as SubtestEntry;
}
