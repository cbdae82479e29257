import fs from 'node:fs';
import path from 'node:path';
import { fileOfId } from '../../model/plan.js';
import { openContext } from '../../load/context.js';
import { findRoot } from '../../load/root.js';
import { plural } from '../../model/text.js';
import { realPath } from '../../plan/discover.js';
import { standardError, standardOutput } from '../../report/output.js';
import { colorByDefault, styleFor, type Style } from '../../report/style.js';
import { visible } from '../../report/text.js';
import { undoAll } from '../../run/process/patches.js';
import { readOptions } from '../../options/options.js';
import type { CommandResult } from '../../session/session.js';
import { CLOSED_PIPE, INTERRUPTED, watchSignals } from '../../session/signals.js';
import { ChildRun } from '../child-run.js';
import { listed, type Choice } from '../choice.js';
import type { Call } from '../../options/settings.js';
import { readRecord, recordFile } from '../failure-record.js';
import { FolderWatch } from './folder-watch.js';
import { Impact, type RunReport } from './impact.js';
import { readKeys } from './keys.js';

/** How many milliseconds without a change must pass before a run starts: normally, during a save, and at most. */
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
  u: {
    heading: 'Updating the snapshots of the failures',
    flags: { ...ONLY_AT_FIRST, failed: true, updateSnapshots: true },
  },
};

/** Starts a fresh process for each run. No test code runs in the watcher, so tests cannot break it. */
class Watcher {
  readonly #impact: Impact;
  readonly #disk: FolderWatch;
  #spare: ChildRun | undefined;
  #running: ChildRun | undefined;
  #requested: Request | undefined = {};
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
    if (key === '\x03') return this.#quit(INTERRUPTED);
    if (key === 'q') return this.#quit(0);
    if (!KEYS[key]) return;
    this.#requested = KEYS[key];
    void this.#running?.stop('interrupted by SIGINT');
    this.#wake();
  }

  #quit(status: number): void {
    this.#status ??= status;
    void this.#running?.stop(`interrupted by ${status === 143 ? 'SIGTERM' : 'SIGINT'}`);
    this.#wake();
  }

  async #next(): Promise<Request | undefined> {
    while (this.#status === undefined) {
      const requested = this.#requested;
      this.#requested = undefined;
      if (requested) return requested;
      await this.#debounce();
      const rerun = this.#impact.of(this.#disk.take());
      if (rerun) return { heading: `Changed: ${listed(rerun.causes)}`, flags: ONLY_AT_FIRST, reached: rerun.reached };
      if (!this.#requested && this.#status === undefined) await new Promise<void>((resolve) => (this.#wake = resolve));
    }
    return undefined;
  }

  async #debounce(): Promise<void> {
    for (const deadline = Date.now() + LONGEST_WAIT; Date.now() < deadline;) {
      if (Date.now() - this.#lastTouch >= (this.#disk.seemsMidSave ? QUIET_MID_SAVE : QUIET)) return;
      await new Promise((resolve) => setTimeout(resolve, QUIET / 2));
    }
  }

  async #run({ heading, flags, reached }: Request): Promise<void> {
    if (heading) this.#say(`\n${this.#style.bold(this.#style.cyan(visible(heading)))}`);
    const child = (this.#running = this.#spare?.hasExited === false ? this.#spare : new ChildRun(this.env, 'shown'));
    const report: RunReport = {};
    const call = { ...this.call, flags: { ...this.call.flags, ...flags } };
    this.#spare = undefined;
    const { status, description } = await child.run(call, { kind: 'watch', reached }, (message) => {
      if (message.type === 'config') report.config = message.config;
      else if (message.type === 'traces') report.traces = message.traces;
      else if (message.type === 'verdict') report.verdictTime = message.time;
    });
    this.#running = undefined;
    if (status === CLOSED_PIPE) this.#status ??= status;
    if (this.#status !== undefined) return;
    this.#spare = new ChildRun(this.env, 'shown');
    this.#disk.accept(report.traces?.written ?? []);
    this.#impact.learn(report);
    // A save cannot fix a wrong command line, but it can fix a broken configuration or add the first test.
    if (!heading && status === 2 && report.config && this.#impact.hasTests) return this.#quit(status);
    for (const [folder, isDeep] of this.#impact.folders()) this.#disk.add(folder, isDeep);
    const isCutOff = report.verdictTime === undefined && status !== 2;
    if (isCutOff) this.#say(this.#style.red(`\nThe run ${description} before it was done.`));
    if (!this.#requested) this.#prompt();
  }

  #prompt(): void {
    const { bold, dim, red } = this.#style;
    const failed = readRecord(recordFile())?.failed.filter((id) =>
      fs.existsSync(path.resolve(this.root, fileOfId(id))),
    );
    const files = new Set(failed?.map(fileOfId)).size;
    const reminder = files > 0 ? `${red(`Failed or not run: tests in ${plural(files, 'file')}.`)}\n` : '';
    const meanings = { a: 'all', f: 'failed', ...(files > 0 && { u: 'update snapshots' }), q: 'quit' };
    const keys = Object.entries(meanings).map(([key, what]) => `${bold(key)} ${dim(what)}`);
    this.#say(`\n${reminder}Watching. ${keys.join(dim(', '))}`);
  }

  get #style(): Style {
    const { color, ownsStdout } = this.#impact.config;
    return styleFor(color ?? colorByDefault((ownsStdout ? process.stderr : process.stdout).isTTY, this.env));
  }

  #say(text: string): void {
    const output = this.#impact.config.ownsStdout ? standardError() : standardOutput(() => this.#quit(CLOSED_PIPE));
    output.write(`${text}\n`);
    output.flush();
  }
}

/** `testsfor --watch`. `env` is the environment as it was before any configuration ran. */
export async function watchCommand(call: Call, env: NodeJS.ProcessEnv): Promise<CommandResult> {
  const root = call.script?.root ?? realPath(findRoot(process.cwd()));
  openContext({ root, cache: true });
  readOptions(call.defaults, root, `the runner script's options`);
  readOptions(call.flags, process.cwd());
  return { status: await new Watcher(call, root, env).watch() };
}
