import type { Counts, RunEvent } from '../model/event.js';
import type { Status } from '../model/result.js';

/** How one test ended. */
export interface MethodReport {
  name: string;
  /** The name as a target spells it, with its class and any instance or block. */
  fullName: string;
  status: Status;
  /** Why it was skipped, or is a todo. */
  reason?: string;
  /** Milliseconds. */
  duration: number;
  tags: readonly string[];
}

/** How a class or a top-level block ended, or a file that did not load. */
export interface ClassReport {
  name: string;
  /** From the project's root, with forward slashes. */
  file: string;
  status: Status;
  /** Milliseconds. */
  duration: number;
  /** Its tests, those of each instance and inner block included. */
  methods: MethodReport[];
}

/** What `runTests` resolves to. */
export interface Report {
  /** Whether the exit status is 0. */
  passed: boolean;
  counts: Counts;
  classes: ClassReport[];
}

/** Builds the report that a runner script gets from the events of its run. */
export class ReportBuilder {
  #counts: Counts = { classes: 0, methods: 0, assertions: 0, passed: 0, failed: 0, skipped: 0, flaky: 0 };
  #classes: ClassReport[] = [];
  /** For each id, the parts of the report that its late failure fails. */
  readonly #parts = new Map<string, { status: Status }[]>();
  readonly #late: string[] = [];
  #depth = 0;

  readonly add = (event: RunEvent): void => {
    if (event.type === 'run:start') this.#classes = [];
    if (event.type === 'suite:start' && this.#depth++ === 0) {
      this.#classes.push({
        name: event.suite.name,
        file: event.suite.file,
        status: 'passed',
        duration: 0,
        methods: [],
      });
    }
    const current = this.#classes.at(-1)!;
    if (event.type === 'test:end') {
      const { id, name, fullName, status, reason, duration, tags } = event.result;
      current.methods.push({ name, fullName, status, duration, tags, ...(reason !== undefined && { reason }) });
      this.#parts.set(id, [current, current.methods.at(-1)!]);
    } else if (event.type === 'suite:end') {
      const { id, status, duration } = event.result;
      this.#parts.set(id, [current]);
      if (--this.#depth === 0) Object.assign(current, { status, duration });
    } else if (event.type === 'late' && event.owner) this.#late.push(event.owner.id);
    else if (event.type === 'run:end') {
      for (const id of this.#late.splice(0)) for (const part of this.#parts.get(id) ?? []) part.status = 'failed';
      this.#counts = event.summary.counts;
    }
  };

  report(status: number): Report {
    return { passed: status === 0, counts: this.#counts, classes: this.#classes };
  }
}
