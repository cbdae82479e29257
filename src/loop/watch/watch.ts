import fs from 'node:fs';
import path from 'node:path';
import { findRoot, setProjectRoot } from '../../load/root.js';
import { plural } from '../../model/text.js';
import { realPath } from '../../plan/discover.js';
import { standardError, standardOutput } from '../../report/output.js';
import { colorByDefault, styleFor, type Style } from '../../report/style.js';
import { visible } from '../../report/text.js';
import { undoAll } from '../../run/process/patches.js';
import { readOptions } from '../../options/options.js';
import type { CommandResult } from '../../session/session.js';
import { CLOSED_PIPE, watchSignals } from '../../session/signals.js';
import { ChildRun } from '../child-run.js';
import { listed, type Choice } from '../choice.js';
import type { Call } from '../../options/settings.js';
import { fileOfId, readRecord, recordFile } from '../failure-record.js';
import { FolderWatch } from './folder-watch.js';
import { Impact } from './impact.js';
import { readKeys } from './keys.js';
import type { Setup, Traces } from '../protocol.js';

/** How long the disk must be quiet before a run starts, in milliseconds: as a rule, mid-save, and at the most. */
const QUIET = 10;
const QUIET_MID_SAVE = 100;
const LONGEST_WAIT = 500;

const ONLY_AT_FIRST = { failed: false, changed: false };

interface Request {
  heading?: string;
  flags?: object;
  reached?: Choice;
}

const KEYS: Record<string, Request> = {
  a: { heading: 'Running everything', flags: ONLY_AT_FIRST },
  f: { heading: 'Running the failures', flags: { ...ONLY_AT_FIRST, failed: true } },
};

/** Stays, and has a fresh process make each run. None of the tests' code runs here, so none of it can do harm. */
class Watcher {
  readonly #impact: Impact;
  readonly #disk: FolderWatch;
  #spare: ChildRun | undefined;
  #running: ChildRun | undefined;
  #asked: Request | undefined = {};
  #status: number | undefined;
  #wake = (): void => {};
  #lastTouch = 0;

  constructor(
    private readonly call: Call,
    private readonly root: string,
    private readonly env: NodeJS.ProcessEnv,
  ) {
    const say = (message: string): void => this.#say(this.#style.dim(visible(message)));
    this.#impact = new Impact(root, say);
    this.#disk = new FolderWatch(() => this.#onTouch(), say);
  }

  async watch(): Promise<number> {
    const undo = undoAll([
      watchSignals((_reason, status, isRepeat) => (isRepeat ? this.#running?.kill() : this.#quit(status))),
      readKeys((key) => this.#onKey(key)),
    ]);
    try {
      this.#spare = new ChildRun(this.env, 'shown');
      this.#disk.add(this.root, true);
      for (let request = await this.#next(); request; request = await this.#next()) await this.#run(request);
      return this.#status!;
    } finally {
      this.#disk.close();
      await Promise.all([this.#spare?.kill(), this.#running?.kill()]);
      undo();
    }
  }

  #onTouch(): void {
    this.#lastTouch = Date.now();
    this.#wake();
  }

  #onKey(key: string): void {
    if (key === '\x03') return this.#quit(130);
    if (key === 'q') return this.#quit(0);
    if (!KEYS[key]) return;
    this.#asked = KEYS[key];
    void this.#running?.stop();
    this.#wake();
  }

  #quit(status: number): void {
    this.#status ??= status;
    void this.#running?.stop(status === 143 ? 'SIGTERM' : 'SIGINT');
    this.#wake();
  }

  async #next(): Promise<Request | undefined> {
    while (this.#status === undefined) {
      const asked = this.#asked;
      this.#asked = undefined;
      if (asked) return asked;
      await this.#quiet();
      const rerun = this.#impact.of(this.#disk.take());
      if (rerun) return { heading: `Changed: ${listed(rerun.causes)}`, flags: ONLY_AT_FIRST, reached: rerun.reached };
      if (!this.#asked && this.#status === undefined) await new Promise<void>((resolve) => (this.#wake = resolve));
    }
    return undefined;
  }

  async #quiet(): Promise<void> {
    for (const deadline = Date.now() + LONGEST_WAIT; Date.now() < deadline;) {
      if (Date.now() - this.#lastTouch >= (this.#disk.seemsMidSave ? QUIET_MID_SAVE : QUIET)) return;
      await new Promise((resolve) => setTimeout(resolve, QUIET / 2));
    }
  }

  async #run({ heading, flags, reached }: Request): Promise<void> {
    if (heading) this.#say(`\n${this.#style.bold(this.#style.cyan(visible(heading)))}`);
    const child = (this.#running = this.#spare?.hasEnded === false ? this.#spare : new ChildRun(this.env, 'shown'));
    const told: { setup?: Setup; traces?: Traces; verdictTime?: number } = {};
    const order = { flags: { ...this.call.flags, ...flags }, defaults: this.call.defaults as object };
    this.#spare = undefined;
    const { status, crash } = await child.run({ ...order, task: { kind: 'watch', reached } }, (news) => {
      if (news.type === 'setup') told.setup = news.setup;
      else if (news.type === 'traces') told.traces = news.traces;
      else if (news.type === 'verdict') told.verdictTime = news.time;
    });
    this.#running = undefined;
    if (status === CLOSED_PIPE) this.#status ??= status;
    if (this.#status !== undefined) return;
    this.#spare = new ChildRun(this.env, 'shown');
    this.#disk.accept(told.traces?.written ?? []);
    this.#impact.learn({ verdictTime: Date.now(), ...told });
    // A wrong call will not be mended by a save, but a broken configuration or a project with no tests may be.
    if (!heading && status === 2 && told.setup && this.#impact.hasTests) return this.#quit(status);
    for (const [folder, isDeep] of this.#impact.folders()) this.#disk.add(folder, isDeep);
    const isCutOff = told.verdictTime === undefined && status !== 2;
    if (isCutOff)
      this.#say(this.#style.red(`\nThe run ${crash ?? `exited with status ${status}`} before it was done.`));
    if (!this.#asked) this.#prompt();
  }

  #prompt(): void {
    const { bold, dim, red } = this.#style;
    const failed = readRecord(recordFile())?.failed.filter((id) =>
      fs.existsSync(path.resolve(this.root, fileOfId(id))),
    );
    const files = new Set(failed?.map(fileOfId)).size;
    const owed = files > 0 ? `${red(`Failed or not run: tests in ${plural(files, 'file')}.`)}\n` : '';
    const keys = Object.entries({ a: 'all', f: 'failed', q: 'quit' }).map(([key, what]) => `${bold(key)} ${dim(what)}`);
    this.#say(`\n${owed}Watching. ${keys.join(dim(', '))}`);
  }

  get #style(): Style {
    const { color, ownsStdout } = this.#impact.setup;
    return styleFor(color ?? colorByDefault((ownsStdout ? process.stderr : process.stdout).isTTY, this.env));
  }

  #say(text: string): void {
    const output = this.#impact.setup.ownsStdout ? standardError() : standardOutput(() => this.#quit(CLOSED_PIPE));
    output.write(`${text}\n`);
    output.flush();
  }
}

/** `testsfor --watch`. `env` is the environment as it was before any configuration ran. */
export async function watchCommand(call: Call, env: NodeJS.ProcessEnv): Promise<CommandResult> {
  const root = realPath(findRoot(process.cwd()));
  setProjectRoot(root);
  readOptions(call.defaults, root, `the runner script's options`);
  readOptions(call.flags, process.cwd());
  return { status: await new Watcher(call, root, env).watch() };
}
