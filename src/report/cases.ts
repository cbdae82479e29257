import { type Entry, isFailing, type NodeInfo, type Status, type TestResult } from '../model/result.js';
import { faultsOf } from './entries.js';
import type { Finding } from './findings.js';
import type { RunRecord } from './record.js';
import { lateName, stopReason } from './words/summary-text.js';
import { type Branch, isBranch } from './tree.js';

/** One row of a flat report: a test, or a suite, a file or a run that failed or was skipped by itself. */
export interface Case extends Partial<Pick<TestResult, 'reason' | 'retries' | 'tags'>> {
  /** The full name of its suite. */
  suite: string;
  name: string;
  fullName: string;
  node: NodeInfo | undefined;
  status: Status;
  duration: number;
  entries: Entry[];
  /** Why it failed. For a test that could not run, this is the failure of its suite. */
  finding: Finding | undefined;
}

/** The cases of a top-level suite, or with no `branch` those that belong to none. */
export interface CaseGroup {
  branch: Branch | undefined;
  cases: Case[];
}

const NO_SUITE = 'testsfor';

function looseCase(finding: Finding, name: string): Case {
  const { node, entries } = finding;
  return { suite: NO_SUITE, name, fullName: name, node, status: 'failed', duration: 0, entries, finding };
}

function stopCase(reason: string): Case {
  const entries: Entry[] = [{ kind: 'error', failure: { message: reason } }];
  return looseCase({ node: undefined, entries, late: [], blocked: [] }, 'The run stopped early');
}

class Flattener {
  /** The findings that no case stands for yet, by id. */
  readonly unclaimed: Map<string | undefined, Finding>;

  constructor(failures: readonly Finding[]) {
    this.unclaimed = new Map(failures.map((finding) => [finding.node?.id, finding]));
  }

  casesOf(node: Branch | TestResult, cause?: Finding): Case[] {
    return isBranch(node) ? this.#suite(node, cause) : [this.#test(node, cause)];
  }

  #test(test: TestResult, cause: Finding | undefined): Case {
    const finding = this.#claim(test) ?? (test.blocked ? cause : undefined);
    return { ...test, node: test, status: finding ? 'failed' : test.status, finding };
  }

  #suite({ result, children }: Branch, cause: Finding | undefined): Case[] {
    const finding = this.#claim(result);
    const cases = children.flatMap((child) => this.casesOf(child, result.entries.some(isFailing) ? finding : cause));
    const standsAlone = finding ? finding.blocked.length === 0 : result.status === 'skipped' && cases.length === 0;
    if (!standsAlone) return cases;
    const [fault] = faultsOf([...result.entries, ...(finding?.late ?? [])]);
    const name = fault?.phase ?? result.name;
    const status = finding ? 'failed' : 'skipped';
    const duration = cases.length === 0 ? result.duration : 0;
    return [...cases, { ...result, suite: result.fullName, name, node: result, status, duration, finding }];
  }

  #claim({ id }: NodeInfo): Finding | undefined {
    const finding = this.unclaimed.get(id);
    this.unclaimed.delete(id);
    return finding;
  }
}

/** The cases that the run's totals count. A run that stopped early gets one more, so that it cannot look green. */
export function caseGroups({ findings, nodes, summary }: RunRecord): CaseGroup[] {
  const flattener = new Flattener(findings.failures());
  const groups = nodes.map((node) => ({ branch: isBranch(node) ? node : undefined, cases: flattener.casesOf(node) }));
  const loose = [...flattener.unclaimed.values()].map((finding) => looseCase(finding, lateName(finding.node)));
  const stopped = stopReason(summary);
  if (stopped !== undefined) loose.push(stopCase(stopped));
  return loose.length > 0 ? [...groups, { branch: undefined, cases: loose }] : groups;
}
