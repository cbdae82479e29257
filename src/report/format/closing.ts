import type { ReporterContext, Summary } from '../../model/event.js';
import type { TestResult } from '../../model/result.js';
import { allEntriesOf, firstFailureLine } from '../entries.js';
import { paragraphs } from './failure-text.js';
import { earlierTriesText, failedNodeText } from './failed-node-text.js';
import { cutNote, limitLine, type ReportView } from './view.js';
import type { Paint } from '../style.js';
import { lateName, runDescription, statisticsLines, totalsLine } from './summary-text.js';
import { indented, linesOf, placeText, visible } from '../text.js';
import type { FailedNode, ResultTree } from '../../model/result-tree.js';
import { rerunCommand } from '../shell.js';

export function nameOf({ node }: FailedNode): string {
  return visible(node?.fullName ?? lateName(node));
}

function heading(badge: string, paint: Paint, name: string, { style }: ReportView): string {
  return `${paint(style.bold(badge))} ${style.bold(name)}`;
}

function failureBlocks(failures: readonly FailedNode[], view: ReportView): string[][] {
  const { style, limits } = view;
  const blocks = failures
    .slice(0, limits.failedTests)
    .map((failure) => [heading('FAIL', style.red, nameOf(failure), view), ...indented(failedNodeText(failure, view))]);
  const brief = failures.slice(limits.failedTests).map((failure) => {
    const headline = firstFailureLine(allEntriesOf(failure));
    return `${heading('FAIL', style.red, nameOf(failure), view)} ${limitLine(headline, view)}`;
  });
  if (brief.length > 0) blocks.push([style.dim(`${cutNote(brief.length, 'failed test')}, in brief:`), ...brief]);
  return blocks;
}

function flakyBlock({ fullName, retries = [] }: TestResult, view: ReportView): string[] {
  const title = heading('FLAKY', view.style.yellow, visible(fullName), view);
  return [`${title} passed on try ${retries.length + 1}`, ...indented(earlierTriesText(retries, view))];
}

export function warningLines({ warnings }: ResultTree, { style }: ReportView): string[] {
  return warnings.flatMap(({ message, place }) => {
    const [first, ...rest] = linesOf(message);
    if (place) rest.push(`${style.dim('at')} ${style.cyan(placeText(place))}`);
    return [`${style.yellow('Warning:')} ${first}`, ...indented(rest)];
  });
}

function rerunLines(failures: readonly FailedNode[], { run }: ResultTree, { style }: ReportView): string[] {
  const commands = new Set(failures.flatMap(({ node }) => rerunCommand(run, node) ?? []));
  return commands.size === 0 ? [] : [style.dim('To run again:'), ...indented([...commands])];
}

function summaryLines(
  { run }: ResultTree,
  summary: Summary,
  context: ReporterContext,
  { style }: ReportView,
): string[] {
  return [
    ...(context.statistics ? statisticsLines(summary) : []),
    ...(summary.stopped === undefined ? [] : [style.red(`Stopped early: ${visible(summary.stopped)}`)]),
    style.dim(runDescription(run, summary)),
    totalsLine(summary, style),
  ];
}

/** How `pretty` and `dot` end: what needs attention, most urgent last, and then the totals. */
export function closingLines(
  results: ResultTree,
  summary: Summary,
  remarks: readonly string[][],
  context: ReporterContext,
  view: ReportView,
): string[] {
  const failures = results.failures();
  return paragraphs([
    ...remarks,
    results.coverageTable,
    warningLines(results, view),
    ...results.flakyTests().map((test) => flakyBlock(test, view)),
    ...failureBlocks(failures, view),
    rerunLines(failures, results, view),
    summaryLines(results, summary, context, view),
  ]);
}
