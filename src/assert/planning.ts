import type { Entry } from '../model/result.js';
import { isCount } from '../model/values.js';
import { bodyProblem } from './body.js';
import { failureFromError } from './failure.js';
import { misuse, needs, type NowOrLater, record, whenEnded } from './record.js';
import { ForwardingScope } from './forwarding-scope.js';
import { currentScope } from './scope.js';
import { tryCallIn } from './settle.js';

const MOST_SKIPPED = 1_000_000;

/** Adds `count` to the number of assertions that this test, subtest or script must make. */
export function plan(count: number): void {
  const scope = currentScope();
  if (!isCount(count)) record(needs('a whole number', count, 'plan(3)'), undefined);
  else if (scope.kind === 'suite') record(misuse('a class or block has no plan', 'plan(3) in a test'), undefined);
  else scope.plan(count);
}

/** What is skipped, or comes after an error in a todo, may take snapshots that must not be dropped as obsolete. */
function keepUnusedSnapshots(): void {
  const { host, owner } = currentScope();
  host.snapshots?.emit({ type: 'snapshots', owner, uses: [], isPartial: true });
}

function recordUnrun(usage: string, reason: string, count: number, entry: () => Entry): void {
  if (typeof reason !== 'string') record(needs('a reason', reason, usage), undefined);
  else if (!isCount(count) || count > MOST_SKIPPED)
    record(needs(`a whole number up to ${MOST_SKIPPED}`, count, usage), undefined);
  else {
    keepUnusedSnapshots();
    for (let made = 0; made < count; made++) currentScope().record(entry());
  }
}

/** Records `count` assertions as skipped, so that the plan is still met. To skip the whole test, use `test_skip`. */
export function skip(reason: string, count = 1): void {
  recordUnrun("skip('reason', 2)", reason, count, () => ({ kind: 'assertion', passed: true, skip: reason }));
}

/** Records `count` assertions as still to do, for code that cannot even be run yet. */
export function todoSkip(reason: string, count = 1): void {
  recordUnrun("todoSkip('reason', 2)", reason, count, () => ({ kind: 'assertion', passed: false, todo: reason }));
}

/** Runs `body`, whose assertions are expected to fail: they are reported, as is an error, but do not fail the test. */
export function todo<T>(reason: string, body: () => T): NowOrLater<T, void> {
  const usage = "todo('reason', () => { ... })";
  const problem = typeof reason === 'string' ? bodyProblem(body, usage) : needs('a reason', reason, usage);
  if (problem) return void record(problem, undefined) as never;
  // A server that the body opened may go on to serve the rest of the test, whose failures count.
  let isOver = false;
  const scope = new ForwardingScope(currentScope(), (entry) =>
    !isOver && (entry.kind === 'assertion' || entry.kind === 'subtest')
      ? { ...entry, todo: entry.todo ?? reason }
      : entry,
  );
  scope.onFailure = undefined;
  scope.isTodo = true;
  keepUnusedSnapshots();
  return whenEnded(tryCallIn(scope, body), (completion, site) => {
    if (completion.threw) {
      const failure = failureFromError(completion.error, site?.frames()[0]);
      scope.record({ kind: 'assertion', passed: false, name: 'runs to its end', failure });
    }
    isOver = true;
  }) as never;
}
