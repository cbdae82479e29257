import type { Reporter, ReporterContext } from '../../model/event.js';
import type { Entry, TextEntry } from '../../model/result.js';
import { type Case, type CaseGroup, caseGroups } from '../cases.js';
import { faultsOf, flatten, headlineOf, isText, joinPrinted } from '../entries.js';
import { failedText } from '../words/entry-text.js';
import { paragraphs } from '../words/failure-text.js';
import { findingText } from '../words/finding-text.js';
import { limitLine, limitLines, type View, viewOf } from '../words/view.js';
import { attributes, markupText } from './markup.js';
import { recorder, type RunRecord } from '../record.js';
import { PLAIN } from '../style.js';
import { remarkOf } from '../words/summary-text.js';
import { indented, linesOf, textOf } from '../text.js';
import { suitesOf } from '../tree.js';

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

function problemOf(entries: readonly Entry[], view: View): { tag: 'failure' | 'error'; message: string; type: string } {
  const [fault] = faultsOf(entries);
  const type = fault?.entry.kind ?? 'error';
  const message = fault ? limitLine(headlineOf(fault), view) : 'failed';
  return { tag: type === 'assertion' || fault?.phase === undefined ? 'failure' : 'error', message, type };
}

function entriesAtFault({ finding, entries }: Case): Entry[] {
  return finding ? [...finding.entries, ...finding.late] : entries;
}

class JUnitWriter {
  readonly #names = new Map<string, number>();

  constructor(
    private readonly record: RunRecord,
    private readonly view: View,
  ) {}

  lines(): string[] {
    const { output, summary } = this.record;
    const groups = caseGroups(this.record);
    // Only a suite can hold text, so the first one takes what was printed outside any.
    const suites = groups.flatMap((group, index) => this.#suite(group, index === 0 ? output : []));
    const { skipped: _, ...totals } = this.#totals(groups.flatMap(({ cases }) => cases));
    const root = parent('testsuites', { name: 'testsfor', ...totals, time: seconds(summary.duration) }, suites);
    return ['<?xml version="1.0" encoding="UTF-8"?>', ...root];
  }

  #totals(cases: readonly Case[]): Attributes {
    const tags = cases.map((item) => item.status === 'failed' && problemOf(entriesAtFault(item), this.view).tag);
    return {
      tests: cases.length,
      failures: tags.filter((tag) => tag === 'failure').length,
      errors: tags.filter((tag) => tag === 'error').length,
      skipped: cases.filter(({ status }) => status === 'skipped' || status === 'todo').length,
    };
  }

  #suite({ branch, cases }: CaseGroup, output: readonly Entry[]): string[] {
    const { fullName = cases[0]?.suite, duration = 0, file } = branch?.result ?? {};
    const seed = this.record.findings.run?.seed;
    const hooks = branch ? suitesOf(branch).flatMap(({ result }) => result.entries) : [];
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

  #case(item: Case): string[] {
    const { suite, node, duration, entries, status } = item;
    const values = { name: this.#uniqueName(item), classname: suite, file: node?.file || undefined };
    const remark = status === 'passed' && remarkOf(item);
    const remarks: Entry[] = remark ? [{ kind: 'diag', text: remark }] : [];
    const children = [...this.#verdict(item), ...this.#printed([...entries, ...remarks])];
    return parent('testcase', { ...values, time: seconds(duration) }, children);
  }

  // GitLab keeps only the first of the cases that share a class and a name, which could hide a failure.
  #uniqueName({ suite, name }: Case): string {
    const key = attributes({ suite, name });
    const count = (this.#names.get(key) ?? 0) + 1;
    this.#names.set(key, count);
    return count === 1 ? name : `${name} (${count})`;
  }

  #verdict(item: Case): string[] {
    const { status, reason, finding, retries = [] } = item;
    if (status === 'skipped') return [leaf('skipped', { message: reason })];
    if (status === 'todo') return [leaf('skipped', { message: reason ? `todo: ${reason}` : 'todo' })];
    if (status === 'passed') return retries.flatMap((entries) => this.#earlierTry(entries));
    const { tag, ...values } = problemOf(entriesAtFault(item), this.view);
    const command = this.record.findings.rerunCommand(item.node);
    const text = [finding ? findingText(finding, this.view) : [], command ? [`To run again: ${command}`] : []];
    return [leaf(tag, values, paragraphs(text))];
  }

  // Maven Surefire's element for a failure that a retry cured.
  #earlierTry(entries: readonly Entry[]): string[] {
    const { message, type } = problemOf(entries, this.view);
    return parent('flakyFailure', { message, type }, [leaf('stackTrace', {}, failedText(entries, this.view))]);
  }

  #printed(entries: readonly Entry[]): string[] {
    const texts = flatten(entries).filter(isText);
    const stream = (tag: string, kept: TextEntry[]) => {
      const lines = (joinPrinted(kept) as TextEntry[]).flatMap(({ text }) => linesOf(text));
      const most = Math.max(MOST_PRINTED_LINES, this.view.limits.lines);
      return lines.length === 0 ? [] : [leaf(tag, {}, limitLines(lines, this.view, most))];
    };
    return [
      ...stream(
        'system-out',
        texts.filter(({ kind }) => kind !== 'stderr'),
      ),
      ...stream(
        'system-err',
        texts.filter(({ kind }) => kind === 'stderr'),
      ),
    ];
  }
}

/** JUnit XML: a `testsuite` for each class, with no nesting, which every reader understands. */
export function junit({ write, verbose }: ReporterContext): Reporter {
  return recorder((record) => write(textOf(new JUnitWriter(record, viewOf(PLAIN, verbose)).lines())));
}
