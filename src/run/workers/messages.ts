import type { ContextSettings } from '../../load/context.js';
import type { FileCounts } from '../../load/counter.js';
import type { SuiteOutline } from '../../model/plan.js';
import type { TracerSettings, Traces } from '../process/file-tracer.js';
import type { RunSettings } from '../settings.js';
import type { ChildMessage } from '../supervisor/channel.js';
import type { EnvChanges } from './environment.js';
import type { SnapshotEvent } from '../../model/snapshot.js';
import type { PackedSuite } from './packed-suite.js';
import type { Share } from './shares.js';

/** After this many milliseconds a worker starts no further suite of a batch, so that another worker can take it. */
export const BATCH_TIME = 40;

/** What a worker needs to run tests as its parent would. */
export interface WorkerConfig {
  context: ContextSettings;
  run: RunSettings;
  keepsPassing: boolean;
  imports: readonly string[];
  isolate: boolean;
  /** Only `--coverage-include` can have test files measured. */
  coverage: 'all' | 'without test files' | undefined;
  tracer: TracerSettings | undefined;
  /** All test files of the project, selected or not. */
  testFiles: readonly string[];
  /** The filters, with each pattern as its source and flags. */
  filter: Record<'tags' | 'excludeTags', readonly string[]> & Record<'include' | 'exclude', [string, string][]>;
  only: string[] | undefined;
  /** What `globalSetup` did to the environment. */
  envChanges: EnvChanges;
  argv: readonly string[];
}

export type WorkerCommand =
  | { type: 'start'; config: WorkerConfig }
  /** Load these files, and say what is in them. `isEveryFile` is about all the workers' shares together. */
  | { type: 'find'; files: readonly string[]; isEveryFile: boolean; isLate: boolean }
  /** An id stands for a suite exactly as this worker has found it. The worker may leave the last ones unstarted. */
  | { type: 'run'; suites: (SuiteOutline | string)[] }
  | { type: 'stop'; reason: string; isInterrupt: boolean }
  | { type: 'finish' };

export type Pass = [assertions: number, duration: number];

export type WorkerMessage = ChildMessage<
  /** Short for `test:start`, after the pass of the test before it. The parent knows from the plan which test is next. */
  | { type: 'next'; passed?: Pass }
  /** Short for the `test:end` of a test that passed with nothing to show. */
  | { type: 'passed'; passed: Pass }
  | { type: 'found'; share: Share<PackedSuite> }
  /** It is free for the next command. */
  | { type: 'done' }
  /** The whole run must end, as after `bailOut`. */
  | { type: 'stop'; reason: string }
  /** It will exit without finishing its command. */
  | { type: 'quit'; reason: string }
  | SnapshotEvent
  | { type: 'traces'; traces: Traces }
  | { type: 'counts'; counts: FileCounts[] }
  /** It has cleaned up, and is about to exit. */
  | { type: 'finished' }
>;
