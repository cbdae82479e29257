import type { ContextSettings } from '../../load/context.js';
import type { FileCounts } from '../../load/counter.js';
import type { SuiteInfo, TestInfo } from '../../model/result.js';
import type { RunSettings } from '../settings.js';
import type { ChildMessage } from '../supervisor/channel.js';
import type { EnvChanges } from './environment.js';

/** A planned suite as plain data: its selected tests, in the order in which they run. */
export interface Assignment {
  info: SuiteInfo;
  children: (Assignment | { info: TestInfo })[];
}

/** What a worker needs to run tests as its parent would. */
export interface WorkerConfig {
  context: ContextSettings;
  run: RunSettings;
  keepsPassing: boolean;
  imports: readonly string[];
  isolate: boolean;
  coverage: boolean;
  /** All test files of the project, selected or not. */
  testFiles: readonly string[];
  /** What `globalSetup` did to the environment. */
  envChanges: EnvChanges;
  argv: readonly string[];
}

export type WorkerCommand =
  | { type: 'start'; config: WorkerConfig }
  | { type: 'run'; assignment: Assignment }
  | { type: 'stop'; reason: string; isInterrupt: boolean }
  | { type: 'finish' };

export type WorkerMessage = ChildMessage<
  /** It has run its assignment, and is free for another. */
  | { type: 'done' }
  /** The whole run must end, as after `bailOut`. */
  | { type: 'stop'; reason: string }
  /** It will exit without finishing its assignment. */
  | { type: 'quit'; reason: string }
  | { type: 'counts'; counts: FileCounts[] }
  /** It has cleaned up, and is about to exit. */
  | { type: 'finished' }
>;
