import type { EventOf, ReporterContext, RunEvent, RunInfo, Summary } from '../../model/event.js';
import type { Outcome, TestResult } from '../../model/result.js';
import { isText } from '../entries.js';
import { failedText } from '../format/entry-text.js';
import { viewOf } from '../format/view.js';
import { PLAIN } from '../style.js';
import { lateName, originText, runFacts, statisticsLines, stopReason } from '../format/summary-text.js';
import { bailOutLine, type TestPoint, TAP_DATA_VERSION, TAP_HEADER, TapLevel } from '../tap/write.js';
import { indented, placeText, textOf } from '../text.js';
import {
  isSuiteNode,
  type ResultNode,
  type SuiteNode,
  suiteWithoutPasses,
  testWithoutPasses,
} from '../../model/result-node.js';
import type { ResultTree } from '../../model/result-tree.js';
import type { TreeReporter } from '../reporter.js';

/** Nested TAP. A class is written when it has ended, because its startup's entries arrive only then. */
class TapReporter implements TreeReporter {
  readonly wantsPassing = true;
  readonly #top: TapLevel;
  #run: RunInfo | undefined;

  constructor(private readonly context: ReporterContext) {
    this.#top = new TapLevel(context.write);
  }

  onEvent(event: RunEvent, { justEnded, lateEvents, run }: ResultTree): void {
    if (justEnded) this.#node(justEnded, this.#top);
    if (event.type === 'run:start') this.#start(event.run);
    else if (event.type === 'run:end') this.#end(event.summary, lateEvents, run);
    else if (event.type === 'output' || event.type === 'warning') {
      const where = event.type === 'warning' && event.place ? ` (${placeText(event.place)})` : '';
      this.#top.comment(event.type === 'output' ? event.text : `Warning: ${event.message}${where}`);
      this.#data(this.#top, { event });
    }
  }

  #start(run: RunInfo): void {
    this.#run = run;
    this.context.write(TAP_HEADER);
    this.#data(this.#top, { version: TAP_DATA_VERSION, run });
    if (run.seed !== undefined) this.#top.comment(`Random order, seed ${run.seed}`);
  }

  #node(node: ResultNode, level: TapLevel): void {
    if (isSuiteNode(node)) this.#suite(node, level);
    else this.#test(node, level);
  }

  #suite({ result, children, timeline }: SuiteNode, outer: TapLevel): void {
    const { entries, entriesBefore } = result;
    if (children.length > 0 || entries.length > 0) {
      const level = outer.open(result.name, result.status === 'todo' ? (result.reason ?? '') : undefined);
      level.entries(entries.slice(0, entriesBefore));
      for (const child of children) this.#node(child, level);
      level.entries(entries.slice(entriesBefore));
      level.plan();
    }
    outer.point(this.#pointOf(result));
    if (this.#run?.shard) outer.data({ suite: suiteWithoutPasses(result), timeline });
  }

  #test(result: TestResult, outer: TapLevel): void {
    const { entries, status } = result;
    const isInlined = result.top && result.reason === undefined && !result.retries && !entries.every(isText);
    if (isInlined) outer.entries(entries);
    else if (entries.length > 0) {
      const level = outer.open(result.name, status === 'todo' ? (result.reason ?? '') : undefined);
      level.entries(entries);
      level.plan();
    }
    if (!isInlined) outer.point(this.#pointOf(result));
    if (this.#run?.shard) outer.data({ test: testWithoutPasses(result) });
    if (status === 'failed' && result.origin) outer.comment(`${result.fullName} is ${originText(result)}`);
    if (result.blocked) outer.comment(`${result.fullName} did not run, because its suite could not start`);
    if (result.retries) outer.comment(this.#retriesText(result));
  }

  #retriesText({ fullName, status, retries = [] }: TestResult): string {
    const view = viewOf(PLAIN, this.context.verbose);
    const tries = retries.flatMap((entries, index) => [`try ${index + 1}:`, ...indented(failedText(entries, view))]);
    const verdict = status === 'passed' ? `is flaky: it passed on try ${retries.length + 1}` : 'failed before, too';
    return textOf([`${fullName} ${verdict}`, ...tries.filter(Boolean)]);
  }

  #pointOf({ name, status, reason, duration }: Outcome & { name: string }): TestPoint {
    return {
      ok: status === 'passed' || status === 'skipped',
      name,
      skip: status === 'skipped' ? (reason ?? '') : undefined,
      todo: status === 'todo' ? (reason ?? '') : status === 'passed' ? reason : undefined,
      time: this.context.showTiming ? duration : undefined,
    };
  }

  #end(summary: Summary, lateEvents: readonly EventOf<'late'>[], run: RunInfo | undefined): void {
    // Its totals have grown if files loaded during the run.
    if (run !== this.#run) this.#data(this.#top, { run });
    for (const event of lateEvents) {
      this.#top.entry({ kind: 'subtest', passed: false, name: lateName(event.owner), entries: [event.entry] });
      this.#data(this.#top, { event });
    }
    const facts = runFacts(run, summary);
    if (this.context.statistics) facts.push(...statisticsLines(summary));
    for (const fact of facts) this.#top.comment(fact);
    this.#data(this.#top, { summary });
    const stopped = stopReason(summary);
    if (stopped === undefined) this.#top.plan(undefined, 'no tests to run');
    else this.context.write(bailOutLine(stopped));
  }

  #data(level: TapLevel, value: object): void {
    if (this.#run?.shard) level.data(value);
  }
}

export function tap(context: ReporterContext): TreeReporter {
  return new TapReporter(context);
}
