import type { Emit } from '../model/event.js';
import { choosePart } from '../plan/shard-choice.js';
import { Shard } from '../plan/shard.js';
import { Timings } from '../plan/timings.js';
import type { Executor } from './session.js';
import type { Settings } from '../options/settings.js';
import { printError } from './terminal.js';

/** Applies `--shard` and `--timings` to a run. */
export class Sharding {
  /** The settings, narrowed to this shard. */
  readonly settings: Settings;
  readonly timings: Timings;
  readonly #shard: Shard | undefined;
  readonly #warnings: string[] = [];

  constructor(whole: Settings) {
    const { shard, timings: file } = whole.options;
    const timings = (this.timings = new Timings(file));
    if (shard !== undefined) {
      const part = choosePart(shard, process.env, (message) => this.#warnings.push(message));
      this.#shard = new Shard(part, whole.selection, (name) => timings.ofFile(name));
    }
    this.settings = { ...whole, selection: this.#shard?.selection ?? whole.selection };
  }

  around(executor: Executor): Executor {
    const warnings = this.#warnings.concat(this.timings.problem ?? []);
    return {
      ...executor,
      beforePlan(planner, run, stream) {
        for (const message of warnings) run.emit({ type: 'warning', message });
        return executor.beforePlan?.(planner, run, stream);
      },
      describe: (plan) => ({ ...executor.describe?.(plan), ...(this.#shard && { shard: this.#shard.describe(plan) }) }),
    };
  }

  // A shard never writes the timings: the shards that start after it must read the same ones.
  readonly recordTimings: Emit = (event) => {
    if (this.#shard) return;
    this.timings.record(event);
    const problem = event.type === 'run:end' && this.timings.save(this.settings.root);
    if (problem) printError(`warning: ${problem}\n`);
  };
}
