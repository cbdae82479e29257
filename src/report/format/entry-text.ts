import type { Entry, TextEntry } from '../../model/result.js';
import { type FailedEntry, failureOf, failedEntries, flatten, isPrinted, isText, joinPrinted } from '../entries.js';
import { detailLines, isOnSameLine, messageLines, paragraphs } from './failure-text.js';
import { cutNote, limitLine, limitLines, type ReportView } from './view.js';
import { withReason } from './summary-text.js';
import { indented, linesOf, visible } from '../text.js';

/** One failure, in full. */
export function failedEntryLines(
  { entry, within, phase }: FailedEntry,
  view: ReportView,
  previous?: FailedEntry,
): string[] {
  const { style } = view;
  const failure = { ...failureOf(entry) };
  if (isOnSameLine(failure, previous && failureOf(previous.entry))) delete failure.source;
  const name = entry.kind === 'assertion' && entry.name !== failure.message ? entry.name : undefined;
  const words = [name, failure.message].flatMap((message) => (message ? messageLines({ message }, view) : []));
  const [headline = 'failed', ...rest] = words;
  const context = (phase ? `in ${visible(phase)}: ` : '') + within.map((subtest) => `${visible(subtest)} > `).join('');
  return [`${style.red('✗')} ${context}${style.bold(headline)}`, ...indented([...rest, ...detailLines(failure, view)])];
}

/** Every failure among the entries, in full, earliest first. */
function failuresText(entries: readonly Entry[], view: ReportView): string[] {
  const failures = failedEntries(entries);
  // Errors in a class's definition get a higher limit, so that one run shows all of them.
  const most = view.limits.failures * (entries.every(({ kind }) => kind === 'error') ? 10 : 1);
  // The last is kept too: it is often the error that ended the test.
  const isCut = failures.length > most + 1;
  const blocks = (isCut ? failures.slice(0, most - 1) : failures).map((failed, index) =>
    failedEntryLines(failed, view, failures[index - 1]),
  );
  if (isCut)
    blocks.push([view.style.dim(cutNote(failures.length - most, 'failure'))], failedEntryLines(failures.at(-1)!, view));
  return paragraphs(blocks);
}

/** Printed text, `diag` and `note`, each run of lines labelled with its kind. */
export function printedText(texts: readonly TextEntry[], view: ReportView, most = view.limits.lines): string[] {
  const labels: string[] = [];
  const lines = (joinPrinted(texts) as TextEntry[]).flatMap(({ kind, text }) =>
    linesOf(text).map((line) => (labels.push(kind), line)),
  );
  const label = (line: string, index: number, all: string[]) => {
    const at = all.length === lines.length || index < most / 2 ? index : lines.length - (all.length - index);
    const isFirst = index === 0 || labels[at] !== labels[at - 1];
    return `${view.style.dim(`${(isFirst ? labels[at]! : '').padEnd(6)} |`)}${line && ` ${line}`}`;
  };
  return limitLines(lines, view, most).map(label);
}

/** The failures of a test or a suite, then what it printed. */
export function failedText(entries: readonly Entry[], view: ReportView): string[] {
  return paragraphs([failuresText(entries, view), printedText(flatten(entries).filter(isText), view)]);
}

function assertionLine(entry: Exclude<Entry, TextEntry>, view: ReportView): string | undefined {
  if (entry.kind === 'error') return undefined;
  const { style } = view;
  const name = limitLine(visible(entry.name ?? ''), view);
  const say = (what: string, reason: string) =>
    [name, style.yellow(withReason(what, reason))].filter(Boolean).join(' ');
  if (entry.skip !== undefined) return `${style.yellow('-')} ${say('skipped', entry.skip)}`;
  if (entry.todo !== undefined && entry.passed) return `${style.yellow('!')} ${say('todo, but passed', entry.todo)}`;
  if (!view.verbose) return undefined;
  if (entry.todo !== undefined) return `${style.yellow('-')} ${say('todo', entry.todo)}`;
  return `${entry.passed ? style.green('✓') : style.red('✗')} ${style.dim(name || 'ok')}`;
}

function assertionLines(entries: readonly Entry[], view: ReportView): string[] {
  return entries.flatMap((entry) => {
    const line = isText(entry) ? undefined : assertionLine(entry, view);
    const inner = entry.kind === 'subtest' ? assertionLines(entry.entries, view) : [];
    return line === undefined ? inner : [line, ...indented(inner)];
  });
}

/** What is shown of entries that did not fail: skips, todos that passed, `diag` and printed text. */
export function remarksText(entries: readonly Entry[], view: ReportView): string[] {
  if (entries.length === 0) return [];
  const isShown = (entry: Entry): entry is TextEntry =>
    isPrinted(entry) || entry.kind === 'diag' || (entry.kind === 'note' && view.verbose);
  const most = view.limits.passingLines;
  const assertions = view.verbose ? assertionLines(entries, view) : [...new Set(assertionLines(entries, view))];
  return [...limitLines(assertions, view, most), ...printedText(flatten(entries).filter(isShown), view, most)];
}
