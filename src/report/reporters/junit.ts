import type { ReporterContext } from '../../model/event.js';
import type { Entry, TextEntry } from '../../model/result.js';
import { type ReportCase, type CaseGroup, caseGroups } from '../cases.js';
import { allEntriesOf, failedEntries, flatten, headlineOf, isText, joinPrinted } from '../entries.js';
import { failedText } from '../format/entry-text.js';
import { paragraphs } from '../format/failure-text.js';
import { failedNodeText } from '../format/failed-node-text.js';
import { limitLine, limitLines, type ReportView, viewOf } from '../format/view.js';
import { attributes, markupText } from './markup.js';
import { PLAIN } from '../style.js';
import { remarkOf } from '../format/summary-text.js';
import { indented, linesOf, textOf } from '../text.js';
import { suitesIn } from '../../model/result-node.js';
import type { ResultTree } from '../../model/result-tree.js';
import { atEndOfRun, type TreeReporter } from '../reporter.js';
import { rerunCommand } from '../shell.js';

const MOST_PRINTED_LINES = 1000;

type Attributes = Parameters<typeof attributes>[0];

function leaf(tag: string, values: Attributes, lines: readonly string[] = []): string {
  return `<${tag}${attributes(values)}${lines.length === 0 ? '/>' : `>${markupText(lines)}</${tag}>`}`;
}

function parent(tag: string, values: Attributes, children: readonly string[]): string[] {
  return children.length === 0
    ? [leaf(tag, values)]
    : [`<${tag}${attributes(values)}>`, ...indented(children), `</${tag}>`];
}

function seconds(milliseconds: number): string {
  return (milliseconds / 1000).toFixed(3);
}

function problemOf(
  entries: readonly Entry[],
  view: ReportView,
): { tag: 'failure' | 'error'; message: string; type: string } {
  const [failed] = failedEntries(entries);
  const type = failed?.entry.kind ?? 'error';
  const message = failed ? limitLine(headlineOf(failed), view) : 'failed';
  return { tag: type === 'assertion' || failed?.phase === undefined ? 'failure' : 'error', message, type };
}

function failingEntries({ failure, entries }: ReportCase): Entry[] {
  return failure ? allEntriesOf(failure) : entries;
}

class JUnitWriter {
  /** The class and name of every case, so that a numbered name is never one of them. */
  readonly #names = new Set<string>();
  readonly #uses = new Map<string, number>();

  constructor(
    private readonly results: ResultTree,
    private readonly view: ReportView,
  ) {}

  lines(): string[] {
    const { output, summary } = this.results;
    const groups = caseGroups(this.results);
    for (const { suite, name } of groups.flatMap(({ cases }) => cases)) this.#names.add(attributes({ suite, name }));
    // Only a suite can hold text, so the first one takes what was printed outside any.
    const suites = groups.flatMap((group, index) => this.#suite(group, index === 0 ? output : []));
    const { skipped: _, ...totals } = this.#totals(groups.flatMap(({ cases }) => cases));
    const all = parent('testsuites', { name: 'testsfor', ...totals, time: seconds(summary!.duration) }, suites);
    return ['<?xml version="1.0" encoding="UTF-8"?>', ...all];
  }

  #totals(cases: readonly ReportCase[]): Attributes {
    const tags = cases.map((item) => item.status === 'failed' && problemOf(failingEntries(item), this.view).tag);
    return {
      tests: cases.length,
      failures: tags.filter((tag) => tag === 'failure').length,
      errors: tags.filter((tag) => tag === 'error').length,
      skipped: cases.filter(({ status }) => status === 'skipped' || status === 'todo').length,
    };
  }

  #suite({ root, cases }: CaseGroup, output: readonly Entry[]): string[] {
    const { fullName = cases[0]?.suite, duration = 0, file } = root?.result ?? {};
    const seed = this.results.run?.seed;
    const hooks = root ? suitesIn([root]).flatMap(({ entries }) => entries) : [];
    return parent(
      'testsuite',
      { name: fullName, ...this.#totals(cases), time: seconds(duration), file: file || undefined },
      [
        ...(seed === undefined ? [] : parent('properties', {}, [leaf('property', { name: 'seed', value: seed })])),
        ...cases.flatMap((item) => this.#case(item)),
        ...this.#printed([...output, ...hooks]),
      ],
    );
  }

  #case(item: ReportCase): string[] {
    const { suite, node, duration, entries, status } = item;
    const values = { name: this.#uniqueName(item), classname: suite, file: node?.file || undefined };
    const remark = status === 'passed' && remarkOf(item);
    const remarks: Entry[] = remark ? [{ kind: 'diag', text: remark }] : [];
    const children = [...this.#verdict(item), ...this.#printed([...entries, ...remarks])];
    return parent('testcase', { ...values, time: seconds(duration) }, children);
  }

  // GitLab keeps only the first of the cases that share a class and a name, which could hide a failure.
  #uniqueName({ suite, name }: ReportCase): string {
    const key = attributes({ suite, name });
    let count = this.#uses.get(key) ?? 1;
    const numbered = () => `${name} (${count})`;
    if (this.#uses.has(key)) {
      do count++;
      while (this.#names.has(attributes({ suite, name: numbered() })));
    }
    this.#uses.set(key, count);
    return count === 1 ? name : numbered();
  }

  #verdict(item: ReportCase): string[] {
    const { status, reason, failure, retries = [] } = item;
    if (status === 'skipped') return [leaf('skipped', { message: reason })];
    if (status === 'todo') return [leaf('skipped', { message: reason ? `todo: ${reason}` : 'todo' })];
    if (status === 'passed') return retries.flatMap((entries) => this.#earlierTry(entries));
    const { tag, ...values } = problemOf(failingEntries(item), this.view);
    const command = rerunCommand(this.results.run, item.node);
    const text = [failure ? failedNodeText(failure, this.view) : [], command ? [`To run again: ${command}`] : []];
    return [leaf(tag, values, paragraphs(text))];
  }

  // Maven Surefire's element for a failure that passed on a retry.
  #earlierTry(entries: readonly Entry[]): string[] {
    const { message, type } = problemOf(entries, this.view);
    return parent('flakyFailure', { message, type }, [leaf('stackTrace', {}, failedText(entries, this.view))]);
  }

  #printed(entries: readonly Entry[]): string[] {
    const texts = flatten(entries).filter(isText);
    const most = Math.max(MOST_PRINTED_LINES, this.view.limits.lines);
    return ['system-out', 'system-err'].flatMap((tag) => {
      const kept = texts.filter(({ kind }) => (kind === 'stderr') === (tag === 'system-err'));
      const lines = (joinPrinted(kept) as TextEntry[]).flatMap(({ text }) => linesOf(text));
      return lines.length === 0 ? [] : leaf(tag, {}, limitLines(lines, this.view, most));
    });
  }
}

/** JUnit XML: a `testsuite` for each class, with no nesting, which every reader understands. */
export function junit({ write, verbose }: ReporterContext): TreeReporter {
  return atEndOfRun((results) => write(textOf(new JUnitWriter(results, viewOf(PLAIN, verbose)).lines())));
}
