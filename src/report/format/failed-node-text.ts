import type { Entry, TestResult } from '../../model/result.js';
import { plural } from '../../model/text.js';
import { failedText } from './entry-text.js';
import { paragraphs } from './failure-text.js';
import { cutNote, type ReportView } from './view.js';
import { originText } from './summary-text.js';
import { indented, visible } from '../text.js';
import type { FailedNode } from '../../model/result-tree.js';

function section(title: string, entries: readonly Entry[], view: ReportView): string[] {
  return entries.length === 0 ? [] : [view.style.yellow(title), ...indented(failedText(entries, view))];
}

function blockedLines(blocked: readonly TestResult[], suite: string, { style, limits }: ReportView): string[] {
  if (blocked.length === 0) return [];
  const names = blocked.slice(0, limits.failures).map(({ fullName }) => {
    return visible(fullName.startsWith(`${suite}.`) ? fullName.slice(suite.length + 1) : fullName);
  });
  if (names.length < blocked.length) names.push(style.dim(cutNote(blocked.length - names.length, 'test')));
  return [
    style.yellow(`Because of this, ${plural(blocked.length, 'test')} failed without running:`),
    ...indented(names),
  ];
}

/** The failures of each try before the last. */
export function earlierTriesText(retries: readonly Entry[][], view: ReportView): string[] {
  return paragraphs(retries.map((entries, index) => section(`Try ${index + 1} failed:`, entries, view)));
}

/** All that is known of a failure, to go under its name. */
export function failedNodeText({ node, entries, late, blocked }: FailedNode, view: ReportView): string[] {
  const retries = node?.retries ?? [];
  const wasRetried = retries.length > 0;
  return paragraphs([
    node?.origin || node?.writtenAt ? [view.style.dim(originText(node))] : [],
    earlierTriesText(retries, view),
    wasRetried ? section(`Try ${retries.length + 1} failed:`, entries, view) : failedText(entries, view),
    node ? section('After it had ended:', late, view) : failedText(late, view),
    blockedLines(blocked, node?.fullName ?? '', view),
  ]);
}
