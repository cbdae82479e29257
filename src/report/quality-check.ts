import type { Emit } from '../model/event.js';
import type { Failure } from '../model/result.js';
import { bareSuite } from './bare-suite.js';
import type { Run } from '../run/run.js';
import type { Settings } from '../options/settings.js';

/** Work that goes on beside the tests, and has its own say in the verdict. */
export interface Check {
  /** Takes what a worker ran, if the check measures that. */
  onCounts?: Settings['onCounts'];
  /** Reports into the run, once its last test has ended. */
  finish(run: Run): Promise<void>;
  /** Ends whatever is still going on. */
  stop(): void;
}

/** Reports a check's outcome as a suite. */
export function reportOutcome(emit: Emit, name: string, failures: readonly Failure[], duration = 0): void {
  for (const event of bareSuite(`check:${name}`, name, failures, duration)) emit(event);
}
