import type { Summary } from '../model/event.js';
import type { Orderable } from '../model/plan.js';
import type { NodeInfo } from '../model/result.js';
import type { Choice } from './choice.js';
import type { Layout } from './reach.js';

// --watch and --bisect make each run in a child process. They talk to it over pipes of their own, a line to a message:
// Node's own channel would give the tests a `process.send` that they do not have in a plain run.

/** The child's file descriptors. Nothing is sent on the lifeline: it closes when the parent dies. */
export const PIPES = { orders: 3, news: 4, lifeline: 5 };

/** The part of a suite that a bisection tries. */
export interface Trial {
  /** The test files to load, in order, from the project's root. */
  files: string[];
  ids: string[];
}

/** What the child is to run. */
export interface Order {
  flags: Record<string, unknown>;
  /** A runner script's options. Its comparator cannot be sent, so the child asks about each pair. */
  defaults: object;
  asksOrder?: boolean;
  task: { kind: 'watch'; reached?: Choice } | { kind: 'bisect'; trial?: Trial };
}

/** What the watcher needs to know of the configuration, which it does not load itself. */
export interface Setup {
  layout: Layout;
  outputs: string[];
  color: boolean | undefined;
  ownsStdout: boolean;
  hasWorkers: boolean;
  checksTypes: boolean;
}

/** The project's files that a run used. `imports` and `reads` are by the source file that did so. */
export interface Traces {
  imports: [string, string[]][];
  reads: [string, string[]][];
  written: string[];
}

export type News =
  | { type: 'compare'; pair: [Orderable, Orderable] }
  | { type: 'setup'; setup: Setup }
  | { type: 'files'; files: readonly string[] }
  | { type: 'started' | 'ended' | 'suiteEnded'; node: NodeInfo }
  | { type: 'failed'; node: NodeInfo | undefined; message: string }
  | { type: 'verdict'; summary: Summary; time: number }
  | { type: 'traces'; traces: Traces };
