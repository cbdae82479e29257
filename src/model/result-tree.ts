import type { Counts, EventOf, RunEvent, RunInfo, Summary } from './event.js';
import { failedItself, isSuiteNode, resultOf, suitesIn, suiteWithoutPasses, testsIn } from './result-node.js';
import { type ResultNode, testWithoutPasses } from './result-node.js';
import { type Entry, isFailing, type NodeInfo, type Status } from './result.js';
import type { SuiteInfo, TestResult, TextEntry } from './result.js';

/** Gets each event of a run, after the tree has taken it in. */
export type RunListener = (event: RunEvent, results: ResultTree) => void;

/** A test, a suite or a file that failed. */
export interface FailedNode {
  /** Missing for a failure whose source is unknown. */
  node: (NodeInfo & Pick<TestResult, 'origin' | 'writtenAt' | 'retries'>) | undefined;
  entries: Entry[];
  /** What failed after it had ended. */
  late: Entry[];
  /** The tests that could not run because of it. */
  blocked: TestResult[];
}

export function zeroCounts(): Counts {
  return { classes: 0, methods: 0, assertions: 0, passed: 0, failed: 0, skipped: 0, flaky: 0 };
}

// The tests of an inner suite that failed by itself were blocked by that suite.
function blockedIn(nodes: readonly ResultNode[]): TestResult[] {
  return nodes.flatMap((node) => {
    if (!isSuiteNode(node)) return node.blocked ? node : [];
    return failedItself(node.result) ? [] : blockedIn(node.children);
  });
}

/** In the order in which they happened. A blocked test is listed with the suite that blocked it. */
function failuresIn(node: ResultNode, inFailedSuite = false): Omit<FailedNode, 'late'>[] {
  if (!isSuiteNode(node)) {
    const isListed = node.status === 'failed' && !(node.blocked && inFailedSuite);
    return isListed ? [{ node, entries: node.entries, blocked: [] }] : [];
  }
  const { result, children } = node;
  const failed = failedItself(result);
  const inner = children
    .filter((child) => isSuiteNode(child) || child.status === 'failed')
    .flatMap((child) => failuresIn(child, inFailedSuite || failed));
  if (!failed) return inner;
  const own = { node: result, entries: result.entries, blocked: blockedIn(children) };
  // A test that kills its worker blocks the tests after it, so blocked tests do not prove a failed startup.
  const neverStarted = own.blocked.length > 0 && children.every((child) => isSuiteNode(child) || child.blocked);
  const cameFirst = neverStarted || result.entries.slice(0, result.entriesBefore).some(isFailing);
  return cameFirst ? [own, ...inner] : [...inner, own];
}

/** The results of one run. Only this class applies late failures and gives the verdict. */
export class ResultTree {
  run: RunInfo | undefined;
  /** Set by `run:end`. */
  summary: Summary | undefined;
  /** The top-level suites that have ended, without the assertions that simply passed. */
  readonly roots: ResultNode[] = [];
  /** The top-level suite that the last event ended, with all its entries. */
  justEnded: ResultNode | undefined;
  /** Whether to keep `output` and the entries of tests that did not fail. They cost memory. */
  keepsOutput = false;
  /** What was printed outside any test. */
  readonly output: TextEntry[] = [];
  readonly warnings: EventOf<'warning'>[] = [];
  readonly lateEvents: EventOf<'late'>[] = [];
  coverageTable: string[] = [];
  readonly #open: { suite: SuiteInfo; children: ResultNode[] }[] = [];
  /** By the owner's id, because a late failure can arrive before its test's result. */
  readonly #late = new Map<string | undefined, Pick<FailedNode, 'node' | 'late'>>();

  add(event: RunEvent): void {
    this.justEnded = undefined;
    if (event.type === 'test:end') this.#attach(event.result);
    else if (event.type === 'suite:start') this.#open.push({ suite: event.suite, children: [] });
    else if (event.type === 'suite:end') {
      this.#attach({ result: event.result, children: this.#open.pop()?.children ?? [], timeline: event.timeline });
    } else if (event.type === 'late') this.#addLate(event);
    else if (event.type === 'output' && this.keepsOutput) this.output.push({ kind: event.stream, text: event.text });
    else if (event.type === 'warning') this.warnings.push(event);
    else if (event.type === 'coverage') this.coverageTable = event.table;
    else if (event.type === 'run:start') this.run = event.run;
    else if (event.type === 'run:plan') this.run = { ...this.run!, tests: event.tests, deselected: event.deselected };
    else if (event.type === 'run:end') this.#end(event.summary);
  }

  /** How many suites have started and not ended. */
  get depth(): number {
    return this.#open.length;
  }

  /** Every suite and test that has ended. */
  results(): ReturnType<typeof resultOf>[] {
    return [...suitesIn(this.roots), ...testsIn(this.roots)];
  }

  lateFailuresOf({ id }: NodeInfo): Entry[] {
    return this.#late.get(id)?.late ?? [];
  }

  /** The final status: a late failure fails its owner and the suites around it. */
  statusOf(node: ResultNode): Status {
    return this.#late.size > 0 && this.#failedLate(node) ? 'failed' : resultOf(node).status;
  }

  /** What failed, in plan order, and then what only failed late. */
  failures(): FailedNode[] {
    const ended = this.roots.flatMap((root) => failuresIn(root));
    return [
      ...ended.map((failure) => ({ ...failure, late: this.lateFailuresOf(failure.node!) })),
      ...this.#lateOutside(ended.map(({ node }) => node!)),
    ];
  }

  /** The late failures that belong to no test or suite in the tree. */
  strayFailures(): FailedNode[] {
    return this.#lateOutside(this.results());
  }

  flakyTests(): TestResult[] {
    return this.summary?.counts.flaky ? testsIn(this.roots).filter(isFlaky) : [];
  }

  /** Gives the verdict. A run that was `stopped` early never passes. */
  summarize(duration: number, stopped?: string): Summary {
    const counts = this.#count();
    const notRun = Math.max(0, (this.run?.tests ?? 0) - counts.methods);
    const passed = counts.failed === 0 && notRun === 0 && stopped === undefined;
    const assertedNothing = testsIn(this.roots).filter((test) => test.assertedNothing).length;
    return {
      passed,
      counts,
      notRun,
      duration,
      ...(assertedNothing > 0 && { assertedNothing }),
      ...(stopped !== undefined && { stopped }),
    };
  }

  // A run that is killed can leave suites open. They are reported as failed, with the tests that they have.
  #end(summary: Summary): void {
    this.summary = summary;
    const outcome = { status: 'failed' as const, entries: [], entriesBefore: 0, assertions: 0, duration: 0 };
    for (const { suite } of this.#open.toReversed()) this.add({ type: 'suite:end', result: { ...suite, ...outcome } });
  }

  #count(): Counts {
    const counts = zeroCounts();
    const failedIds = new Set(this.#late.keys());
    const count = (id: string, status: Status): void => {
      if (status === 'failed') failedIds.add(id);
      else if (failedIds.size === 0 || !failedIds.has(id)) counts[status === 'passed' ? 'passed' : 'skipped']++;
    };
    // Returns whether the node, or anything in it, counts as a test.
    const visit = (node: ResultNode): boolean => {
      const { id, status, assertions } = resultOf(node);
      counts.assertions += assertions;
      if (!isSuiteNode(node)) {
        counts.methods++;
        if (isFlaky(node)) counts.flaky++;
        count(id, status);
        return true;
      }
      const hasTests = node.children.map(visit).includes(true);
      // A suite's own failure or skip counts as one test, unless its tests already show it.
      const failed = failedItself(node.result) && !testsIn(node.children).some((test) => test.blocked);
      if (failed || (status === 'failed' && failedIds.size === 0)) count(id, 'failed');
      else if (status === 'skipped' && !hasTests) count(id, 'skipped');
      else return hasTests;
      return true;
    };
    for (const node of [...this.roots, ...this.#open.flatMap(({ children }) => children)]) visit(node);
    counts.classes = this.roots.filter((root) => isSuiteNode(root) && root.result.kind !== 'file').length;
    return { ...counts, failed: failedIds.size };
  }

  #attach(node: ResultNode): void {
    const parent = this.#open.at(-1);
    if (parent) parent.children.push(node);
    else this.roots.push(this.#compact((this.justEnded = node)));
  }

  readonly #compact = (node: ResultNode): ResultNode => {
    if (isSuiteNode(node)) {
      const result = node.result.entries.length > 0 ? suiteWithoutPasses(node.result) : node.result;
      return { ...node, result, children: node.children.map(this.#compact) };
    }
    if (node.entries.length === 0 && !node.retries) return node;
    const isNeeded = this.keepsOutput || node.status === 'failed';
    return testWithoutPasses(isNeeded ? node : { ...node, entries: [] });
  };

  #addLate(event: EventOf<'late'>): void {
    const { owner, entry } = event;
    this.lateEvents.push(event);
    if (!this.#late.get(owner?.id)?.late.push(entry)) this.#late.set(owner?.id, { node: owner, late: [entry] });
  }

  #failedLate(node: ResultNode): boolean {
    if (this.#late.has(resultOf(node).id)) return true;
    return isSuiteNode(node) && node.children.some((child) => this.#failedLate(child));
  }

  #lateOutside(nodes: readonly NodeInfo[]): FailedNode[] {
    const ids = new Set<string | undefined>(nodes.map(({ id }) => id));
    return [...this.#late].flatMap(([id, failure]) => (ids.has(id) ? [] : { ...failure, entries: [], blocked: [] }));
  }
}

function isFlaky({ status, retries }: TestResult): boolean {
  return status === 'passed' && retries !== undefined;
}
