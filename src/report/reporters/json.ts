import type { Reporter, ReporterContext } from '../../model/event.js';
import type { Entry, TestResult } from '../../model/result.js';
import { joinPrinted } from '../entries.js';
import { recorder, type RunRecord } from '../record.js';
import { type Branch, isBranch } from '../tree.js';

/** Raised when a field goes or changes its meaning; new fields may come without it. */
const VERSION = 1;

function documentOf({ findings, nodes, output, summary }: RunRecord): object {
  const failures = findings.failures();
  const lateById = new Map<string | undefined, Entry[]>(failures.map(({ node, late }) => [node?.id, late]));
  const suites: object[] = [];
  const tests: object[] = [];

  // It returns whether the node, or anything in it, failed after it had ended.
  const add = (node: Branch | TestResult, parent?: string): boolean => {
    const result = isBranch(node) ? node.result : node;
    const late = lateById.get(result.id) ?? [];
    lateById.delete(result.id);
    const item = { ...result, parent, late };
    const hasLate = (isBranch(node) ? node.children.map((child) => add(child, result.id)) : []).includes(true);
    if (hasLate || late.length > 0) item.status = 'failed';
    if (isBranch(node)) suites.push({ ...item, timeline: node.timeline });
    else tests.push({ ...item, flaky: item.status === 'passed' && node.retries !== undefined });
    return hasLate || late.length > 0;
  };
  for (const node of nodes) add(node);

  const stray = failures
    .filter(({ node }) => lateById.has(node?.id))
    .flatMap(({ node, late }) => late.map((entry) => ({ owner: node, entry })));
  const warnings = findings.warnings.map(({ message, place }) => ({ message, place }));
  return {
    version: VERSION,
    ...summary,
    run: findings.run,
    suites,
    tests,
    stray,
    warnings,
    output: joinPrinted(output),
  };
}

/** The whole run as one JSON document. */
export function json({ write }: ReporterContext): Reporter {
  return recorder((record) => write(`${JSON.stringify(documentOf(record), undefined, 2)}\n`));
}
