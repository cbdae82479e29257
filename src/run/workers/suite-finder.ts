import { Scope } from '../../assert/scope.js';
import { forgetBlocks } from '../../define/blocks/model.js';
import { currentContext, openContext } from '../../load/context.js';
import type { Attempt, PlannedSuite } from '../../model/plan.js';
import { isFailing } from '../../model/result.js';
import { LoadedFiles } from '../../plan/loaded-files.js';
import { planWhole } from '../../plan/planner.js';
import { attemptUnder } from '../attempt.js';
import type { Isolation } from '../isolation.js';
import type { Run } from '../run.js';
import { arrangedAs, missingSuite, placeOf } from './assignment.js';
import type { Assignment, WorkerConfig } from './messages.js';

/** Turns a worker's assignments back into suites that can run. It loads each file when it is first needed. */
export class SuiteFinder {
  readonly #files = new Map<string, LoadedFiles>();
  readonly #testFiles: ReadonlySet<string>;
  readonly #attempt: Attempt;

  constructor(
    private readonly config: WorkerConfig,
    run: Run,
    isolation: Isolation | undefined,
  ) {
    // What a file prints while it loads ends up here, and goes no further: the parent has shown it.
    const attempt = attemptUnder(new Scope('file', run.root), run);
    this.#attempt = isolation?.around(attempt) ?? attempt;
    this.#testFiles = new Set(config.testFiles);
  }

  async find(assignment: Assignment): Promise<PlannedSuite> {
    const { file } = placeOf(assignment.info);
    // The parent has added to the cache since this process started.
    if (this.#files.size === 0) openContext(this.config.context);
    const found = await this.#findIn(this.#files.get(file) ?? (await this.#load(file)), assignment);
    if (found || this.#files.size === 1) return found ?? missingSuite(assignment);
    // A block that a shared module declares belongs to the first file that imports it. Here that was another file.
    currentContext().loader.freshModules();
    forgetBlocks();
    return (await this.#findIn(await this.#load(file), assignment)) ?? missingSuite(assignment);
  }

  async #load(file: string): Promise<LoadedFiles> {
    const loaded = new LoadedFiles(this.#testFiles, this.#attempt);
    this.#files.set(file, loaded);
    await loaded.load([file]);
    return loaded;
  }

  async #findIn({ suites, failed }: LoadedFiles, assignment: Assignment): Promise<PlannedSuite | undefined> {
    const [faults] = failed.values();
    if (faults && suites.length === 0) return missingSuite(assignment, faults.filter(isFailing));
    const [whole] = (await planWhole(suites, this.#attempt, new Set([assignment.info.id]))).suites;
    return whole && arrangedAs(assignment, whole);
  }
}
