import type { Outcome, TestResult } from '../model/result.js';
import { isFailing } from '../model/result.js';
import { plural } from '../model/text.js';
import { remarksText } from './entry-text.js';
import type { View } from './limits.js';
import { remarkOf } from './summary-text.js';
import { durationText, indented, visible } from './text.js';
import { type Branch, isBranch, testsOf } from './tree.js';

/** How much of a suite is listed. */
export interface OutlineView extends View {
  showTiming: boolean;
}

function markOf({ status }: Outcome, { style }: View): string {
  return status === 'passed' ? style.green('✓') : status === 'failed' ? style.red('✗') : style.yellow('-');
}

function rowOf(result: Outcome & { name: string }, count: string, view: OutlineView): string {
  const { style } = view;
  const time = view.showTiming && result.status !== 'skipped' ? durationText(result.duration) : '';
  const parts = [markOf(result, view), visible(result.name), style.dim(count), style.yellow(remarkOf(result))];
  return [...parts, style.dim(time)].filter(Boolean).join(' ');
}

function testLines(test: TestResult, view: OutlineView): string[] {
  const isListed = view.verbose || view.showTiming;
  const remarks = test.status === 'failed' ? [] : remarksText(test.entries, view);
  const isNotable = (test.status === 'failed' && !test.blocked) || remarks.length > 0 || remarkOf(test) !== '';
  return isListed || isNotable ? [rowOf(test, '', view), ...indented(remarks, '    ')] : [];
}

function countOf(tests: readonly TestResult[]): string {
  const failed = tests.filter((test) => test.status === 'failed').length;
  if (tests.length === 0) return '';
  return failed > 0 ? `(${failed} of ${plural(tests.length, 'test')} failed)` : `(${plural(tests.length, 'test')})`;
}

// What a failing suite printed is shown with its failure, and a skipped suite's reason stands for its tests.
function suiteBody({ result, children }: Branch, view: OutlineView, everySuite: boolean): string[] {
  const entries = result.entries.some(isFailing) ? [] : result.entries;
  const isCovered = (child: Branch | TestResult) =>
    result.status === 'skipped' && !view.verbose && (isBranch(child) ? child.result : child).reason === result.reason;
  return [
    ...indented(remarksText(entries.slice(0, result.entriesBefore), view)),
    ...children.flatMap((child) => (isCovered(child) ? [] : outlineLines(child, view, everySuite))),
    ...indented(remarksText(entries.slice(result.entriesBefore), view)),
  ];
}

/** A line for each suite, or only for those with something to tell, and under it the tests that have. */
export function outlineLines(node: Branch | TestResult, view: OutlineView, everySuite: boolean): string[] {
  if (!isBranch(node)) return testLines(node, view);
  const body = suiteBody(node, view, everySuite);
  const isNotable = body.length > 0 || node.result.status !== 'passed';
  return everySuite || isNotable ? [rowOf(node.result, countOf(testsOf(node)), view), ...indented(body)] : [];
}
