import type { RunEvent, Summary } from '../model/event.js';
import type { ResultTree } from '../model/result-tree.js';

/** A reporter as testsfor runs it. Unlike a user's `Reporter`, it reads the run's tree of results. */
export interface TreeReporter {
  wantsPassing?: boolean | undefined;
  /** Whether what it writes is sent after each event, even if a test then blocks the thread. */
  isUnbuffered?: boolean;
  onEvent(event: RunEvent, results: ResultTree): unknown;
  /** An error that one of its callbacks threw outside `onEvent`. */
  uncaughtError?(): string | undefined;
}

/** A reporter that writes once, at the end, because a late failure can change any result until then. */
export function atEndOfRun(write: (results: ResultTree, summary: Summary) => void): TreeReporter {
  return {
    onEvent(event, results) {
      if (event.type === 'run:start') results.keepsOutput = true;
      else if (event.type === 'run:end') write(results, event.summary);
    },
  };
}
