import { saveCache } from '../load/loader.js';
import type { Emit, RunInfo } from '../model/event.js';
import { plannedTests, type Attempt, type Plan } from '../model/plan.js';
import { Planner } from '../plan/planner.js';
import type { Reporters } from '../report/open.js';
import { attemptUnder, Stopped } from '../run/attempt.js';
import { drain, leakWarning, openResources } from '../run/process/drain.js';
import { withoutTimeLimit } from '../model/heartbeat.js';
import { guardProcess } from '../run/process/guard.js';
import { listen, undoAll, type Undo } from '../run/process/patches.js';
import { Run } from '../run/run.js';
import { enterFolder } from '../run/serial.js';
import { GlobalSetup } from '../run/global-setup.js';
import { exitWith } from './exit.js';
import type { Settings } from '../options/settings.js';
import { CLOSED_PIPE, watchSignals } from './signals.js';
import { EventStream } from './stream.js';

/** What a command does with the process once the harness has it. */
export interface Executor {
  /** Whether `globalSetup` runs. */
  setsUp: boolean;
  /** Called between the modules of `--import` and `globalSetup`. */
  beforeSetUp?(): void;
  /** Called just before the first test file loads. */
  beforePlan?(planner: Planner, run: Run, stream: EventStream): void;
  /** Changes how planning calls the user's code. */
  aroundAttempts?(attempt: Attempt): Attempt;
  /** What to add to the run's description. There is no plan if the run stopped before it had one. */
  describe?(plan: Plan | undefined): Partial<RunInfo>;
  execute(plan: Plan, run: Run, stream: EventStream): Promise<void>;
  /** Called however the work ends, before what `globalSetup` did is undone. */
  close?(): Promise<void>;
  /** Has the last word before the verdict, when all of the user's code has ended. */
  finish?(run: Run): Promise<void>;
}

/** How a command ended. */
export interface CommandResult {
  status: number;
  /** Whether the tests left something open that would keep the process alive. */
  hasLeaks?: boolean;
  /** Gives the process back. A command that is about to exit leaves its guards up. */
  release?: Undo;
}

/** One run in this process, from loading to the verdict, however it ends. */
export class Session {
  readonly #stream: EventStream;
  readonly #run: Run;
  /** The status that a signal or a closed pipe calls for. */
  #forcedStatus: number | undefined;
  #job: Executor | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly reporters: Pick<Reporters, 'wantsPassing' | 'ownsStdout'>,
    listeners: readonly Emit[],
  ) {
    this.#stream = new EventStream(listeners);
    this.#run = new Run(settings.run, this.#stream.emit, reporters.wantsPassing);
  }

  /** To be called when nobody reads the report any more. */
  onClosedPipe(): void {
    if (this.#stream.hasEnded) return;
    this.#forcedStatus ??= CLOSED_PIPE;
    this.#run.bail('the reader of the report has gone');
  }

  async perform(job: Executor): Promise<CommandResult> {
    this.#job = job;
    process.env['TESTSFOR_WORKER'] ||= '1';
    const planner = new Planner(this.settings.selection);
    for (const planListener of this.settings.planListeners) planListener.onFiles?.(planner.files);
    const { release, unwatchSignals } = this.#occupy();
    const openBefore = openResources();
    const setup = new GlobalSetup(this.#run);
    try {
      await this.#work(job, planner, setup)
        .finally(() => job.close?.())
        .finally(() => setup.tearDown());
    } catch (error) {
      if (!(error instanceof Stopped)) {
        if (this.#stream.hasStarted) this.#conclude('testsfor itself failed');
        else this.#stream.discard();
        undoAll([release, unwatchSignals])();
        throw error;
      }
    } finally {
      saveCache();
    }
    const isInterrupted = this.#forcedStatus !== undefined;
    const open = job.setsUp && !isInterrupted ? await drain(openBefore) : [];
    if (open.length > 0) this.#run.emit({ type: 'warning', message: leakWarning(open) });
    await job.finish?.(this.#run);
    const status = this.#conclude();
    unwatchSignals();
    return { status, release, hasLeaks: isInterrupted || open.length > 0 };
  }

  async #work(job: Executor, planner: Planner, setup: GlobalSetup): Promise<void> {
    const { import: imports = [], globalSetup } = this.settings.options;
    const run = this.#run;
    for (const specifier of imports) await setup.import(specifier);
    job.beforeSetUp?.();
    if (job.setsUp && globalSetup) await setup.setUp(globalSetup);
    if (run.stopped !== undefined) return;
    job.beforePlan?.(planner, run, this.#stream);
    const attempt = attemptUnder(run.root, run);
    const plan = await planner.plan(job.aroundAttempts?.(attempt) ?? attempt, run.emit);
    for (const planListener of this.settings.planListeners) planListener.onPlan?.(plan, run.emit);
    const tests = plan.suites.reduce((sum, suite) => sum + plannedTests(suite).length, 0);
    this.#start({ tests, deselected: plan.deselected, ...job.describe?.(plan) });
    await job.execute(plan, run, this.#stream);
  }

  #start(known: Partial<RunInfo>): void {
    const { root, rerun, selection } = this.settings;
    const seed = selection.order === 'random' && { seed: selection.seed };
    this.#stream.start({ root, rerun, tests: 0, deselected: 0, jobs: 1, ...seed, ...known });
  }

  /** Gives the verdict. With a `reason`, it first reports what is running as unfinished. */
  #conclude(reason?: string): number {
    const run = this.#run;
    if (!this.#stream.hasStarted) this.#start({ ...this.#job?.describe?.(undefined) });
    if (reason !== undefined || run.closers.size > 0) run.closeAll(reason ?? 'the run ended early');
    const passed = withoutTimeLimit(() => this.#stream.end(run.stopped));
    return passed ? 0 : (this.#forcedStatus ?? 1);
  }

  #occupy(): { release: Undo; unwatchSignals: Undo } {
    const cwd = process.cwd();
    const abort = (reason: string): never => exitWith(this.#conclude(reason));
    enterFolder(this.settings.root);
    const unwatchSignals = watchSignals((reason, status, isRepeat) => {
      this.#forcedStatus = status;
      if (isRepeat) abort(reason);
      this.#run.interrupt(reason);
    });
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
