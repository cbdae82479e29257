import type { Scope } from '../assert/scope.js';
import { Promise } from '../model/originals.js';
import type { PlannedTest } from '../model/plan.js';
import type { Context } from './context.js';
import { TestRun } from './test-run.js';

/** Runs tests, up to `limit` at once, and reports them in the order given. */
export async function runGroup(
  tests: readonly PlannedTest[],
  limit: number,
  subject: unknown,
  scope: Scope,
  context: Context,
): Promise<void> {
  const unreported: TestRun[] = [];
  let next = 0;

  // A failure that waits for its turn in the report has not stopped the run yet.
  const willBail = (): boolean => context.settings.bail && unreported.some(({ result }) => result?.status === 'failed');
  const work = async (): Promise<void> => {
    while (next < tests.length && context.stopped === undefined && !willBail()) {
      const run = new TestRun(tests[next++]!, subject, scope, context);
      unreported.push(run);
      const running = run.run();
      if (running) await running;
      while (unreported[0]?.result) context.emit({ type: 'test:end', result: unreported.shift()!.result! });
    }
  };
  const close = (): void => {
    for (const run of unreported.splice(0)) context.emit({ type: 'test:end', result: run.result ?? run.abandon() });
  };

  context.closers.add(close);
  await (limit === 1 ? work() : Promise.all(tests.slice(0, limit).map(work)));
  context.closers.delete(close);
}
