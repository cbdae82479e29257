import type { ReporterContext, Summary } from '../../model/event.js';
import type { TestResult } from '../../model/result.js';
import { faultsOf, headlineOf } from '../entries.js';
import { paragraphs } from './failure-text.js';
import { earlierTriesText, findingText } from './finding-text.js';
import type { Finding, Findings } from '../findings.js';
import { cutNote, limitLine, type View } from './view.js';
import type { Paint } from '../style.js';
import { lateName, runDescription, statisticsLines, totalsLine } from './summary-text.js';
import { indented, linesOf, placeText, visible } from '../text.js';

function nameOf({ node }: Finding): string {
  return visible(node?.fullName ?? lateName(node));
}

function heading(badge: string, paint: Paint, name: string, { style }: View): string {
  return `${paint(style.bold(badge))} ${style.bold(name)}`;
}

function failureBlocks(failures: readonly Finding[], view: View): string[][] {
  const { style, limits } = view;
  const blocks = failures
    .slice(0, limits.failedTests)
    .map((failure) => [heading('FAIL', style.red, nameOf(failure), view), ...indented(findingText(failure, view))]);
  const brief = failures.slice(limits.failedTests).map((failure) => {
    const [fault] = faultsOf([...failure.entries, ...failure.late]);
    return `${heading('FAIL', style.red, nameOf(failure), view)} ${fault ? limitLine(headlineOf(fault), view) : ''}`;
  });
  if (brief.length > 0) blocks.push([style.dim(`${cutNote(brief.length, 'failed test')}, in brief:`), ...brief]);
  return blocks;
}

function flakyBlock({ fullName, retries = [] }: TestResult, view: View): string[] {
  const title = heading('FLAKY', view.style.yellow, visible(fullName), view);
  return [`${title} passed on try ${retries.length + 1}`, ...indented(earlierTriesText(retries, view))];
}

export function warningLines({ warnings }: Findings, { style }: View): string[] {
  return warnings.flatMap(({ message, place }) => {
    const [first, ...rest] = linesOf(message);
    if (place) rest.push(`${style.dim('at')} ${style.cyan(placeText(place))}`);
    return [`${style.yellow('Warning:')} ${first}`, ...indented(rest)];
  });
}

function rerunLines(failures: readonly Finding[], findings: Findings, { style }: View): string[] {
  const commands = new Set(failures.flatMap(({ node }) => findings.rerunCommand(node) ?? []));
  return commands.size === 0 ? [] : [style.dim('To run again:'), ...indented([...commands])];
}

function summaryLines({ run }: Findings, summary: Summary, context: ReporterContext, { style }: View): string[] {
  return [
    ...(context.statistics ? statisticsLines(summary) : []),
    ...(summary.stopped === undefined ? [] : [style.red(`Stopped early: ${visible(summary.stopped)}`)]),
    style.dim(runDescription(run, summary)),
    totalsLine(summary, style),
  ];
}

/** How `pretty` and `dot` end: what needs attention, most urgent last, and then the totals. */
export function closingLines(
  findings: Findings,
  summary: Summary,
  remarks: readonly string[][],
  context: ReporterContext,
  view: View,
): string[] {
  const failures = findings.failures();
  return paragraphs([
    ...remarks,
    findings.coverage,
    warningLines(findings, view),
    ...findings.flaky.map((test) => flakyBlock(test, view)),
    ...failureBlocks(failures, view),
    rerunLines(failures, findings, view),
    summaryLines(findings, summary, context, view),
  ]);
}
