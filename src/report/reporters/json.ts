import type { ReporterContext, Summary } from '../../model/event.js';
import { isSuiteNode, type ResultNode, resultOf } from '../../model/result-node.js';
import type { ResultTree } from '../../model/result-tree.js';
import { joinPrinted } from '../entries.js';
import { atEndOfRun, type TreeReporter } from '../reporter.js';

/** Raise it when a field is removed or changes its meaning, but not for a new field. */
const VERSION = 1;

function documentOf(results: ResultTree, summary: Summary): object {
  const suites: object[] = [];
  const tests: object[] = [];
  const add = (node: ResultNode, parent?: string): void => {
    const result = resultOf(node);
    const item = { ...result, status: results.statusOf(node), parent, late: results.lateFailuresOf(result) };
    if (isSuiteNode(node)) {
      for (const child of node.children) add(child, result.id);
      suites.push({ ...item, timeline: node.timeline });
    } else tests.push({ ...item, flaky: item.status === 'passed' && node.retries !== undefined });
  };
  for (const root of results.roots) add(root);
  const stray = results.strayFailures().flatMap(({ node, late }) => late.map((entry) => ({ owner: node, entry })));
  const warnings = results.warnings.map(({ message, place }) => ({ message, place }));
  const output = joinPrinted(results.output);
  return { version: VERSION, ...summary, run: results.run, suites, tests, stray, warnings, output };
}

/** The whole run as one JSON document. */
export function json({ write }: ReporterContext): TreeReporter {
  return atEndOfRun((results, summary) => write(`${JSON.stringify(documentOf(results, summary), undefined, 2)}\n`));
}
