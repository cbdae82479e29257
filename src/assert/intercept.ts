import { Promise } from '../model/originals.js';
import type { Entry, Failure } from '../model/result.js';
import { bodyProblem } from './body.js';
import { Stop } from './control.js';
import { Unwind } from '../model/errors.js';
import { type NowOrLater, record } from './record.js';
import { currentScope, Scope, type ScopeHost } from './scope.js';
import { tryCallIn, type Completion, planProblem, trackRejectable } from './settle.js';

/** One thing that intercepted code recorded. */
export interface Intercepted {
  kind: Entry['kind'];
  /** False for a failed assertion or subtest, and for an error. */
  passed: boolean;
  /** The description or, for a failure that has none, the source text of the call. */
  name?: string;
  /** The reason, if it was skipped. */
  skip?: string;
  /** The reason, if its failure would not count. */
  todo?: string;
  failure?: Failure;
  /** What a subtest holds. */
  entries?: Intercepted[];
  /** The text of a `diag` or a `note`, or what was printed. */
  text?: string;
}

function asData(entry: Entry): Intercepted {
  if (entry.kind === 'subtest') return { ...entry, entries: entry.entries.map(asData) };
  return { passed: entry.kind !== 'error', ...entry };
}

/**
 * Runs `body` and returns its assertions, which do not count for the test. `dieOnFail` and `bailOut` end only the
 * body. An error that it throws is rethrown.
 */
export function intercept<T>(body: () => T): NowOrLater<T, Intercepted[]> {
  const problem = bodyProblem(body, 'intercept(() => { ... })');
  if (problem) {
    record(problem, undefined);
    return [] as never;
  }
  const outer = currentScope();
  const { verbose, failOnWarnings } = outer.host;
  const host: ScopeHost = {
    keepsPassing: true,
    verbose,
    failOnWarnings,
    late: (_, entry) => outer.record(entry),
    bail() {},
  };
  const scope = new Scope('subtest', outer, outer.owner, outer.locate, host);
  scope.onFailure = undefined;
  const finish = (ended: Completion): Intercepted[] => {
    const message = ended.threw ? undefined : planProblem(scope);
    if (message) scope.record({ kind: 'error', failure: { message } });
    scope.ended = true;
    const isOwnStop = ended.threw && Unwind.is(ended.error) && ended.error instanceof Stop && ended.error.host === host;
    if (ended.threw && !isOwnStop) throw ended.error;
    return scope.entries.map(asData);
  };
  const completion = tryCallIn(scope, body);
  return (
    completion instanceof Promise ? trackRejectable(outer, completion.then(finish)) : finish(completion)
  ) as never;
}
