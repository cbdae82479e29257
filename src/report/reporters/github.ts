import path from 'node:path';
import type { ReporterContext, Summary } from '../../model/event.js';
import type { Entry, Place, TestResult } from '../../model/result.js';
import { type FailedEntry, failureOf, failedEntries } from '../entries.js';
import { failedEntryLines } from '../format/entry-text.js';
import { earlierTriesText } from '../format/failed-node-text.js';
import { type ReportView, viewOf } from '../format/view.js';
import { PLAIN } from '../style.js';
import { lateName, originText, stopReason } from '../format/summary-text.js';
import { linesOf, textOf, visible } from '../text.js';
import type { FailedNode, ResultTree } from '../../model/result-tree.js';
import { appendJobSummary } from './job-summary.js';
import type { TreeReporter } from '../reporter.js';

interface Annotation {
  level: 'error' | 'warning';
  title: string;
  place?: Place | undefined;
  lines: string[];
}

function percentEncoded(text: string, special: RegExp): string {
  return text.replace(special, (character) => encodeURIComponent(character));
}

// GitHub finds a file from the top of the repository, which in a monorepo is above the project's root.
function repositoryPath(file: string, root: string): string {
  return path.relative(process.env.GITHUB_WORKSPACE || root, path.resolve(root, file)).replaceAll(path.sep, '/');
}

function commandFor({ level, title, place, lines }: Annotation, root: string): string {
  const where = place?.file ? { file: repositoryPath(place.file, root), line: place.line, col: place.column } : {};
  const properties = Object.entries({ ...where, title }).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${percentEncoded(visible(String(value)), /[%:,]/g)}`,
  );
  return `::${level} ${properties.join(',')}::${percentEncoded(lines.join('\n'), /[%\r\n]/g)}`;
}

function placeOf(failed: FailedEntry | undefined, node: FailedNode['node']): Place | undefined {
  return (failed && failureOf(failed.entry).place) ?? node?.writtenAt ?? (node && { file: node.file, line: node.line });
}

function failureAnnotations({ node, entries, late }: FailedNode, view: ReportView): Annotation[] {
  const origin = node?.origin ? ['', originText(node)] : [];
  const annotate = (all: Entry[], title: string): Annotation[] =>
    failedEntries(all)
      .slice(0, view.limits.failures)
      .map((failed) => ({
        level: 'error',
        title,
        place: placeOf(failed, node),
        lines: [...failedEntryLines(failed, view), ...origin],
      }));
  const title = node?.fullName ?? lateName(node);
  const all = [...annotate(entries, title), ...annotate(late, lateName(node))];
  return all.length > 0 ? all : [{ level: 'error', title, place: placeOf(undefined, node), lines: ['failed'] }];
}

function flakyAnnotation(test: TestResult, view: ReportView): Annotation {
  const { fullName, retries = [] } = test;
  const lines = [`Passed on try ${retries.length + 1}.`, ...earlierTriesText(retries, view)];
  return {
    level: 'warning',
    title: `${fullName} is flaky`,
    place: placeOf(failedEntries(retries.flat())[0], test),
    lines,
  };
}

// GitHub keeps the first ten errors of a step, so each failed test gets one before any test gets a second.
function annotationsOf(results: ResultTree, summary: Summary, view: ReportView): Annotation[] {
  const stopped = stopReason(summary);
  const stops = stopped === undefined ? [] : [stopped];
  const failures = results.failures().map((failure) => failureAnnotations(failure, view));
  return [
    ...failures.map(([first]) => first!),
    ...stops.map((reason): Annotation => ({ level: 'error', title: 'The run stopped early', lines: linesOf(reason) })),
    ...failures.flatMap((all) => all.slice(1)),
    ...results.flakyTests().map((test) => flakyAnnotation(test, view)),
    ...results.warnings.map(({ message, place }): Annotation => {
      return { level: 'warning', title: 'testsfor', place, lines: linesOf(message) };
    }),
  ];
}

/** Workflow commands that GitHub Actions shows at the failing lines, and a job summary. */
export function github({ write, verbose }: ReporterContext): TreeReporter {
  // Read now, because tests may change the environment.
  const summaryFile = process.env.GITHUB_STEP_SUMMARY;
  return {
    onEvent(event, results) {
      if (event.type !== 'run:end') return;
      const view = viewOf(PLAIN, verbose);
      const annotations = annotationsOf(results, event.summary, view);
      const problem = summaryFile && appendJobSummary(summaryFile, results, view);
      if (problem) annotations.push({ level: 'warning', title: 'testsfor', lines: linesOf(problem) });
      write(textOf(annotations.map((annotation) => commandFor(annotation, results.run?.root ?? '.'))));
    },
  };
}
