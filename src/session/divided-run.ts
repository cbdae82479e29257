import type { Emit } from '../model/event.js';
import { choosePart } from '../plan/shard-choice.js';
import { Shard } from '../plan/shard.js';
import { Timings } from '../plan/timings.js';
import type { Executor } from './session.js';
import type { Settings } from '../options/settings.js';
import { printError } from './terminal.js';

/** What `--shard` and `--timings` make of a run. */
export class DividedRun {
  /** The settings of this part alone. */
  readonly settings: Settings;
  readonly timings: Timings;
  readonly #shard: Shard | undefined;

  constructor(whole: Settings) {
    const { shard, timings: file } = whole.options;
    const timings = (this.timings = new Timings(file));
    if (shard !== undefined) {
      this.#shard = new Shard(choosePart(shard, process.env), whole.selection, (name) => timings.ofFile(name));
    }
    this.settings = { ...whole, selection: this.#shard?.selection ?? whole.selection };
  }

  around(job: Executor): Executor {
    const { problem } = this.timings;
    return {
      ...job,
      beforePlan(planner, run, stream) {
        if (problem) run.emit({ type: 'warning', message: problem });
        job.beforePlan?.(planner, run, stream);
      },
      describe: (plan) => ({ ...job.describe?.(plan), ...(this.#shard && { shard: this.#shard.describe(plan) }) }),
    };
  }

  // A shard never writes the timings: the shards that start after it must read the same ones.
  readonly observe: Emit = (event) => {
    if (this.#shard) return;
    this.timings.record(event);
    const problem = event.type === 'run:end' && this.timings.save();
    if (problem) printError(`warning: ${problem}\n`);
  };
}
