import type { Emit, RunEvent, RunInfo } from '../model/event.js';
import { type Entry, isFailing, type NodeInfo, type Place, type TestResult } from '../model/result.js';
import { shellCommand } from './shell.js';
import { type Branch, isBranch, treeBuilder } from './tree.js';

/** A test, a suite or a file that failed, or a test that is flaky. */
export interface Finding {
  /** Missing for a failure whose source is unknown. */
  node: (NodeInfo & Pick<TestResult, 'origin' | 'writtenAt' | 'retries'>) | undefined;
  entries: Entry[];
  /** What failed after it had ended. */
  late: Entry[];
  /** The tests that could not run because of it. */
  blocked: TestResult[];
}

// Tests under an inner suite that failed by itself are that suite's to explain.
function blockedIn({ children }: Branch): TestResult[] {
  return children.flatMap((child) => {
    if (!isBranch(child)) return child.blocked ? child : [];
    return child.result.entries.some(isFailing) ? [] : blockedIn(child);
  });
}

/** Gathers what a run has to tell beyond its totals, and keeps nothing of tests that simply passed. */
export class Findings {
  run: RunInfo | undefined;
  coverage: string[] = [];
  readonly flaky: TestResult[] = [];
  readonly warnings: { message: string; place?: Place }[] = [];
  readonly #ended: Finding[] = [];
  readonly #late: Extract<RunEvent, { type: 'late' }>[] = [];
  readonly #grow: Emit;

  /** `onTopLevel` gets each top-level suite as it ends. */
  constructor(onTopLevel?: (node: Branch | TestResult) => void) {
    this.#grow = treeBuilder((node) => {
      this.#addNode(node);
      onTopLevel?.(node);
    });
  }

  add(event: RunEvent): void {
    this.#grow(event);
    if (event.type === 'run:start') this.run = event.run;
    else if (event.type === 'warning') this.warnings.push(event);
    else if (event.type === 'coverage') this.coverage = event.table;
    else if (event.type === 'late') this.#late.push(event);
  }

  /** The failures in plan order, then those that only came late. */
  failures(): Finding[] {
    const all = this.#ended.map((finding): Finding => ({ ...finding, late: [] }));
    const byId = new Map(all.map((finding) => [finding.node?.id, finding]));
    for (const { owner, entry } of this.#late) {
      if (!byId.has(owner?.id)) {
        all.push({ node: owner, entries: [], late: [], blocked: [] });
        byId.set(owner?.id, all.at(-1)!);
      }
      byId.get(owner?.id)!.late.push(entry);
    }
    return all;
  }

  /** The command that runs it again, where there is one. */
  rerunCommand(node: NodeInfo | undefined): string | undefined {
    return node?.file && this.run?.rerun.length ? shellCommand([...this.run.rerun, '--', node.fullName]) : undefined;
  }

  #addNode(node: Branch | TestResult, explained = false): void {
    if (isBranch(node)) return this.#addSuite(node, explained);
    if (node.status === 'passed' && node.retries) this.flaky.push(node);
    if (node.status === 'failed' && !(node.blocked && explained)) this.#fail(node, node.entries);
  }

  #addSuite(branch: Branch, explained: boolean): void {
    const { result, children } = branch;
    const failedItself = result.entries.some(isFailing);
    const blocked = failedItself ? blockedIn(branch) : [];
    // Tests are also blocked part of the way through, by one that takes its worker down.
    const someRan = children.some((child) => !isBranch(child) && !child.blocked);
    const cameFirst = (blocked.length > 0 && !someRan) || result.entries.slice(0, result.entriesBefore).some(isFailing);
    if (cameFirst) this.#fail(result, result.entries, blocked);
    for (const child of children) this.#addNode(child, explained || failedItself);
    if (failedItself && !cameFirst) this.#fail(result, result.entries, blocked);
  }

  #fail(node: Finding['node'], entries: Entry[], blocked: TestResult[] = []): void {
    this.#ended.push({ node, entries, late: [], blocked });
  }
}
