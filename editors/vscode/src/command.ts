import { spawn, type ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import readline from 'node:readline';
import type { NdjsonEvent } from './events.js';

const NDJSON_VERSION = 1;
const KILL_AFTER_MS = 5000;
const PIPES_CLOSE_MS = 1000;
const KEPT_STDERR = 10_000;

const NOT_INSTALLED =
  'testsfor is not installed in this project. Add it as a development dependency, and then refresh the tests.';
const TOO_OLD = "This project's testsfor is too old for the editor. Install a newer one.";
const TOO_NEW = "This project's testsfor is newer than the extension can read. Update the testsfor extension.";

/** How to start testsfor in one project. */
export interface Launch {
  folder: string;
  nodePath: string;
  args: readonly string[];
  env: Readonly<Record<string, string>>;
}

export interface Request {
  mode: 'list' | 'run' | 'watch';
  args?: readonly string[];
  /** The tests, suites and files to select. Without it, everything is selected. */
  ids?: readonly string[] | undefined;
  /** A script that Node runs first, with testsfor's own as its argument. */
  wrapper?: string | undefined;
  onEvent(event: NdjsonEvent): void;
  /** Gets standard error, and any line of standard output that is not an event. */
  onText(text: string): void;
}

/** The command of the testsfor that a project would import. */
export function findBin(folder: string): string | undefined {
  const bin = path.join(folder, 'node_modules', 'testsfor', 'bin', 'testsfor.js');
  if (fs.existsSync(bin)) return bin;
  return path.dirname(folder) === folder ? undefined : findBin(path.dirname(folder));
}

// Text that a configuration file printed without a line end comes before the event on its line.
function splitLine(line: string): { text: string; event?: NdjsonEvent } {
  const start = line.indexOf('{"type":"');
  try {
    if (start >= 0) return { text: line.slice(0, start), event: JSON.parse(line.slice(start)) as NdjsonEvent };
  } catch {}
  return { text: `${line}\n` };
}

/** One testsfor process. */
export class Command {
  /** Resolves when the process has ended: to a message for the user, if its events do not tell the whole outcome. */
  readonly problem: Promise<string | undefined>;
  #child: ChildProcess | undefined;
  #isCancelled = false;
  #hasStarted = false;
  #isTooNew = false;
  /** The verdict of the last run, once it has ended. */
  #passed: boolean | undefined;
  #stderr = '';

  constructor(
    private readonly launch: Launch,
    private readonly request: Request,
  ) {
    this.problem = this.#run().catch((error: NodeJS.ErrnoException) =>
      error.syscall?.startsWith('spawn')
        ? `Cannot start "${launch.nodePath}" (${error.code}). Install Node.js, or set testsfor.nodePath.`
        : `Cannot start testsfor: ${error.message}`,
    );
  }

  /** Asks testsfor to stop and clean up, and kills it if it does not. */
  cancel(): void {
    const child = this.#child;
    if (!child || this.#isCancelled) return;
    this.#isCancelled = true;
    if (this.request.mode === 'watch') child.stdin!.write('q');
    // On Windows any signal ends a process at once, but testsfor also stops when its report has no reader.
    else if (process.platform === 'win32') child.stdout!.destroy();
    else child.kill('SIGINT');
    setTimeout(() => child.kill('SIGKILL'), KILL_AFTER_MS).unref();
  }

  async #run(): Promise<string | undefined> {
    const { mode, ids, wrapper, args = [] } = this.request;
    const bin = findBin(this.launch.folder);
    if (!bin) return NOT_INSTALLED;
    const temporary = ids && fs.mkdtempSync(path.join(os.tmpdir(), 'testsfor-editor-'));
    try {
      const idsFile = temporary && path.join(temporary, 'ids.json');
      if (idsFile) fs.writeFileSync(idsFile, JSON.stringify(ids));
      const ending = await this.#spawn([
        ...(wrapper ? [wrapper, bin] : [bin]),
        ...(mode === 'list' ? ['list'] : []),
        ...this.launch.args,
        ...args,
        ...(idsFile ? ['--ids', idsFile] : []),
        mode === 'watch' ? '--watch' : '--no-watch',
        '--reporter=ndjson',
        '--pass-with-no-tests',
      ]);
      return this.#problemAfter(ending);
    } finally {
      if (temporary) fs.rmSync(temporary, { recursive: true, force: true });
    }
  }

  /** Resolves to the exit status, or the name of a signal. */
  #spawn(args: readonly string[]): Promise<number | string> {
    // VS Code sets this for its own helpers. It would break a test that starts Electron.
    const { ELECTRON_RUN_AS_NODE: _, ...env } = process.env;
    const { nodePath, folder } = this.launch;
    const child = spawn(nodePath, args, { cwd: folder, env: { ...env, ...this.launch.env }, windowsHide: true });
    this.#child = child;
    child.stdin.on('error', () => {});
    if (this.request.mode !== 'watch') child.stdin.end();
    readline.createInterface({ input: child.stdout, crlfDelay: Infinity }).on('line', (line) => this.#onLine(line));
    child.stderr.setEncoding('utf8').on('data', (text: string) => {
      this.#stderr = (this.#stderr + text).slice(-KEPT_STDERR);
      this.request.onText(text);
    });
    // A process that a test left behind can keep the pipes open. They are closed once they have gone quiet.
    child.on('exit', () => {
      const timer = setTimeout(
        () => setImmediate(() => [child.stdout, child.stderr].map((pipe) => pipe.destroy())),
        PIPES_CLOSE_MS,
      );
      child.stdout.on('data', () => this.#passed === undefined && timer.refresh());
      child.on('close', () => clearTimeout(timer));
    });
    return new Promise((resolve, reject) => {
      child.on('error', reject).on('close', (status, signal) => resolve(status ?? signal!));
    });
  }

  #onLine(line: string): void {
    const { text, event } = splitLine(line);
    if (text) this.request.onText(text);
    if (event?.type === 'run:start') {
      this.#hasStarted = true;
      this.#passed = undefined;
      this.#isTooNew = event.version !== NDJSON_VERSION;
      if (this.#isTooNew) this.cancel();
    } else if (event?.type === 'run:end') this.#passed = event.summary?.passed;
    if (event && this.#hasStarted && !this.#isTooNew) this.request.onEvent(event);
  }

  #problemAfter(ending: number | string): string | undefined {
    if (this.#isTooNew) return TOO_NEW;
    if (this.#isCancelled || this.#passed === (ending === 0)) return undefined;
    // Release 0.1.0 refuses --ids and the ndjson reporter, and its `list` prints plain names.
    const isRefused = /Unknown option '--ids'|There is no reporter "ndjson"/.test(this.#stderr);
    if (!this.#hasStarted && (ending === 0 || isRefused)) return TOO_OLD;
    const how = typeof ending === 'number' ? `with status ${ending}` : `by ${ending}`;
    const stderr = this.#stderr.trim().replace(/^testsfor: /, '');
    if (!this.#hasStarted && stderr) return stderr;
    return `testsfor ended ${how} ${this.#passed ? 'after its tests had passed' : 'before the run was complete'}.\n${stderr}`.trim();
  }
}
