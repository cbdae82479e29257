import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { ReporterContext } from '../../model/event.js';
import { type ReportCase, caseGroups } from '../cases.js';
import { warningLines } from '../format/closing.js';
import { allEntriesOf, firstFailureLine, isText } from '../entries.js';
import { failedText, printedText, remarksText } from '../format/entry-text.js';
import { paragraphs } from '../format/failure-text.js';
import { earlierTriesText, failedNodeText } from '../format/failed-node-text.js';
import { limitLine, type ReportView, viewOf } from '../format/view.js';
import { markupText } from './markup.js';
import { PLAIN, styleFor } from '../style.js';
import { remarkOf, runDescription, totalsLine } from '../format/summary-text.js';
import { indented, placeText, visible } from '../text.js';
import { failedItself, isSuiteNode, suitesIn } from '../../model/result-node.js';
import type { ResultTree } from '../../model/result-tree.js';
import { atEndOfRun, type TreeReporter } from '../reporter.js';
import { rerunCommand } from '../shell.js';

function detailOf({ failure, status, entries, retries = [] }: ReportCase, view: ReportView): string[] {
  if (failure) return failedNodeText(failure, view);
  return paragraphs([earlierTriesText(retries, view), (status === 'todo' ? failedText : remarksText)(entries, view)]);
}

function rowOf(item: ReportCase, { run }: ResultTree, view: ReportView): object {
  const { failure, node, tags } = item;
  const headline = firstFailureLine(allEntriesOf(failure));
  return {
    name: visible(item.fullName),
    status: item.status === 'passed' && item.retries ? 'flaky' : item.status,
    duration: Number(item.duration.toFixed(2)),
    place: node?.file ? placeText({ file: node.file, line: node.line }) : undefined,
    tags: tags?.length ? tags.map(visible) : undefined,
    remark: (headline ? limitLine(headline, { ...view, style: PLAIN }) : remarkOf(item)) || undefined,
    detail: detailOf(item, view).join('\n') || undefined,
    command: failure && rerunCommand(run, node),
  };
}

// What belongs to no row: warnings, and the text of hooks and of files as they loaded.
function otherOutputLines(results: ResultTree, view: ReportView): string[] {
  const hooks = suitesIn(results.roots).map((result) => {
    const lines = failedItself(result) ? [] : printedText(result.entries.filter(isText), view);
    return lines.length === 0 ? [] : [view.style.bold(visible(result.fullName)), ...indented(lines)];
  });
  return paragraphs([warningLines(results, view), printedText(results.output, view), ...hooks]);
}

// Details carry terminal colours, which the page turns into spans. Users' own escape codes are already escaped.
function dataOf(results: ResultTree, view: ReportView): object {
  const spans = results.roots.filter(isSuiteNode).flatMap(({ result: { fullName, status, duration }, timeline }) => {
    return timeline ? { ...timeline, name: visible(fullName), status, duration } : [];
  });
  return {
    rows: caseGroups(results).flatMap(({ cases }) => cases.map((item) => rowOf(item, results, view))),
    spans,
    aside: otherOutputLines(results, view).join('\n'),
    duration: results.summary!.duration,
  };
}

function asset(name: string): string {
  return fs.readFileSync(path.join(__dirname, 'page', name), 'utf8');
}

/** One page that needs no other file and no network. */
export function html({ write, verbose }: ReporterContext): TreeReporter {
  const [template, style, script] = ['page.html', 'page.css', 'page.js'].map(asset) as [string, string, string];
  const digest = createHash('sha256').update(script.replaceAll('\r\n', '\n')).digest('base64');
  return atEndOfRun((results, summary) => {
    const data = JSON.stringify(dataOf(results, viewOf(styleFor(true), verbose))).replaceAll('<', '\\u003c');
    const slots: Record<string, string> = {
      digest,
      verdict: summary.passed ? 'passed' : 'failed',
      totals: totalsLine(summary, PLAIN),
      project: markupText([path.basename(results.run?.root ?? '')]),
      facts: markupText([runDescription(results.run, summary)]),
      style: `<style>${style}</style>`,
      scripts: `<script type="application/json" id="data">${data}</script><script type="module">${script}</script>`,
    };
    write(template.replace(/(?:<!-- )?\{\{(\w+)\}\}(?: -->)?/g, (_, name: string) => slots[name]!));
  });
}
