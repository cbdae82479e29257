import path from 'node:path';
import { UsageError } from '../model/errors.js';
import { clearTimeout, setTimeout } from '../model/originals.js';
import { withoutTimeLimit } from '../model/heartbeat.js';
import { realFs } from '../model/real-fs.js';

const { closeSync, mkdirSync, openSync, writeSync } = realFs;

const STDOUT = 1;
const STDERR = 2;
const BUFFER_SIZE = 64 * 1024;
const FLUSH_MS = 25;
const CLOSED = new Set(['EPIPE', 'ECONNRESET', 'EOF']);

function pause(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
}

// Node makes a piped stdout non-blocking, so a slow reader shows as EAGAIN or as a partial write.
function writeAll(fd: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(fd, bytes, done);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      pause();
    }
  }
}

/** Where a report goes. Writes are synchronous, so text is buffered for a moment. */
export class Output {
  /** What stopped the writing, other than a reader that went away. */
  error: Error | undefined;
  #buffer = '';
  #timer: NodeJS.Timeout | undefined;
  #open = true;
  #closed = false;
  #isMidLine = false;

  constructor(
    private readonly fd: number,
    private readonly onClosedPipe?: () => void,
    private readonly terminal?: NodeJS.WriteStream,
  ) {}

  readonly write = (text: string): void => {
    if (!this.#open || text === '') return;
    this.#buffer += text;
    this.#isMidLine = !String(text).endsWith('\n');
    if (this.terminal || this.#buffer.length > BUFFER_SIZE) this.flush();
    else this.#timer ??= setTimeout(this.#onTimer, FLUSH_MS).unref();
  };

  // A flush does not clear the timer, so that many short writes share one.
  readonly #onTimer = (): void => {
    this.#timer = undefined;
    withoutTimeLimit(() => this.flush());
  };

  readonly writeOnNewLine = (text: string): void => this.write(this.#isMidLine && text !== '' ? `\n${text}` : text);

  readonly columns = (): number | undefined => this.terminal && (this.terminal.columns || 80);

  flush(): void {
    const text = this.#buffer;
    this.#buffer = '';
    try {
      if (text !== '') this.#send(text);
    } catch (error) {
      this.#open = false;
      if (CLOSED.has((error as NodeJS.ErrnoException).code ?? '')) this.onClosedPipe?.();
      else this.error = error as Error;
    }
  }

  close(): void {
    this.flush();
    clearTimeout(this.#timer);
    this.#open = false;
    if (this.fd > STDERR && !this.#closed) closeSync(this.fd);
    this.#closed = true;
  }

  // A Windows console reads bytes in its own code page; only the stream converts them.
  #send(text: string): void {
    if (this.terminal && process.platform === 'win32') {
      (Object.getPrototypeOf(this.terminal) as NodeJS.WriteStream).write.call(this.terminal, text);
    } else writeAll(this.fd, text);
  }
}

/** Standard output, even if `process.stdout.write` has been replaced. */
export function standardOutput(onClosedPipe?: () => void): Output {
  return new Output(STDOUT, onClosedPipe, process.stdout.isTTY ? process.stdout : undefined);
}

export function standardError(): Output {
  return new Output(STDERR);
}

/** Creates or empties a report file, and its folders. */
export function fileOutput(file: string): Output {
  try {
    mkdirSync(path.dirname(file), { recursive: true });
    return new Output(openSync(file, 'w'));
  } catch (error) {
    throw new UsageError(`Cannot write the report file ${file} (${(error as Error).message}). Name another after "=".`);
  }
}
