import path from 'node:path';
import type { Reporter, ReporterContext, Summary } from '../../model/event.js';
import type { Entry, Place, TestResult } from '../../model/result.js';
import { type Fault, failureOf, faultsOf } from '../entries.js';
import { faultLines } from '../words/entry-text.js';
import { earlierTriesText } from '../words/finding-text.js';
import { type Finding, Findings } from '../findings.js';
import { type View, viewOf } from '../words/view.js';
import { PLAIN } from '../style.js';
import { lateName, originText, stopReason } from '../words/summary-text.js';
import { linesOf, textOf, visible } from '../text.js';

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

function placeOf(fault: Fault | undefined, node: Finding['node']): Place | undefined {
  return (fault && failureOf(fault.entry).place) ?? node?.writtenAt ?? (node && { file: node.file, line: node.line });
}

function failureAnnotations({ node, entries, late }: Finding, view: View): Annotation[] {
  const origin = node?.origin ? ['', originText(node)] : [];
  const annotate = (failed: Entry[], title: string): Annotation[] =>
    faultsOf(failed)
      .slice(0, view.limits.failures)
      .map((fault) => ({
        level: 'error',
        title,
        place: placeOf(fault, node),
        lines: [...faultLines(fault, view), ...origin],
      }));
  const title = node?.fullName ?? lateName(node);
  const all = [...annotate(entries, title), ...annotate(late, lateName(node))];
  return all.length > 0 ? all : [{ level: 'error', title, place: placeOf(undefined, node), lines: ['failed'] }];
}

function flakyAnnotation(test: TestResult, view: View): Annotation {
  const { fullName, retries = [] } = test;
  const lines = [`Passed on try ${retries.length + 1}.`, ...earlierTriesText(retries, view)];
  return { level: 'warning', title: `${fullName} is flaky`, place: placeOf(faultsOf(retries.flat())[0], test), lines };
}

function annotationsOf(findings: Findings, summary: Summary, view: View): Annotation[] {
  const stopped = stopReason(summary);
  const stops = stopped === undefined ? [] : [stopped];
  return [
    ...findings.failures().flatMap((finding) => failureAnnotations(finding, view)),
    ...stops.map((reason): Annotation => ({ level: 'error', title: 'The run stopped early', lines: linesOf(reason) })),
    ...findings.flaky.map((test) => flakyAnnotation(test, view)),
    ...findings.warnings.map(({ message, place }): Annotation => {
      return { level: 'warning', title: 'testsfor', place, lines: linesOf(message) };
    }),
  ];
}

/** Workflow commands that GitHub Actions shows at the failing lines. */
export function github({ write, verbose }: ReporterContext): Reporter {
  const findings = new Findings();
  return {
    onEvent(event) {
      findings.add(event);
      if (event.type !== 'run:end') return;
      const annotations = annotationsOf(findings, event.summary, viewOf(PLAIN, verbose));
      write(textOf(annotations.map((annotation) => commandFor(annotation, findings.run?.root ?? '.'))));
    },
  };
}
