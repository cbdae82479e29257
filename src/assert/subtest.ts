import { briefly } from '../compare/format.js';
import { Unwind } from '../model/errors.js';
import { Promise } from '../model/originals.js';
import type { Failure, SubtestEntry } from '../model/result.js';
import { failureFromError, placed } from './failure.js';
import { misuse, type NowOrLater, record } from './record.js';
import { currentScope, Scope } from './scope.js';
import { tryCallIn, type Completion, planProblem, track } from './settle.js';
import { CallSite } from './site.js';

function faultOf(scope: Scope, completion: Completion, site: CallSite | undefined): Failure | undefined {
  const frames = () => (site ?? new CallSite()).frames();
  if (completion.threw)
    return Unwind.is(completion.error) ? undefined : failureFromError(completion.error, frames()[0]);
  const isEmpty = scope.assertions === 0 && scope.planned === undefined && !scope.failed;
  const message = isEmpty ? 'the subtest made no assertions' : planProblem(scope);
  return message === undefined ? undefined : placed({ message }, frames());
}

function close(scope: Scope, name: string, fault: Failure | undefined): SubtestEntry {
  if (fault) scope.record({ kind: 'error', failure: fault });
  scope.ended = true;
  scope.lifetime.openSubtests?.delete(scope);
  const entry: SubtestEntry = { kind: 'subtest', passed: !scope.failed, name, entries: scope.entries };
  scope.parent!.record(entry);
  return entry;
}

function finish(scope: Scope, name: string, completion: Completion, site?: CallSite): boolean {
  if (scope.ended) return false;
  const fault = faultOf(scope, completion, site);
  const entry = close(scope, name, fault);
  if (completion.threw && Unwind.is(completion.error)) throw completion.error;
  // The handler has seen the failed assertions already.
  if (fault && !scope.parent!.ended) scope.parent!.onFailure?.(entry);
  return entry.passed;
}

/**
 * Runs `body` as a named group that counts as one assertion. It fails if an assertion in it fails, if it throws, if it
 * does not meet its own `plan`, or if it asserts nothing.
 */
export function subtest<T>(name: string, body: () => T): NowOrLater<T> {
  if (typeof name !== 'string' || typeof body !== 'function') {
    const fault = `subtest needs a name and a function, not ${briefly(name)} and ${briefly(body)}`;
    return record(misuse(fault, "subtest('name', () => { ... })"), undefined) as never;
  }
  const outer = currentScope();
  const scope = new Scope('subtest', outer);
  const completion = tryCallIn(scope, body);
  if (!(completion instanceof Promise)) return finish(scope, name, completion) as never;
  const site = new CallSite();
  (outer.lifetime.openSubtests ??= new Set()).add(scope);
  // When the test times out, what the subtest has found so far must not be lost.
  outer.lifetime.restores.push(() => {
    if (!scope.ended) close(scope, name, placed({ message: 'the subtest did not finish' }, site.frames()));
  });
  const verdict = completion.then((ended) => finish(scope, name, ended, site));
  return track(outer, verdict) as never;
}
