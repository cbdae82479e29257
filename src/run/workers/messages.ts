import type { Readable } from 'node:stream';
import type { FileCounts } from '../../load/counter.js';
import type { ContextSettings } from '../../load/context.js';
import type { RunEvent } from '../../model/event.js';
import type { SuiteInfo, TestInfo } from '../../model/result.js';
import type { RunSettings } from '../settings.js';

// The channel is two pipes of our own, so that `process.send` and 'message' stay free for the tests.
export const ORDERS_FD = 3;
export const REPORTS_FD = 4;

/** A planned suite as plain data: what is selected of it, in the order in which it runs. */
export interface Assignment {
  info: SuiteInfo;
  children: (Assignment | { info: TestInfo })[];
}

/** What a worker needs to run tests as its parent would. */
export interface Briefing {
  loader: ContextSettings;
  run: RunSettings;
  keepsPassing: boolean;
  imports: readonly string[];
  isolate: boolean;
  coverage: boolean;
  /** Every test file that there is. */
  testFiles: readonly string[];
  /** What `globalSetup` did to the environment; `null` where it deleted a variable. */
  envChanges: Record<string, string | null>;
  argv: readonly string[];
}

/** From the parent to a worker. */
export type Order =
  | { type: 'start'; briefing: Briefing }
  | { type: 'run'; assignment: Assignment }
  | { type: 'stop'; reason: string; isInterrupt: boolean }
  | { type: 'finish' };

/** From a worker to its parent. */
export type Message =
  | RunEvent
  /** It has run its assignment, and is free for another. */
  | { type: 'done' }
  /** The whole run must end, as after `bailOut`. */
  | { type: 'stop'; reason: string }
  /** It will end without finishing its assignment. */
  | { type: 'quit'; reason: string }
  /** What it ran, under `--coverage`. */
  | { type: 'counts'; counts: FileCounts[] }
  /** It has cleaned up, and is about to exit. */
  | { type: 'finished' };

// Taken now, since tests replace globals.
const { parse, stringify } = JSON;

export function encode(message: Order | Message): string {
  return `${stringify(message)}\n`;
}

/** Calls `onMessage` for each whole line. A line that its writer did not live to finish is dropped. */
export function receive<T extends Order | Message>(stream: Readable, onMessage: (message: T) => void): void {
  let begun = '';
  stream.setEncoding('utf8').on('data', (chunk: string) => {
    const lines = chunk.split('\n');
    lines[0] = begun + lines[0];
    begun = lines.pop()!;
    for (const line of lines) onMessage(parse(line) as T);
  });
}
