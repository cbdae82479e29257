import path from 'node:path';
import { isFolder } from '../load/files.js';
import type { RunInfo } from '../model/event.js';
import type { Plan } from '../model/plan.js';
import { resultOf } from '../model/result-node.js';
import type { RunListener } from '../model/result-tree.js';
import { SNAPSHOT_FOLDER } from '../model/snapshot.js';
import type { TestFinder } from '../plan/find-tests.js';
import { Planner } from '../plan/planner.js';
import type { Reporters } from '../report/open.js';
import type { QualityCheck } from '../report/quality-check.js';
import { attemptUnder, Stopped } from '../run/attempt.js';
import { drain, leakWarning, openResources } from '../run/process/drain.js';
import { withoutTimeLimit } from '../model/heartbeat.js';
import { guardProcess } from '../run/process/guard.js';
import { listen, undoAll, type Undo } from '../run/process/patches.js';
import { Isolation } from '../run/isolation.js';
import { Run } from '../run/run.js';
import { enterFolder } from '../run/serial.js';
import { GlobalSetup } from '../run/global-setup.js';
import { exitWith } from './exit.js';
import type { Settings } from '../options/settings.js';
import { CLOSED_PIPE, watchSignals } from './signals.js';
import { EventStream } from './stream.js';

/** The part of a session that differs between commands and modes: how a plan is carried out. */
export interface Executor {
  /** Whether `globalSetup` runs. */
  setsUp: boolean;
  /** Called between the modules of `--import` and `globalSetup`. */
  beforeSetUp?(): void;
  /** Called just before the first test file loads. It returns the workers, if there are any. */
  beforePlan?(planner: Planner, run: Run, stream: EventStream): TestFinder | undefined;
  /** What to add to the run's description. There is no plan if the run stopped before it had one. */
  describe?(plan: Plan | undefined): Partial<RunInfo>;
  execute(plan: Plan, run: Run, stream: EventStream): Promise<void>;
  /** Always called, before the teardown of `globalSetup`. */
  close?(): Promise<void>;
}

export interface CommandResult {
  status: number;
  /** Whether the tests left something open that would keep the process alive. */
  hasLeaks?: boolean;
  /** Removes the guards on the process. Only a runner script calls it; the command exits with them in place. */
  release?: Undo;
}

/** One run in this process, from loading to the verdict. */
export class Session {
  readonly #stream: EventStream;
  readonly #run: Run;
  /** The exit status after a signal or a closed pipe. */
  #forcedStatus: number | undefined;
  #executor: Executor | undefined;
  #namedFiles: RunInfo['namedFiles'];
  #plan: Plan | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly reporters: Pick<Reporters, 'wantsPassing' | 'ownsStdout'> & Partial<Pick<Reporters, 'hasCustom'>>,
    listeners: readonly RunListener[],
  ) {
    this.#stream = new EventStream(listeners);
    this.#run = new Run(settings.run, this.#stream.emit, reporters.wantsPassing);
  }

  onClosedPipe(): void {
    if (this.#stream.hasEnded) return;
    this.#forcedStatus ??= CLOSED_PIPE;
    this.#run.bail('the reader of the report closed the pipe');
  }

  async run(executor: Executor, checks: readonly QualityCheck[] = []): Promise<CommandResult> {
    this.#executor = executor;
    process.env['TESTSFOR_WORKER'] ||= '1';
    const planner = new Planner(this.settings.selection);
    for (const listener of this.settings.planListeners) listener.onFiles?.(planner.files);
    this.#namedFiles = planner.namedFiles;
    const { release, unwatchSignals } = this.#guardProcess();
    const openBefore = openResources();
    const setup = new GlobalSetup(this.#run);
    try {
      await this.#planAndExecute(executor, planner, setup)
        .finally(() => executor.close?.())
        .finally(() => setup.tearDown());
    } catch (error) {
      if (!(error instanceof Stopped)) {
        if (this.#stream.hasStarted) this.#conclude('testsfor itself failed');
        else this.#stream.discard();
        undoAll([release, unwatchSignals])();
        throw error;
      }
    } finally {
      this.settings.context.loader.saveCache();
    }
    const isInterrupted = this.#forcedStatus !== undefined;
    const waits = executor.setsUp && !isInterrupted;
    const open = await this.#run.isolation!.closeAfter(async () => (waits ? drain(openBefore) : []));
    if (open.length > 0) this.#run.emit({ type: 'warning', message: leakWarning(open) });
    for (const check of checks) if (this.#run.stopped === undefined) await check.finish(this.#run);
    const status = this.#conclude();
    unwatchSignals();
    return { status, release, hasLeaks: isInterrupted || open.length > 0 };
  }

  async #planAndExecute(executor: Executor, planner: Planner, setup: GlobalSetup): Promise<void> {
    const { import: imports = [], isolate = false, globalSetup } = this.settings.options;
    const run = this.#run;
    const isolation = (run.isolation = new Isolation(this.settings.context, imports, isolate));
    for (const specifier of imports) await setup.import(specifier);
    executor.beforeSetUp?.();
    if (executor.setsUp && globalSetup) await setup.setUp(globalSetup);
    const { suiteSource } = this.settings.context;
    if (executor.setsUp && suiteSource) await setup.setUpSource(suiteSource);
    if (run.stopped !== undefined) return;
    const finder = executor.beforePlan?.(planner, run, this.#stream);
    const attempt = attemptUnder(run.root, run);
    const plan = await planner.plan({
      attempt: isolation.around(attempt),
      emit: run.emit,
      release: (file) => isolation.release(file),
      finder,
      loadsAllFirst: !executor.setsUp || this.#needsTotalsFirst(),
    });
    this.#plan = plan;
    for (const listener of this.settings.planListeners) await listener.onPlan?.(plan, run.emit);
    this.#start({ tests: plan.tests, deselected: plan.deselected, ...executor.describe?.(plan) });
    await executor.execute(plan, run, this.#stream);
    // No total counts the tests of a file that never loaded, so only this check can report them as lost.
    const unloaded = plan.suites.find(({ load }) => load);
    if (unloaded) run.bail(`${unloaded.info.file} was never loaded`);
  }

  #start(known: Partial<RunInfo>): void {
    const { root, rerun, selection } = this.settings;
    const seed = selection.order === 'random' && { seed: selection.seed };
    const named = this.#namedFiles && { namedFiles: this.#namedFiles };
    this.#stream.start({ root, rerun, ...named, tests: 0, deselected: 0, jobs: 1, ...seed, ...known });
  }

  /** Gives the verdict. With a `reason`, it first reports what is running as unfinished. */
  #conclude(reason?: string): number {
    const run = this.#run;
    if (!this.#stream.hasStarted) this.#start({ ...this.#executor?.describe?.(undefined) });
    if (reason !== undefined || run.closers.size > 0) run.closeAll(reason ?? 'the run ended early');
    withoutTimeLimit(() => this.#saveSnapshots());
    const passed = withoutTimeLimit(() => this.#stream.end(run.stopped));
    return passed ? 0 : (this.#forcedStatus ?? 1);
  }

  /** A user's reporter may rely on the totals in `run:start`. Only a DOM or another runner's files outweigh that. */
  #needsTotalsFirst(): boolean {
    const { suiteSource, settings } = this.settings.context;
    return this.reporters.hasCustom === true && !suiteSource && (settings.environment ?? 'node') === 'node';
  }

  /** Most projects have none, and so need not load the code for snapshots. */
  #hasSnapshotFolder(): boolean {
    const folders = new Set(this.#stream.results.roots.map((root) => path.dirname(resultOf(root).file)));
    return [...folders].some((folder) => isFolder(this.settings.context.absolute(path.join(folder, SNAPSHOT_FOLDER))));
  }

  #saveSnapshots(): void {
    const { snapshots, results, emit } = this.#stream;
    const {
      context,
      run: { updateSnapshots: update },
    } = this.settings;
    if (snapshots.length === 0 && !update && !this.#hasSnapshotFolder()) return;
    const partialFiles = this.#run.stopped === undefined ? this.#plan?.partialFiles : undefined;
    const { saveSnapshots } = require('./snapshots.js') as typeof import('./snapshots.js');
    saveSnapshots(snapshots.splice(0), { context, results, partialFiles, update, emit });
  }

  #guardProcess(): { release: Undo; unwatchSignals: Undo } {
    const cwd = process.cwd();
    const abort = (reason: string): never => exitWith(this.#conclude(reason));
    enterFolder(this.settings.root);
    const interrupt = (reason: string, status: number, isRepeat = false): void => {
      this.#forcedStatus = status;
      if (isRepeat) abort(reason);
      this.#run.interrupt(reason);
    };
    const unwatchSignals = watchSignals(interrupt);
    for (const listener of this.settings.planListeners) listener.onSession?.(interrupt);
    const release = undoAll([
      () => enterFolder(cwd),
      guardProcess(this.#run, { ownsStdout: this.reporters.ownsStdout, onStuck: abort }),
      listen('exit', () => {
        if (!this.#stream.hasEnded) process.exitCode = this.#conclude('the process ended before the run did');
      }),
    ]);
    return { release, unwatchSignals };
  }
}
