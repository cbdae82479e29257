import type { SuiteOutline } from '../model/plan.js';
import type { Traces } from '../run/process/file-tracer.js';
import type { ChildMessage } from '../run/supervisor/channel.js';
import type { RunnerScript } from '../options/settings.js';
import type { Choice } from './choice.js';
import type { Layout } from './reach.js';

// --watch and --bisect make each run in a child process. These are the messages between the two.

/** The part of a suite that a bisection tries. */
export interface Trial {
  /** The test files to load, in order, relative to the project's root. */
  files: string[];
  ids: string[];
}

export type Task = { kind: 'watch'; reached?: Choice } | { kind: 'bisect'; trial?: Trial };

export interface RunCommand {
  type: 'run';
  flags: Record<string, unknown>;
  /** A runner script's options in V8's format, as base64, because JSON cannot hold a RegExp. */
  defaults: string;
  script: RunnerScript | undefined;
  /** Whether those options have a comparator for `order`. A function cannot be sent, so the parent sorts the plan. */
  parentSorts: boolean;
  task: Task;
}

/** The answer to `sort`: the ids in their new order, or why the comparator failed. */
export type SortedCommand = { type: 'sorted'; ids: string[]; error?: string };

export type LoopCommand = RunCommand | SortedCommand;

/** What the watcher needs to know of the configuration, which it does not load itself. */
export interface WatchConfig {
  layout: Layout;
  outputs: string[];
  color: boolean | undefined;
  ownsStdout: boolean;
  hasWorkers: boolean;
  checksTypes: boolean;
}

export type LoopMessage = ChildMessage<
  | { type: 'sort'; suites: SuiteOutline[] }
  | { type: 'config'; config: WatchConfig }
  | { type: 'files'; files: readonly string[] }
  /** When the run gave its verdict, on the wall clock. */
  | { type: 'verdict'; time: number }
  | { type: 'traces'; traces: Traces }
>;
