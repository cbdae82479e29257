import { realFs } from '../../model/real-fs.js';
import { Socket } from 'node:net';
import type { Worker } from 'node:worker_threads';
import { safely } from '../../model/errors.js';
import { withoutTimeLimit } from '../../model/heartbeat.js';
import { Promise } from '../../model/originals.js';
import { listen } from '../process/patches.js';
import { keepThread } from '../process/watchdog.js';
import { encode, FDS, receive, type Cancel } from './channel.js';
import { killOwnProcesses, watchLifeline } from './lifeline.js';

// Taken now, since tests mock the file system.
const { writeSync } = realFs;

const reallyExit = (process as unknown as { reallyExit(status: number): never }).reallyExit.bind(process);
const { from: toBytes } = Buffer;

const PARENT_GONE = new Set<unknown>(['EPIPE', 'EOF', 'ECONNRESET', 'ENOTCONN']);

function write(line: string): void {
  const bytes = toBytes(line);
  for (let done = 0; done < bytes.length;) done += writeSync(FDS.messages, bytes, done);
}

/** The lost message may be a failure. The parent fails the run when it sees this process end early. */
function giveUp(error: unknown): never {
  safely(() => writeSync(2, `testsfor: Cannot send a result to the main process: ${String(error)}\n`));
  return reallyExit(1);
}

/** A child's end of the channel to its supervisor. The child knows that its parent has died when the pipes close. */
export class ParentChannel<Command extends { type: string }, Message extends object> {
  /** Called when the parent cancels the work, or dies. */
  onCancel: ((reason: string) => void) | undefined;
  readonly #socket = new Socket({ fd: FDS.commands, readable: true, writable: false });
  #commands: Command[] = [];
  #handle: ((command: Command) => boolean) | undefined;
  #isCancelled = false;
  #wake: (() => void) | undefined;

  /** `thread` is a blank one. It watches the lifeline, and later serves the watchdog too. */
  constructor(thread: Worker) {
    watchLifeline(thread);
    keepThread(thread);
    receive<Command | Cancel>(this.#socket, (command) => {
      if (command.type === 'cancel') this.cancel((command as Cancel).reason);
      else if (!this.#handle?.(command as Command)) this.#commands.push(command as Command);
      this.#wake?.();
    });
    this.#socket.on('error', () => {}).on('close', () => this.#onParentGone());
  }

  /** Gives `handle` each command as soon as it arrives. If it returns false, the command waits for `next`. */
  intercept(handle: (command: Command) => boolean): void {
    this.#handle = handle;
    this.#commands = this.#commands.filter((command) => !handle(command));
  }

  /** The next command, or `undefined` once the work is cancelled. */
  async next(): Promise<Command | undefined> {
    // The channel keeps the process alive only here, so that a promise that can never settle is still noticed.
    this.#socket.ref();
    while (this.#commands.length === 0 && !this.#isCancelled) await new Promise<void>((wake) => (this.#wake = wake));
    this.#socket.unref();
    return this.#isCancelled ? undefined : this.#commands.shift();
  }

  /** Blocks until the message is out, so that the parent knows which test ran even if that test kills the process. */
  send(message: Message): void {
    try {
      withoutTimeLimit(() => write(encode(message)));
    } catch (error) {
      // If the parent has gone, the socket is about to close.
      if (!PARENT_GONE.has((error as NodeJS.ErrnoException).code)) giveUp(error);
    }
  }

  cancel(reason: string): void {
    this.#isCancelled = true;
    this.onCancel?.(reason);
    this.#wake?.();
  }

  #onParentGone(): void {
    // Nobody else is left to end the processes that the tests have started.
    listen('exit', () => killOwnProcesses(require));
    this.cancel('the main process has gone');
  }
}
