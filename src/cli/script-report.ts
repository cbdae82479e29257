import type { Counts } from '../model/event.js';
import { resultOf, testsIn } from '../model/result-node.js';
import { ResultTree, zeroCounts } from '../model/result-tree.js';
import type { Status, TestResult } from '../model/result.js';

/** How one test ended. */
export interface MethodReport {
  name: string;
  /** The name that selects it on the command line, with its class and any instance or block. */
  fullName: string;
  status: Status;
  /** Why it was skipped, or is a todo. */
  reason?: string;
  /** Milliseconds. */
  duration: number;
  tags: readonly string[];
}

/** How a class or a top-level block ended, or a file that did not load. */
export interface ClassReport {
  name: string;
  /** From the project's root, with forward slashes. */
  file: string;
  status: Status;
  /** Milliseconds. */
  duration: number;
  /** Its tests, those of each instance and inner block included. */
  methods: MethodReport[];
}

/** What `runTests` resolves to. */
export interface Report {
  /** Whether the exit status is 0. */
  passed: boolean;
  counts: Counts;
  classes: ClassReport[];
}

/** The report for a runner script. A command that did not run any tests has no `results`. */
function scriptReport(results: ResultTree = new ResultTree(), status: number): Report {
  const methodReport = (test: TestResult): MethodReport => {
    const { name, fullName, reason, duration, tags } = test;
    return { name, fullName, status: results.statusOf(test), duration, tags, ...(reason !== undefined && { reason }) };
  };
  const classes = results.roots.map((root): ClassReport => {
    const { name, file, duration } = resultOf(root);
    return { name, file, status: results.statusOf(root), duration, methods: testsIn([root]).map(methodReport) };
  });
  return { passed: status === 0, counts: results.summary?.counts ?? zeroCounts(), classes };
}

/** Builds the report from the events of a run. */
export class ReportBuilder {
  readonly #results = new ResultTree();
  readonly add = this.#results.add.bind(this.#results);
  readonly report = (status: number): Report => scriptReport(this.#results, status);
}
