import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { Reporter, ReporterContext } from '../../model/event.js';
import { type Case, caseGroups } from '../cases.js';
import { warningLines } from '../words/closing.js';
import { faultsOf, headlineOf, isText } from '../entries.js';
import { failedText, printedText, remarksText } from '../words/entry-text.js';
import { paragraphs } from '../words/failure-text.js';
import { earlierTriesText, findingText } from '../words/finding-text.js';
import { limitLine, type View, viewOf } from '../words/view.js';
import { markupText } from './markup.js';
import { recorder, type RunRecord } from '../record.js';
import { PLAIN, styleFor } from '../style.js';
import { remarkOf, runDescription, totalsLine } from '../words/summary-text.js';
import { indented, placeText, visible } from '../text.js';
import { isBranch, suitesOf } from '../tree.js';

function detailOf({ finding, status, entries, retries = [] }: Case, view: View): string[] {
  if (finding) return findingText(finding, view);
  return paragraphs([earlierTriesText(retries, view), (status === 'todo' ? failedText : remarksText)(entries, view)]);
}

function rowOf(item: Case, { findings }: RunRecord, view: View): object {
  const { finding, node, tags } = item;
  const [fault] = faultsOf(finding ? [...finding.entries, ...finding.late] : []);
  return {
    name: visible(item.fullName),
    status: item.status === 'passed' && item.retries ? 'flaky' : item.status,
    duration: Number(item.duration.toFixed(2)),
    place: node?.file ? placeText({ file: node.file, line: node.line }) : undefined,
    tags: tags?.length ? tags.map(visible) : undefined,
    remark: (fault ? limitLine(headlineOf(fault), { ...view, style: PLAIN }) : remarkOf(item)) || undefined,
    detail: detailOf(item, view).join('\n') || undefined,
    command: finding && findings.rerunCommand(node),
  };
}

// What belongs to no row: warnings, and the text of hooks and of files as they loaded.
function asideLines({ findings, nodes, output }: RunRecord, view: View): string[] {
  const hooks = nodes
    .filter(isBranch)
    .flatMap(suitesOf)
    .map(({ result }) => {
      const lines = faultsOf(result.entries).length > 0 ? [] : printedText(result.entries.filter(isText), view);
      return lines.length === 0 ? [] : [view.style.bold(visible(result.fullName)), ...indented(lines)];
    });
  return paragraphs([warningLines(findings, view), printedText(output, view), ...hooks]);
}

// Details carry terminal colours, which the page turns into spans. Users' own escape codes are spelled out by then.
function dataOf(record: RunRecord, view: View): object {
  const { nodes, summary } = record;
  const spans = nodes.filter(isBranch).flatMap(({ result: { fullName, status, duration }, timeline }) => {
    return timeline ? { ...timeline, name: visible(fullName), status, duration } : [];
  });
  return {
    rows: caseGroups(record).flatMap(({ cases }) => cases.map((item) => rowOf(item, record, view))),
    spans,
    aside: asideLines(record, view).join('\n'),
    duration: summary.duration,
  };
}

function asset(name: string): string {
  return fs.readFileSync(path.join(__dirname, 'page', name), 'utf8');
}

/** One page that needs no other file and no network. */
export function html({ write, verbose }: ReporterContext): Reporter {
  const [template, style, script] = ['page.html', 'page.css', 'page.js'].map(asset) as [string, string, string];
  const digest = createHash('sha256').update(script.replaceAll('\r\n', '\n')).digest('base64');
  return recorder((record) => {
    const { findings, summary } = record;
    const data = JSON.stringify(dataOf(record, viewOf(styleFor(true), verbose))).replaceAll('<', '\\u003c');
    const slots: Record<string, string> = {
      digest,
      verdict: summary.passed ? 'passed' : 'failed',
      totals: totalsLine(summary, PLAIN),
      project: markupText([path.basename(findings.run?.root ?? '')]),
      facts: markupText([runDescription(findings.run, summary)]),
      style: `<style>${style}</style>`,
      scripts: `<script type="application/json" id="data">${data}</script><script type="module">${script}</script>`,
    };
    write(template.replace(/(?:<!-- )?\{\{(\w+)\}\}(?: -->)?/g, (_, name: string) => slots[name]!));
  });
}
