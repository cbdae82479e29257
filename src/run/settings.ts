import type { Emit } from '../model/event.js';

/** The options that decide how tests run. They are plain data. */
export interface RunSettings {
  /** Milliseconds; 0 for no limit. */
  timeout: number;
  /** Whether time limits apply. Under a debugger none do, not even `@Timeout`. */
  timed: boolean;
  retries: number;
  /** If it is not set, only the tests of `--compat` may assert nothing. */
  allowNoAssertions: boolean | undefined;
  bail: boolean;
  dieOnFail: boolean;
  updateSnapshots: boolean;
  failOnWarnings: boolean;
  verbose: boolean;
}

export const DEFAULT_TIMEOUT = 10_000;

/** What the lifecycle needs from whoever runs it. */
export interface RunHost {
  readonly settings: Pick<RunSettings, 'timeout' | 'timed' | 'retries' | 'allowNoAssertions' | 'bail'>;
  readonly emit: Emit;
  /** Why no further test may start, once that is so. */
  readonly stopped: string | undefined;
  /** For each running test or suite, outermost first, a function that reports it at once as unfinished. */
  readonly closers: Set<() => void>;
}

export function timeLimit({ settings }: RunHost, own?: number): number {
  return settings.timed ? (own ?? settings.timeout) : 0;
}
