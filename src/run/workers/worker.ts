import type { Context } from '../../load/context.js';
import type { HarnessEvent } from '../../model/event.js';
import { now } from '../../model/originals.js';
import { Stopped } from '../attempt.js';
import { GlobalSetup } from '../global-setup.js';
import { Isolation } from '../isolation.js';
import { drain, leakWarning, openResources } from '../process/drain.js';
import { guardProcess } from '../process/guard.js';
import { Run } from '../run.js';
import { runSerially } from '../serial.js';
import { applyChanges } from './environment.js';
import { EventSender, type WorkerChannel } from './event-sender.js';
import { BATCH_TIME, type WorkerConfig } from './messages.js';
import { SuiteFinder } from './suite-finder.js';

/** A worker process: it finds and runs the suites that it is asked to, until it is told to finish. */
export class Worker {
  readonly #run: Run;
  readonly #events: EventSender;
  #isImporting = true;
  /** Set when this worker ends for a reason of its own, which must not stop the other workers. */
  #isQuitting = false;

  constructor(
    private readonly context: Context,
    private readonly config: WorkerConfig,
    private readonly channel: WorkerChannel,
  ) {
    this.#events = new EventSender(channel);
    const sink = (event: HarnessEvent): void => {
      // The parent has shown what the modules of --import print.
      if (event.type !== 'output' || !this.#isImporting) this.#events.send(event);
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
          const suite = await finder.suiteFor(wanted);
          this.#events.expect(suite);
          await runSerially([suite], run);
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
