import type { Counts, RunEvent, Summary } from './event.js';
import { isFailing, type Status, type SuiteResult, type TestResult } from './result.js';

type Column = 'passed' | 'failed' | 'skipped';

const COLUMNS: Record<Status, Column> = { passed: 'passed', failed: 'failed', skipped: 'skipped', todo: 'skipped' };

/** The one place where a verdict is counted from events. */
export class Tally {
  readonly counts: Counts = { classes: 0, methods: 0, assertions: 0, passed: 0, failed: 0, skipped: 0, flaky: 0 };
  readonly #counted = new Map<string, Column>();
  /** The tests that passed and are not in `#counted` yet: entering them takes time, and only a failure needs it. */
  readonly #passed: string[] = [];
  readonly #open: { tests: number; blocked: boolean }[] = [];
  #planned = 0;

  add(event: RunEvent): void {
    if (event.type === 'run:start') this.#planned = event.run.tests;
    else if (event.type === 'suite:start') this.#open.push({ tests: 0, blocked: false });
    else if (event.type === 'test:end') this.#addTest(event.result);
    else if (event.type === 'suite:end') this.#addSuite(event.result);
    else if (event.type === 'late') this.#count(event.owner?.id ?? '', 'failed');
  }

  /** A run that was `stopped` early never passes. */
  summary(duration: number, stopped?: string): Summary {
    const notRun = Math.max(0, this.#planned - this.counts.methods);
    const passed = this.counts.failed === 0 && notRun === 0 && stopped === undefined;
    return { passed, counts: { ...this.counts }, notRun, duration, ...(stopped !== undefined && { stopped }) };
  }

  #addTest(result: TestResult): void {
    this.counts.methods++;
    this.counts.assertions += result.assertions;
    if (result.status === 'passed' && result.retries) this.counts.flaky++;
    if (result.status === 'passed' && this.counts.failed === 0) {
      this.#passed.push(result.id);
      this.counts.passed++;
    } else this.#count(result.id, COLUMNS[result.status]);
    for (const suite of this.#open) {
      suite.tests++;
      if (result.blocked) suite.blocked = true;
    }
  }

  // A suite's own failure or skip counts as one test, unless tests already stand for it.
  #addSuite(result: SuiteResult): void {
    const suite = this.#open.pop();
    if (this.#open.length === 0 && result.kind !== 'file') this.counts.classes++;
    this.counts.assertions += result.assertions;
    const unexplained = result.status === 'failed' && this.counts.failed === 0;
    if (unexplained || (result.entries.some(isFailing) && !suite?.blocked)) this.#count(result.id, 'failed');
    else if (result.status === 'skipped' && suite?.tests === 0) this.#count(result.id, 'skipped');
    else return;
    for (const outer of this.#open) outer.tests++;
  }

  // A late failure moves its test to `failed`, even when it overtakes that test's result.
  #count(id: string, column: Column): void {
    if (column === 'failed') for (const passed of this.#passed.splice(0)) this.#counted.set(passed, 'passed');
    const before = this.#counted.get(id);
    if (before === 'failed') return;
    if (before) this.counts[before]--;
    this.counts[column]++;
    this.#counted.set(id, column);
  }
}
