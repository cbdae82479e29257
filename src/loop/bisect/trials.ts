import { relativeToRoot } from '../../load/root.js';
import { UsageError } from '../../model/errors.js';
import type { Summary } from '../../model/event.js';
import type { NodeInfo } from '../../model/result.js';
import { ChildRun } from '../child-run.js';
import type { Call } from '../../options/settings.js';
import type { News, Trial } from '../protocol.js';

/** A test, a suite or a file that failed. */
export interface Victim {
  node: NodeInfo;
  message: string;
  /** How many tests had ended by then. */
  after: number;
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

  add(news: News): void {
    if (news.type === 'files') this.files = news.files.map(relativeToRoot);
    else if (news.type === 'verdict') this.summary = news.summary;
    else if (news.type === 'failed') this.#blame(news.node, news.message);
    else if (news.type === 'started') this.#running = news.node;
    else if (news.type === 'suiteEnded') this.ids.add(news.node.id).add(news.node.file);
    else if (news.type === 'ended') {
      this.ids.add(news.node.id);
      this.ended.push(news.node);
      this.#running = undefined;
      if (!this.files.includes(news.node.file)) this.files.push(news.node.file);
    }
  }

  addCrash(how: string): void {
    this.#blame(this.#running, `the process ${how}`);
  }

  #blame(node: NodeInfo | undefined, message: string): void {
    const isTests = node && (node.id !== node.file || this.files.includes(node.file));
    if (!isTests) this.trouble ??= node ? `${node.fullName}: ${message}` : message;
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

  async run({ flags, defaults }: Call, trial?: Trial): Promise<Observations> {
    const child = (this.#running = this.#spare ?? new ChildRun(this.env, 'hidden'));
    this.#spare = new ChildRun(this.env, 'hidden');
    this.count++;
    const observed = new Observations();
    const order = { flags, defaults: defaults as object, task: { kind: 'bisect', trial } } as const;
    const { status, crash } = await child.run(order, (news) => observed.add(news));
    if (this.#interruption) throw this.#interruption;
    if (status === 2 && !observed.summary) throw new UsageError(child.stderr.replace(/^testsfor: /m, '').trimEnd());
    if (!observed.summary) observed.addCrash(crash ?? `exited with status ${status}`);
    return observed;
  }

  interrupt(status: number): void {
    this.#interruption = new Interrupted(status);
    void this.#running?.stop();
  }

  async close(): Promise<void> {
    await Promise.all([this.#spare?.kill(), this.#running?.kill()]);
  }
}
