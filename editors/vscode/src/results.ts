import * as vscode from 'vscode';
import { addCoverage } from './coverage.js';
import type { Entry, NdjsonEvent, NodeInfo, SuiteInfo, SuiteResult, Summary, TestResult } from './events.js';
import { fileNode, nodeOf } from './listing.js';
import { messagesOf, messageText, printedText, type Message } from './messages.js';
import type { ProjectItems } from './project-items.js';

/** A loop of failing assertions would otherwise fill the editor with messages. */
const MOST_MESSAGES = 20;

// VS Code redraws a row each time its state or its total duration changes, and each redraw of one row is slower than
// the last. With a change for every test, the project's row made a run of 20,000 tests take many minutes. So a quick
// test is never shown as running, and in a large run it has no duration.
const QUICK_MS = 100;
const LARGE_RUN = 500;

const endedLine = (text: string): string => (text === '' || text.endsWith('\n') ? text : `${text}\n`);

/** Shows the events of one testsfor run in a VS Code test run. */
export class Results {
  /** The suites that have started and not ended, outermost first. */
  readonly #open: vscode.TestItem[] = [];
  /** A late failure can arrive before its test's result, which must then not show a pass. */
  readonly #failedLate = new Set<string>();
  /** The timers that mark tests as running, by id. */
  readonly #starting = new Map<string, NodeJS.Timeout>();
  #tests = 0;

  constructor(
    private readonly run: vscode.TestRun,
    private readonly items: ProjectItems,
  ) {}

  add(event: NdjsonEvent): void {
    if (event.type === 'run:start') this.#tests = event.run.tests;
    else if (event.type === 'run:plan') this.#tests = event.tests;
    else if (event.type === 'suite:start') this.#open.push(this.#suiteItem(event.suite));
    else if (event.type === 'suite:end') this.#endSuite(event.result);
    else if (event.type === 'test:start') this.#startTest(event.test);
    else if (event.type === 'test:end') this.#endTest(event.result);
    else if (event.type === 'late') this.#failLate(event.owner, event.entry);
    else if (event.type === 'output') this.print(event.text);
    else if (event.type === 'warning')
      this.print(`Warning: ${messageText({ ...event, text: event.message, stack: [] })}\n`);
    else if (event.type === 'coverage') this.#addCoverage(event.table);
    else if (event.type === 'run:end') this.#end(event.summary);
  }

  print(text: string, item?: vscode.TestItem): void {
    if (text) this.run.appendOutput(text.replace(/\r?\n/g, '\r\n'), undefined, item);
  }

  /** Shows a failure that belongs to no test. */
  failProject(text: string): void {
    this.#fail(this.items.root, 'testsfor', [{ text, stack: [] }], 'errored');
  }

  /** Call it before the VS Code run ends. */
  dispose(): void {
    for (const timer of this.#starting.values()) clearTimeout(timer);
  }

  // A type check or a coverage threshold is reported as a suite with no file.
  #suiteItem(suite: SuiteInfo): vscode.TestItem {
    if (!suite.file) return this.items.root;
    const node = suite.kind === 'file' ? fileNode(suite.file) : nodeOf(suite);
    return this.items.ensure(node, suite.file, this.#open.at(-1));
  }

  #startTest({ id }: NodeInfo): void {
    const item = this.items.get(id);
    if (item)
      this.#starting.set(
        id,
        setTimeout(() => this.run.started(item), QUICK_MS),
      );
  }

  #endTest(result: TestResult): void {
    const { id, fullName, status, entries, reason, retries = [] } = result;
    clearTimeout(this.#starting.get(id));
    this.#starting.delete(id);
    const duration = this.#tests > LARGE_RUN && result.duration < QUICK_MS ? undefined : result.duration;
    const item = this.items.ensure(nodeOf(result), result.file, this.#open.at(-1));
    const tries = retries.flatMap((earlier, index) => messagesOf(earlier, [`Try ${index + 1} of ${fullName} failed`]));
    const remarks = [...tries.map(messageText), ...(reason ? [`${fullName} (${status}): ${reason}`] : [])];
    this.print([printedText(entries), ...remarks].map(endedLine).join(''), item);
    if (result.blocked) {
      this.run.errored(item, new vscode.TestMessage(`It did not run, because of the failure in ${result.suite}.`));
    } else if (status === 'failed') this.#fail(item, fullName, messagesOf(entries), 'failed', duration);
    else if (this.#failedLate.has(id)) this.run.failed(item, [], duration);
    else if (status === 'passed') this.run.passed(item, duration);
    else this.run.skipped(item);
  }

  #endSuite({ fullName, entries, status }: SuiteResult): void {
    const item = this.#open.pop() ?? this.items.root;
    const messages = messagesOf(entries);
    this.print(endedLine(printedText(entries)), item);
    if (messages.length > 0) this.#fail(item, fullName, messages, 'errored');
    else if (status === 'skipped' && item.children.size === 0) this.run.skipped(item);
  }

  #failLate(owner: NodeInfo | undefined, entry: Entry): void {
    const item = owner && (this.items.get(owner.id) ?? this.items.get(owner.file));
    if (owner) this.#failedLate.add(owner.id);
    const messages = messagesOf([entry], [owner ? 'After it had ended' : 'Outside any test']);
    this.#fail(item ?? this.items.root, owner?.fullName ?? 'testsfor', messages, 'failed');
  }

  // A message with a diff shows only its first line, so the whole text goes to the test's output as well.
  #fail(item: vscode.TestItem, name: string, all: Message[], state: 'failed' | 'errored', duration?: number): void {
    const messages = all.slice(0, MOST_MESSAGES);
    const more = all.length > messages.length ? [`… and ${all.length - messages.length} more failures`] : [];
    this.print(`FAIL ${name}\n${[...messages.map(messageText), ...more].join('\n').replace(/^/gm, '  ')}\n`, item);
    this.run[state](
      item,
      messages.map((message) => this.#testMessage(message)),
      duration,
    );
  }

  #testMessage({ text, place, diff, stack }: Message): vscode.TestMessage {
    const message = diff ? vscode.TestMessage.diff(text, diff.expected, diff.actual) : new vscode.TestMessage(text);
    if (place?.file) message.location = this.items.locationOf(place);
    if (stack.length > 1) {
      message.stackTrace = stack.map((frame) => {
        const { uri, range } = this.items.locationOf(frame);
        return new vscode.TestMessageStackFrame(frame.name ?? '(anonymous)', uri, range.start);
      });
    }
    return message;
  }

  #addCoverage(table: readonly string[]): void {
    if (table.length === 0) return;
    try {
      addCoverage(this.run, this.items);
    } catch (error) {
      this.failProject(`Cannot read the coverage report: ${(error as Error).message}`);
    }
  }

  #end({ counts: { passed, failed, skipped }, stopped }: Summary): void {
    if (stopped !== undefined) {
      const text = `The run stopped early: ${stopped}`;
      if (failed > 0 || this.run.token.isCancellationRequested) this.print(`${text}\n`);
      else this.failProject(text);
    }
    this.print(`${this.items.root.label}: ${passed} passed, ${failed} failed, ${skipped} skipped\n`);
  }
}
