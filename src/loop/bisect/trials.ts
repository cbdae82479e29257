import { relativeToRoot } from '../../load/root.js';
import { UsageError } from '../../model/errors.js';
import type { Summary } from '../../model/event.js';
import { isFailing, type Entry, type NodeInfo } from '../../model/result.js';
import { failedEntries, headlineOf } from '../../report/entries.js';
import { ChildRun } from '../child-run.js';
import type { Call } from '../../options/settings.js';
import type { LoopMessage, Trial } from '../messages.js';

/** A test, a suite or a file that failed. */
export interface Victim {
  node: NodeInfo;
  message: string;
  /** How many tests had ended by then. */
  after: number;
}

function firstFailureIn(entries: Entry[]): string {
  const [first] = failedEntries(entries);
  return first ? headlineOf(first) : '';
}

/** What happened in one run. */
export class Observations {
  files: string[] = [];
  readonly ended: NodeInfo[] = [];
  /** The ids of the tests and suites that ended, and of the files. */
  readonly ids = new Set<string>();
  readonly victims = new Map<string, Victim>();
  /** Why the run failed, where no test or test file is to blame. */
  trouble: string | undefined;
  summary: Summary | undefined;
  #running: NodeInfo | undefined;

  add(message: LoopMessage): void {
    if (message.type === 'files') this.files = message.files.map(relativeToRoot);
    else if (message.type === 'run:end') this.summary = message.summary;
    else if (message.type === 'late') this.#blame(message.owner, firstFailureIn([message.entry]));
    else if (message.type === 'test:start') this.#running = message.test;
    else if (message.type === 'test:end' || message.type === 'suite:end') {
      const { result } = message;
      const failedItself = result.status === 'failed' && !('blocked' in result) && result.entries.some(isFailing);
      if (failedItself) this.#blame(result, firstFailureIn(result.entries));
      this.ids.add(result.id).add(result.file);
      if (message.type === 'suite:end') return;
      this.ended.push(result);
      this.#running = undefined;
      if (!this.files.includes(result.file)) this.files.push(result.file);
    }
  }

  addCrash(how: string): void {
    this.#blame(this.#running, `the process ${how}`);
  }

  #blame(node: NodeInfo | undefined, message: string): void {
    const isVictim = node && (node.id !== node.file || this.files.includes(node.file));
    if (!isVictim) this.trouble ??= node ? `${node.fullName}: ${message}` : message;
    else if (!this.victims.has(node.id)) this.victims.set(node.id, { node, message, after: this.ended.length });
  }
}

/** Thrown out of a bisection that a signal has ended. */
export class Interrupted extends Error {
  constructor(readonly status: number) {
    super();
  }
}

/** Makes the runs of a bisection, each in a fresh process that has warmed up during the one before. */
export class Trials {
  count = 0;
  #spare: ChildRun | undefined;
  #running: ChildRun | undefined;
  #interruption: Interrupted | undefined;

  constructor(private readonly env: NodeJS.ProcessEnv) {}

  async run(call: Call, trial?: Trial): Promise<Observations> {
    const child = (this.#running = this.#spare ?? new ChildRun(this.env, 'hidden'));
    this.#spare = new ChildRun(this.env, 'hidden');
    this.count++;
    const observed = new Observations();
    const exit = await child.run(call, { kind: 'bisect', trial }, (message) => observed.add(message));
    if (this.#interruption) throw this.#interruption;
    if (exit.status === 2 && !observed.summary) throw new UsageError(exit.stderr.replace(/^testsfor: /m, '').trimEnd());
    if (!observed.summary) observed.addCrash(exit.description);
    return observed;
  }

  interrupt(status: number): void {
    this.#interruption = new Interrupted(status);
    void this.#running?.stop('interrupted');
  }

  async close(): Promise<void> {
    await Promise.all([this.#spare?.kill(), this.#running?.kill()]);
  }
}
