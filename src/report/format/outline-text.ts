import type { Outcome, TestResult } from '../../model/result.js';
import { plural } from '../../model/text.js';
import { remarksText } from './entry-text.js';
import type { ReportView } from './view.js';
import { remarkOf } from './summary-text.js';
import { durationText, indented, visible } from '../text.js';
import {
  failedItself,
  isSuiteNode,
  type ResultNode,
  resultOf,
  type SuiteNode,
  testsIn,
} from '../../model/result-node.js';

/** How much of a suite is listed. */
export interface OutlineView extends ReportView {
  showTiming: boolean;
  /** Lists only what was printed and todos that passed. */
  brief: boolean;
}

function markOf({ status }: Outcome, { style }: ReportView): string {
  return status === 'passed' ? style.green('✓') : status === 'failed' ? style.red('✗') : style.yellow('-');
}

function rowOf(result: Outcome & { name: string }, count: string, view: OutlineView): string {
  const { style } = view;
  const time = view.showTiming && result.status !== 'skipped' ? durationText(result.duration) : '';
  const parts = [markOf(result, view), visible(result.name), style.dim(count), style.yellow(remarkOf(result))];
  return [...parts, style.dim(time)].filter(Boolean).join(' ');
}

// A fast path: most tests are not listed.
function isQuiet(node: ResultNode, { verbose, showTiming }: OutlineView): boolean {
  if (verbose || showTiming || isSuiteNode(node)) return false;
  return node.status === 'passed' && node.entries.length === 0 && node.reason === undefined && !node.retries;
}

function testLines(test: TestResult, view: OutlineView): string[] {
  const remarks = test.status === 'failed' ? [] : remarksText(test.entries, view);
  const hasRemarks = remarks.length > 0 || (test.status === 'passed' && test.reason !== undefined);
  const isNotable = view.showTiming || (test.status === 'failed' && !test.blocked) || remarkOf(test) !== '';
  return view.verbose || hasRemarks || (isNotable && !view.brief)
    ? [rowOf(test, '', view), ...indented(remarks, '    ')]
    : [];
}

function countOf(tests: readonly TestResult[]): string {
  const failed = tests.filter((test) => test.status === 'failed').length;
  if (tests.length === 0) return '';
  return failed > 0 ? `(${failed} of ${plural(tests.length, 'test')} failed)` : `(${plural(tests.length, 'test')})`;
}

// What a failing suite printed is shown with its failure, and a skipped suite's reason is not repeated for its tests.
function suiteBody({ result, children }: SuiteNode, view: OutlineView): string[] {
  const entries = failedItself(result) ? [] : result.entries;
  const isCovered = (child: ResultNode) =>
    result.status === 'skipped' && !view.verbose && resultOf(child).reason === result.reason;
  return [
    ...indented(remarksText(entries.slice(0, result.entriesBefore), view)),
    ...children
      .filter((child) => !isQuiet(child, view) && !isCovered(child))
      .flatMap((child) => outlineLines(child, view)),
    ...indented(remarksText(entries.slice(result.entriesBefore), view)),
  ];
}

/** A line for each suite, and under it the tests that failed, were skipped or printed text. */
export function outlineLines(node: ResultNode, view: OutlineView): string[] {
  if (!isSuiteNode(node)) return testLines(node, view);
  const body = suiteBody(node, view);
  return !view.brief || body.length > 0
    ? [rowOf(node.result, countOf(testsIn(node.children)), view), ...indented(body)]
    : [];
}
