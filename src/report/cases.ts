import { failedItself, isSuiteNode, type ResultNode, type SuiteNode } from '../model/result-node.js';
import type { FailedNode, ResultTree } from '../model/result-tree.js';
import type { Entry, NodeInfo, Status, TestResult } from '../model/result.js';
import { allEntriesOf, failedEntries } from './entries.js';
import { lateName, stopReason } from './format/summary-text.js';

/** One row of a flat report: a test, or a suite, a file or a run that failed or was skipped by itself. */
export interface ReportCase extends Partial<Pick<TestResult, 'reason' | 'retries' | 'tags'>> {
  /** The full name of its suite. */
  suite: string;
  name: string;
  fullName: string;
  node: NodeInfo | undefined;
  status: Status;
  duration: number;
  entries: Entry[];
  /** Why it failed. For a test that could not run, this is the failure of its suite. */
  failure: FailedNode | undefined;
}

/** The cases of a top-level suite. The group of the cases outside any suite has no `root`. */
export interface CaseGroup {
  root: SuiteNode | undefined;
  cases: ReportCase[];
}

function runCase(failure: FailedNode, name = lateName(failure.node)): ReportCase {
  const { node, entries } = failure;
  return { suite: 'testsfor', name, fullName: name, node, status: 'failed', duration: 0, entries, failure };
}

/** The cases that the run's totals count. A run that stopped early gets one more, so that it cannot look green. */
export function caseGroups(results: ResultTree): CaseGroup[] {
  const failures = new Map(results.failures().map((failure) => [failure.node?.id, failure]));
  const casesOf = (node: ResultNode, blocker?: FailedNode): ReportCase[] => {
    if (!isSuiteNode(node)) {
      const failure = failures.get(node.id) ?? (node.blocked ? blocker : undefined);
      return [{ ...node, node, status: results.statusOf(node), failure }];
    }
    const { result, children } = node;
    const failure = failures.get(result.id);
    const cases = children.flatMap((child) => casesOf(child, failedItself(result) ? failure : blocker));
    const isOwnCase = failure ? failure.blocked.length === 0 : result.status === 'skipped' && cases.length === 0;
    if (!isOwnCase) return cases;
    const name = failedEntries(allEntriesOf(failure))[0]?.phase ?? result.name;
    const status = failure ? 'failed' : 'skipped';
    const duration = cases.length === 0 ? result.duration : 0;
    return [...cases, { ...result, suite: result.fullName, name, node: result, status, duration, failure }];
  };
  const groups = results.roots.map((root) => ({ root: isSuiteNode(root) ? root : undefined, cases: casesOf(root) }));
  const outside = results.strayFailures().map((failure) => runCase(failure));
  const message = stopReason(results.summary!);
  if (message !== undefined) {
    const entries: Entry[] = [{ kind: 'error', failure: { message } }];
    outside.push(runCase({ node: undefined, entries, late: [], blocked: [] }, 'The run stopped early'));
  }
  return outside.length > 0 ? [...groups, { root: undefined, cases: outside }] : groups;
}
