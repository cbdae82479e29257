import { saveCache } from '../../load/loader.js';
import type { RunEvent } from '../../model/event.js';
import { Promise } from '../../model/originals.js';
import { Stopped } from '../attempt.js';
import { drain, leakWarning, openResources } from '../process/drain.js';
import { Isolation } from '../isolation.js';
import { guardProcess } from '../process/guard.js';
import { Run } from '../run.js';
import { runSerially } from '../serial.js';
import { GlobalSetup } from '../global-setup.js';
import { applyChanges } from './environment.js';
import { Finder } from './finder.js';
import type { Assignment, Briefing, Order } from './messages.js';
import type { ParentLink } from './parent-link.js';

/** The life of a worker process: it runs what it is given, one suite at a time, until it is told to finish. */
export class Worker {
  readonly #run: Run;
  /** The orders that wait their turn; `undefined` is the one to finish. */
  readonly #waiting: (Assignment | undefined)[] = [];
  #wake: (() => void) | undefined;
  #isImporting = true;
  /** Set once this worker is ending for a reason of its own, which must not stop the others. */
  #isQuitting = false;

  constructor(
    private readonly briefing: Briefing,
    private readonly link: ParentLink,
  ) {
    const sink = (event: RunEvent): void => {
      // The parent has shown what the modules of --import print.
      if (event.type !== 'output' || !this.#isImporting) link.send(event);
    };
    this.#run = new Run(briefing.run, sink, briefing.keepsPassing);
    this.#run.onStop = (reason) => void (this.#isQuitting || link.send({ type: 'stop', reason }));
  }

  obey(order: Order): void {
    if (order.type !== 'stop') this.#enqueue(order.type === 'run' ? order.assignment : undefined);
    else if (order.isInterrupt) this.#run.interrupt(order.reason);
    else this.#run.bail(order.reason);
  }

  /** Cuts the running test short, cleans up and ends, while the run goes on elsewhere. */
  quit(reason: string): void {
    this.#giveNotice(reason);
    this.#run.interrupt(reason);
    this.#enqueue(undefined);
  }

  /** Resolves when the process may exit. `exit` is for when it cannot wait for that. */
  async live(exit: () => never): Promise<void> {
    const run = this.#run;
    const onStuck = (reason: string): never => {
      this.#giveNotice(reason);
      run.closeAll(reason);
      return exit();
    };
    guardProcess(run, { ownsStdout: false, onStuck, parent: this.link.parent });
    const openBefore = openResources();
    const setup = new GlobalSetup(run);
    for (const specifier of this.briefing.imports) await setup.import(specifier);
    this.#isImporting = false;
    applyChanges(process.env, this.briefing.envChanges);
    await this.#work();
    await setup.tearDown();
    saveCache();
    const open = run.wasInterrupted ? [] : await drain(openBefore);
    if (open.length > 0) run.emit({ type: 'warning', message: leakWarning(open) });
    this.link.send({ type: 'finished' });
  }

  async #work(): Promise<void> {
    const { isolate, imports } = this.briefing;
    const run = this.#run;
    const isolation = isolate ? new Isolation(imports) : undefined;
    const finder = new Finder(this.briefing, run, isolation);
    for (let assignment; (assignment = await this.#next());) {
      try {
        const suites = [await finder.find(assignment)];
        await (isolation ? isolation.run(suites, run) : runSerially(suites, run));
      } catch (error) {
        if (!(error instanceof Stopped)) throw error;
        run.closeAll(run.stopped!);
      }
      if (!this.#isQuitting) this.link.send({ type: 'done' });
    }
  }

  // The channel holds the process open only here, so that a promise that can never settle still shows.
  async #next(): Promise<Assignment | undefined> {
    if (this.#waiting.length === 0) {
      this.link.hold(true);
      await new Promise<void>((resolve) => (this.#wake = resolve));
      this.link.hold(false);
    }
    return this.#isQuitting ? undefined : this.#waiting.shift();
  }

  #enqueue(assignment: Assignment | undefined): void {
    this.#waiting.push(assignment);
    this.#wake?.();
  }

  #giveNotice(reason: string): void {
    this.#isQuitting = true;
    this.link.send({ type: 'quit', reason });
  }
}
