import type { ChildProcess, StdioOptions } from 'node:child_process';
import path from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { clearTimeout, Promise, setImmediate, setTimeout } from '../../model/originals.js';
import { nodeFlags } from '../supervisor/node-flags.js';
import { encode, ORDERS_FD, receive, REPORTS_FD, type Briefing, type Message, type Order } from './messages.js';

// Taken now, since test files that mock it load in this process too.
const { spawn } = require('node:child_process') as typeof import('node:child_process');

const SCRIPT = path.join(__dirname, '..', 'bin', 'worker.js');
const LONGEST_TAIL = 16_000;
/** A test's own child may hold a dead worker's pipes open. */
const LAST_WORDS = 200;

/** How a worker process ended. */
export interface Exit {
  /** As in "the worker was killed by SIGKILL"; absent for status 0. */
  how: string | undefined;
  /** The end of what it wrote to its standard error, behind the back of `process.stderr`. */
  stderr: string;
}

export interface WorkerListener {
  onMessage(message: Message): void;
  onStderr(text: string): void;
}

/** The parent's end of one worker. */
export class WorkerProcess {
  /** Settles once it has ended, and all that it sent has been heard. */
  readonly exited: Promise<Exit>;
  readonly #child: ChildProcess;
  #stderr = '';

  constructor(briefing: Briefing, cwd: string, env: NodeJS.ProcessEnv, listener: WorkerListener) {
    const stdio: StdioOptions = ['inherit', 'inherit', 'pipe', 'pipe', 'pipe'];
    const child = (this.#child = spawn(process.execPath, [...nodeFlags(), SCRIPT], { cwd, env, stdio }));
    this.exited = this.#watch();
    // It could not start, and its 'error' says why.
    if (child.pid === undefined) return;
    for (const stream of child.stdio) stream?.on('error', () => {});
    receive(child.stdio[REPORTS_FD] as Readable, listener.onMessage);
    child.stderr!.setEncoding('utf8').on('data', (text: string) => {
      this.#stderr = (this.#stderr + text).slice(-LONGEST_TAIL);
      listener.onStderr(text);
    });
    this.send({ type: 'start', briefing });
  }

  send(order: Order): void {
    (this.#child.stdio?.[ORDERS_FD] as Writable | undefined)?.write(encode(order));
  }

  kill(): void {
    this.#child.kill('SIGKILL');
  }

  #watch(): Promise<Exit> {
    const child = this.#child;
    return new Promise((resolve) => {
      let how: string | undefined;
      let timer: NodeJS.Timeout | undefined;
      const end = (): void => {
        clearTimeout(timer);
        for (const stream of child.stdio ?? []) stream?.destroy();
        resolve({ how, stderr: this.#stderr });
      };
      child.on('close', end).on('error', ({ message }) => {
        how = `could not start (${message})`;
        end();
      });
      child.on('exit', (status, signal) => {
        how = signal ? `was killed by ${signal}` : status === 0 ? undefined : `exited with status ${status}`;
        // Timers come before input, so the pipes get one more turn in case this process was busy.
        timer = setTimeout(() => setImmediate(end), LAST_WORDS);
      });
    });
  }
}
