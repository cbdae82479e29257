import type { FileCounts } from '../load/counter.js';
import type { Emit } from '../model/event.js';
import type { Failure } from '../model/result.js';
import type { Run } from '../run/run.js';
import { bareSuite } from './bare-suite.js';

/** Work that runs beside the tests and can fail the run: coverage and type checking. */
export interface QualityCheck {
  /** Receives each worker's coverage counts. */
  onCounts?(counts: readonly FileCounts[]): void;
  /** Reports the result, after the last test has ended. */
  finish(run: Run): Promise<void>;
  stop(): void;
}

/** Reports a check's outcome as a suite. */
export function reportOutcome(emit: Emit, name: string, failures: readonly Failure[], duration = 0): void {
  for (const event of bareSuite(`check:${name}`, name, failures, duration)) emit(event);
}
