import path from 'node:path';
import { realFs } from '../../model/real-fs.js';
import type { ResultTree } from '../../model/result-tree.js';
import { plural } from '../../model/text.js';
import { allEntriesOf, firstFailureLine } from '../entries.js';
import { nameOf, warningLines } from '../format/closing.js';
import { earlierTriesText, failedNodeText } from '../format/failed-node-text.js';
import { paragraphs } from '../format/failure-text.js';
import { runDescription, stopReason, totalsLine } from '../format/summary-text.js';
import type { ReportView } from '../format/view.js';
import { rerunCommand } from '../shell.js';
import { startOf } from '../text.js';
import { markupText } from './markup.js';

/** GitHub drops a step's whole summary if it is over 1 MiB. Half is left for other commands of the step. */
const MOST_BYTES = 512 * 1024;
const STEP_LIMIT = 1024 * 1024;
/** Kept free for the heading and the last line. */
const RESERVED_BYTES = 4096;
const LONGEST_TEXT = 200;

/** A failure, a flaky test or the warnings: one line, which opens to show the rest if there is room for it. */
interface Section {
  title: string;
  lines(): string[];
}

// Users' text goes only into HTML blocks, where Markdown is not read.
const short = (text: string): string => markupText([startOf(text, LONGEST_TEXT)]);

function sectionsOf(results: ResultTree, view: ReportView): Section[] {
  const failures = results.failures().map((failure) => ({
    title: `❌ <code>${short(nameOf(failure))}</code> <samp>${short(firstFailureLine(allEntriesOf(failure)))}</samp>`,
    lines() {
      const command = rerunCommand(results.run, failure.node);
      return paragraphs([failedNodeText(failure, view), command ? [`To run again: ${command}`] : []]);
    },
  }));
  const flaky = results.flakyTests().map(({ fullName, retries = [] }) => ({
    title: `⚠️ <code>${short(fullName)}</code> is flaky: it passed on try ${retries.length + 1}`,
    lines: () => earlierTriesText(retries, view),
  }));
  const { length } = results.warnings;
  const warnings = { title: `⚠️ ${plural(length, 'warning')}`, lines: () => warningLines(results, view) };
  return [...failures, ...flaky, ...(length > 0 ? [warnings] : [])];
}

// Every title is given room before any detail, so that one long failure cannot hide the others.
function fitted(sections: readonly Section[], bytes: number): string[] {
  let room = bytes;
  const blocks = sections
    .map(({ title }) => `<p>${title}</p>\n\n`)
    .filter((block) => (room -= Buffer.byteLength(block)) >= 0);
  for (const [index, { title, lines }] of room > 0 ? sections.entries() : []) {
    const full = `<details><summary>${title}</summary>\n\n<pre>${markupText(lines())}</pre>\n\n</details>\n\n`;
    const extra = Buffer.byteLength(full) - Buffer.byteLength(blocks[index]!);
    if (extra > room) continue;
    room -= extra;
    blocks[index] = full;
  }
  const left = sections.length - blocks.length;
  return left > 0 ? [...blocks, `… and ${left} more, which are in the log.\n\n`] : blocks;
}

/** Adds the run to the job summary in `file`. Returns why it could not, which is no reason to fail the run. */
export function appendJobSummary(file: string, results: ResultTree, view: ReportView): string | undefined {
  const { run } = results;
  const summary = results.summary!;
  const stopped = stopReason(summary);
  const heading = [
    `<h3>${summary.passed ? '✅' : '❌'} ${short(path.basename(run?.root ?? ''))}: ${totalsLine(summary, view.style)}</h3>`,
    `<p>${runDescription(run, summary)}</p>`,
    ...(stopped === undefined ? [] : [`<p>Stopped early: <samp>${short(stopped)}</samp></p>`]),
  ];
  try {
    const room = Math.min(MOST_BYTES, STEP_LIMIT - (realFs.statSync(file, { throwIfNoEntry: false })?.size ?? 0));
    if (room < RESERVED_BYTES) return "The step's job summary is full, so this run is not in it.";
    const sections = fitted(sectionsOf(results, view), room - RESERVED_BYTES);
    realFs.writeFileSync(file, `\n${heading.join('\n')}\n\n${sections.join('')}`, { flag: 'a' });
    return undefined;
  } catch (error) {
    return `Cannot write the job summary (${(error as Error).message}).`;
  }
}
