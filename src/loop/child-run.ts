import { spawn, type ChildProcess } from 'node:child_process';
import path from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { serialize } from 'node:v8';
import { HAS_GROUPS, killGroup } from '../run/supervisor/process-group.js';
import type { Orderable } from '../model/plan.js';
import { nodeFlags } from '../run/supervisor/node-flags.js';
import { PIPES, type News, type Order } from './protocol.js';

const ENTRY = path.join(__dirname, '..', 'bin', 'loop.js');

/** How long a run that is told to stop may take over its clean-ups. */
const GRACE = 2000;

/** How a child ended: with a status, or else as `crash` says. */
export type Exit = { status: number; crash?: undefined } | { status?: undefined; crash: string };

/** A process for one run. It starts at once, and warms up until it is told what to run. */
export class ChildRun {
  readonly #child: ChildProcess;
  readonly #exit: Promise<Exit>;
  #hasEnded = false;
  /** What it wrote to standard error, when that is not shown. */
  stderr = '';

  constructor(env: NodeJS.ProcessEnv, output: 'shown' | 'hidden') {
    const streams = output === 'shown' ? (['inherit', 'inherit'] as const) : (['ignore', 'pipe'] as const);
    // A process group of its own lets us end whatever the tests started and left.
    const child = (this.#child = spawn(process.execPath, [...nodeFlags(), ENTRY], {
      env,
      stdio: ['ignore', ...streams, 'pipe', 'pipe', 'pipe'],
      detached: HAS_GROUPS,
    }));
    child.stderr?.on('data', (text) => (this.stderr = (this.stderr + text).slice(-4000)));
    for (const pipe of child.stdio ?? []) pipe?.on('error', () => {});
    this.#exit = new Promise((resolve) => {
      child.on('error', (error) => resolve({ crash: `could not start (${error.message})` }));
      child.on('exit', () => {
        this.kill();
        this.#hasEnded = true;
        // A daemon that a test started may hold a pipe open for ever.
        setTimeout(() => child.stdio.forEach((pipe) => pipe?.destroy()), 250).unref();
      });
      child.on('close', (status, signal) =>
        resolve(status === null ? { crash: `was ended by ${signal}` } : { status }),
      );
    });
  }

  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  run(order: Order, onNews: (news: News) => void): Promise<Exit> {
    const { order: compare, ...others } = order.defaults as { order?: (a: Orderable, b: Orderable) => number };
    const sent: Order = typeof compare === 'function' ? { ...order, defaults: others, asksOrder: true } : order;
    const [orders, input] = [
      this.#child.stdio?.[PIPES.orders] as Writable,
      this.#child.stdio?.[PIPES.news] as Readable,
    ];
    if (!input) return this.#exit;
    const send = (value: unknown): void => void orders.write(`${serialize(value).toString('base64')}\n`);
    createInterface({ input }).on('line', (line) => {
      const news = parsed(line);
      if (news?.type === 'compare') send(answerOf(() => compare!(...news.pair)));
      else if (news) onNews(news);
    });
    send(sent);
    return this.#exit;
  }

  /** Ends the run as a signal would, and by force if it does not heed that. */
  async stop(signal: 'SIGINT' | 'SIGTERM' = 'SIGINT'): Promise<void> {
    this.#child.kill(signal);
    const timer = setTimeout(() => this.kill(), GRACE);
    await this.#exit;
    clearTimeout(timer);
  }

  kill(): Promise<unknown> {
    if (!this.#hasEnded) killGroup(this.#child);
    return this.#exit;
  }
}

/** A crash may cut the last line short. */
function parsed(line: string): News | undefined {
  try {
    return JSON.parse(line) as News;
  } catch {
    return undefined;
  }
}

function answerOf(compare: () => number): number | Error {
  try {
    return Number(compare());
  } catch (error) {
    return new Error(error instanceof Error ? error.message : String(error));
  }
}
