import childProcess, { type ChildProcess, type IOType } from 'node:child_process';
import path from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { clearTimeout, Promise, setImmediate, setTimeout } from '../../model/originals.js';
import { encode, FDS, receive, type Cancel } from './channel.js';
import { nodeFlags } from './node-flags.js';
import { HAS_GROUPS, killGroup } from './process-group.js';

// Taken now, since test files that mock it load in this process too.
const { spawn } = childProcess;

const STDERR_KEPT = 16_000;
/** How long to read from a child that has exited. A process that a test started may hold its pipes open for ever. */
const READ_AFTER_EXIT = 200;
/** How long a child that is told to stop may take for its clean-ups. */
const GRACE = 2000;

const GARBLED = {
  status: null,
  description: `was ended, because something else wrote to its file descriptor ${FDS.messages}`,
};

export interface SupervisorOptions {
  /** The name of the child's script in `bin/`. */
  script: 'worker' | 'loop';
  cwd?: string;
  env: NodeJS.ProcessEnv;
  stdio: readonly [stdin: IOType, stdout: IOType, stderr: IOType];
  /** Gives it a process group, so that whatever its tests start ends with it. The terminal's Ctrl-C then misses it. */
  hasOwnGroup?: boolean;
  onStderr?(text: string): void;
}

/** How a child process ended. */
export interface ProcessExit {
  /** `null` if it was killed, or could not start. */
  status: number | null;
  /** Words that can follow a subject: "was killed by SIGKILL". */
  description: string;
  /** The end of its standard error, if that is piped. */
  stderr: string;
}

/** Starts a child process that runs tests, and is the parent's end of the channel to it. */
export class Supervisor<Command extends object, Message> {
  /** Resolves once the child has ended, and all its messages have been delivered. */
  readonly exited: Promise<ProcessExit>;
  hasExited = false;
  readonly #child: ChildProcess;
  #stderr = '';
  #isGarbled = false;

  constructor(private readonly options: SupervisorOptions) {
    const { script, cwd, env, stdio, hasOwnGroup = false, onStderr } = options;
    const args = [...nodeFlags(), path.join(__dirname, '..', 'bin', `${script}.js`)];
    const detached = hasOwnGroup && HAS_GROUPS;
    this.#child = spawn(process.execPath, args, { cwd, env, detached, stdio: [...stdio, 'pipe', 'pipe', 'pipe'] });
    this.exited = this.#waitForExit();
    // A child that could not start may have no pipes.
    for (const pipe of this.#child.stdio ?? []) pipe?.on('error', () => {});
    this.#child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      this.#stderr = (this.#stderr + text).slice(-STDERR_KEPT);
      onStderr?.(text);
    });
  }

  listen(onMessage: (message: Message) => void): void {
    const pipe = this.#child.stdio?.[FDS.messages];
    const onDamage = (): void => {
      this.#isGarbled = true;
      void this.kill();
    };
    if (pipe) receive(pipe as Readable, onMessage, onDamage);
  }

  send(command: Command | Cancel): void {
    (this.#child.stdio?.[FDS.commands] as Writable | undefined)?.write(encode(command));
  }

  /** Cancels the child's work, and kills it if it does not end in time. */
  async stop(reason: string): Promise<void> {
    this.send({ type: 'cancel', reason });
    const timer = setTimeout(() => this.kill(), GRACE);
    await this.exited;
    clearTimeout(timer);
  }

  kill(): Promise<ProcessExit> {
    if (!this.options.hasOwnGroup) this.#child.kill('SIGKILL');
    else if (!this.hasExited) killGroup(this.#child);
    return this.exited;
  }

  #waitForExit(): Promise<ProcessExit> {
    const child = this.#child;
    return new Promise((resolve) => {
      let timer: NodeJS.Timeout | undefined;
      const end = (status: number | null, description: string): void => {
        this.hasExited = true;
        clearTimeout(timer);
        for (const pipe of child.stdio ?? []) pipe?.destroy();
        resolve({ status, description, stderr: this.#stderr, ...(this.#isGarbled && GARBLED) });
      };
      child.on('error', ({ message }) => end(null, `could not start (${message})`));
      child.on('exit', (status, signal) => {
        if (this.options.hasOwnGroup) killGroup(child);
        this.hasExited = true;
        const finish = (): void => end(status, signal ? `was killed by ${signal}` : `exited with status ${status}`);
        child.on('close', finish);
        // Timers run before input is read, so the pipes get one more turn in case this process was busy.
        timer = setTimeout(() => setImmediate(finish), READ_AFTER_EXIT);
      });
    });
  }
}
