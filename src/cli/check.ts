import type { Emit } from '../model/event.js';
import type { Failure, SuiteInfo } from '../model/result.js';
import type { Run } from '../run/run.js';
import type { Settings } from './settings.js';

/** Work that goes on beside the tests, and has its own say in the verdict. */
export interface Check {
  /** Takes what a worker ran, if the check measures that. */
  onCounts?: Settings['onCounts'];
  /** Reports into the run, once its last test has ended. */
  finish(run: Run): Promise<void>;
  /** Ends whatever is still going on. */
  stop(): void;
}

/** Reports a check's outcome as a suite. It has no `file`, since there is no test to run again. */
export function reportOutcome(emit: Emit, name: string, failures: readonly Failure[], duration = 0): void {
  const suite: SuiteInfo = { kind: 'file', id: `check:${name}`, name, fullName: name, file: '' };
  const entries = failures.map((failure) => ({ kind: 'error', failure }) as const);
  const status = entries.length > 0 ? 'failed' : 'passed';
  emit({ type: 'suite:start', suite });
  emit({
    type: 'suite:end',
    result: { ...suite, status, entries, entriesBefore: entries.length, assertions: 0, duration },
  });
}
