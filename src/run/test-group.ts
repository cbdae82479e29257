import type { Scope } from '../assert/scope.js';
import { drive, type Coroutine } from '../model/maybe-async.js';
import { Promise } from '../model/originals.js';
import type { PlannedTest } from '../model/plan.js';
import type { RunContext } from './settings.js';
import { TestRun } from './test-run.js';

/** Runs tests, up to `limit` at once, and reports them in the order given. */
export function* runGroup(
  tests: readonly PlannedTest[],
  limit: number,
  subject: unknown,
  scope: Scope,
  context: RunContext,
): Coroutine {
  const unreported: TestRun[] = [];
  let next = 0;

  // A failure that waits for its turn in the report has not stopped the run yet.
  const willBail = (): boolean => context.settings.bail && unreported.some(({ result }) => result?.status === 'failed');
  function* work(): Coroutine {
    while (next < tests.length && context.stopped === undefined && !willBail()) {
      const run = new TestRun(tests[next++]!, subject, scope, context);
      unreported.push(run);
      yield* run.run();
      while (unreported.length > 0 && unreported[0]!.result)
        context.emit({ type: 'test:end', result: unreported.shift()!.result! });
    }
  }
  const close = (): void => {
    for (const run of unreported.splice(0)) context.emit({ type: 'test:end', result: run.result ?? run.abandon() });
  };

  context.closers.add(close);
  if (limit === 1) yield* work();
  else yield Promise.all(tests.slice(0, limit).map(() => drive(work())));
  context.closers.delete(close);
}
