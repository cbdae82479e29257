import type { Context } from '../../load/context.js';
import type { HarnessEvent } from '../../model/event.js';
import { now } from '../../model/originals.js';
import type { Outcome, TestResult } from '../../model/result.js';
import { Stopped } from '../attempt.js';
import { GlobalSetup } from '../global-setup.js';
import { Isolation } from '../isolation.js';
import { drain, leakWarning, openResources } from '../process/drain.js';
import { guardProcess } from '../process/guard.js';
import { Run } from '../run.js';
import { runSerially } from '../serial.js';
import type { ParentChannel } from '../supervisor/parent-channel.js';
import { applyChanges } from './environment.js';
import { BATCH_TIME, type WorkerCommand, type WorkerConfig, type WorkerMessage } from './messages.js';
import { SuiteFinder } from './suite-finder.js';

export type WorkerChannel = ParentChannel<WorkerCommand, WorkerMessage>;

const KNOWN_TO_PARENT = new Set(['id', 'name', 'fullName', 'file', 'line', 'suite', 'tags', 'origin', 'top']);

function outcomeOf(result: TestResult): Outcome {
  const outcome: Record<string, unknown> = {};
  for (const key of Object.keys(result)) if (!KNOWN_TO_PARENT.has(key)) outcome[key] = result[key as keyof TestResult];
  return outcome as object as Outcome;
}

/** A worker process: it finds and runs the suites that it is asked to, until it is told to finish. */
export class Worker {
  readonly #run: Run;
  #isImporting = true;
  /** Set when this worker ends for a reason of its own, which must not stop the other workers. */
  #isQuitting = false;

  constructor(
    private readonly context: Context,
    private readonly config: WorkerConfig,
    private readonly channel: WorkerChannel,
  ) {
    const sink = (event: HarnessEvent): void => {
      if (event.type === 'test:start') channel.send({ type: 'started' });
      else if (event.type === 'test:end') channel.send({ type: 'ended', outcome: outcomeOf(event.result) });
      // The parent has shown what the modules of --import print.
      else if (event.type !== 'output' || !this.#isImporting) channel.send(event);
    };
    const run = (this.#run = new Run(config.run, sink, config.keepsPassing));
    run.onStop = (reason) => void (this.#isQuitting || channel.send({ type: 'stop', reason }));
    channel.onCancel = (reason) => {
      this.#announceQuit(reason);
      run.interrupt(reason);
    };
    channel.intercept((command) => {
      if (command.type === 'stop') run[command.isInterrupt ? 'interrupt' : 'bail'](command.reason);
      return command.type === 'stop';
    });
  }

  /** Resolves when the process may exit. It calls `exit` if a test blocks the thread for good. */
  async run(exit: () => never): Promise<void> {
    const run = this.#run;
    const onStuck = (reason: string): never => {
      this.#announceQuit(reason);
      run.closeAll(reason);
      return exit();
    };
    guardProcess(run, { ownsStdout: false, onStuck, isWorker: true });
    const openBefore = openResources();
    const setup = new GlobalSetup(run);
    run.isolation = new Isolation(this.context, this.config.imports, this.config.isolate);
    for (const specifier of this.config.imports) await setup.import(specifier);
    this.#isImporting = false;
    applyChanges(process.env, this.config.envChanges);
    await this.#obey();
    await setup.tearDown();
    this.context.loader.saveCache();
    const open = await run.isolation.closeAfter(async () => (run.wasInterrupted ? [] : drain(openBefore)));
    if (open.length > 0) run.emit({ type: 'warning', message: leakWarning(open) });
    this.channel.send({ type: 'finished' });
  }

  async #obey(): Promise<void> {
    const { channel, config } = this;
    const run = this.#run;
    const finder = new SuiteFinder(config, run);
    for (let command = await channel.next(); command && command.type !== 'finish'; command = await channel.next()) {
      try {
        if (command.type === 'find') channel.send({ type: 'found', share: await finder.findIn(command) });
        const deadline = now() + BATCH_TIME;
        for (const wanted of command.type === 'run' ? command.suites : []) {
          await runSerially([await finder.suiteFor(wanted)], run);
          if (now() > deadline) break;
        }
      } catch (error) {
        if (!(error instanceof Stopped)) throw error;
        run.closeAll(run.stopped!);
      }
      if (!this.#isQuitting) channel.send({ type: 'done' });
    }
  }

  #announceQuit(reason: string): void {
    this.#isQuitting = true;
    this.channel.send({ type: 'quit', reason });
  }
}
