import { Scope } from '../../assert/scope.js';
import { forgetBlocks } from '../../define/blocks/model.js';
import { currentContext, openContext } from '../../load/context.js';
import { relativeToRoot } from '../../load/root.js';
import type { Attempt, PlannedSuite, SuiteOutline } from '../../model/plan.js';
import { isFailing } from '../../model/result.js';
import { Filter } from '../../plan/filter.js';
import { findTests, type Criteria } from '../../plan/find-tests.js';
import { LoadedFiles } from '../../plan/loaded-files.js';
import { planWhole } from '../../plan/planner.js';
import { attemptUnder } from '../attempt.js';
import type { Run } from '../run.js';
import { arrangedAs, missingSuite, placeOf } from './assignment.js';
import type { WorkerCommand, WorkerConfig } from './messages.js';
import { pack, type PackedSuite } from './packed-suite.js';
import type { Share } from './shares.js';

type FindCommand = Extract<WorkerCommand, { type: 'find' }>;

/** Loads a worker's test files, and gives it the suites that the parent asks for. */
export class SuiteFinder {
  /** The suites that it has told the parent about, by id. */
  readonly #found = new Map<string, PlannedSuite>();
  /** The files that were loaded for a suite that another process has found. */
  readonly #files = new Map<string, LoadedFiles>();
  #lateFile: { name: string; ids: string[] } | undefined;
  #loads = 0;
  readonly #testFiles: ReadonlySet<string>;
  readonly #criteria: Criteria;
  /** What a file prints while it loads ends up here. Only the process that finds its tests shows that. */
  readonly #printed: Scope;
  readonly #attempt: Attempt;

  constructor(
    private readonly config: WorkerConfig,
    private readonly run: Run,
  ) {
    const { filter, only, isolate, testFiles } = config;
    const patterns = (list: [string, string][]): RegExp[] => list.map(([source, flags]) => new RegExp(source, flags));
    const options = { ...filter, include: patterns(filter.include), exclude: patterns(filter.exclude) };
    this.#criteria = { filter: new Filter(options), only: only && new Set(only), isolate };
    this.#testFiles = new Set(testFiles);
    currentContext().testFiles = this.#testFiles;
    this.#printed = new Scope('file', run.root);
    const attempt = attemptUnder(this.#printed, run);
    this.#attempt = run.isolation?.around(attempt) ?? attempt;
  }

  async findIn({ files, isEveryFile, isLate }: FindCommand): Promise<Share<PackedSuite>> {
    await this.#beforeLoading(files.length);
    const output: Share<PackedSuite>['output'] = [];
    let current = '';
    const attempt: Attempt = (owner, phase, body) => {
      current = placeOf(owner).file;
      return this.#attempt(owner, phase, body);
    };
    this.#printed.onEntry = (entry) => void ('text' in entry && output.push([current, entry]));
    const loaded = new LoadedFiles(this.#testFiles, attempt, isEveryFile);
    await loaded.load(files);
    const found = await findTests(loaded, this.#criteria, attempt);
    this.#printed.onEntry = undefined;
    for (const suite of found.suites) this.#found.set(suite.info.id, suite);
    if (isLate) this.#lateFile = { name: relativeToRoot(files[0]!), ids: found.suites.map(({ info }) => info.id) };
    const hasDoubts = found.faults.some(([file, entries]) => entries !== loaded.failed.get(file));
    return { ...found, suites: found.suites.map(pack), output, hasDoubts };
  }

  async suiteFor(wanted: SuiteOutline | string): Promise<PlannedSuite> {
    if (typeof wanted === 'string') return this.#found.get(wanted)!;
    const found = this.#found.get(wanted.info.id);
    if (found) return arrangedAs(wanted, found);
    const { file } = placeOf(wanted.info);
    const again = await this.#select(this.#files.get(file) ?? (await this.#load(file)), wanted);
    if (again || this.#loads === 1) return again ?? missingSuite(wanted);
    // A block that a shared module declares belongs to the first file that imports it. Here that was another file.
    currentContext().loader.freshModules();
    forgetBlocks();
    return (await this.#select(await this.#load(file), wanted)) ?? missingSuite(wanted);
  }

  async #beforeLoading(count: number): Promise<void> {
    // The parent has added to the cache since this process started.
    if (this.#loads === 0) openContext(this.config.context);
    this.#loads += count;
    for (const id of this.#lateFile?.ids ?? []) this.#found.delete(id);
    if (this.#lateFile) await this.run.isolation?.release(this.#lateFile.name);
    this.#lateFile = undefined;
  }

  async #load(file: string): Promise<LoadedFiles> {
    await this.#beforeLoading(1);
    const loaded = new LoadedFiles(this.#testFiles, this.#attempt);
    this.#files.set(file, loaded);
    await loaded.load([file]);
    return loaded;
  }

  async #select({ suites, failed }: LoadedFiles, assignment: SuiteOutline): Promise<PlannedSuite | undefined> {
    const [faults] = failed.values();
    if (faults && suites.length === 0) return missingSuite(assignment, faults.filter(isFailing));
    const [whole] = (await planWhole(suites, this.#attempt, new Set([assignment.info.id]))).suites;
    return whole && arrangedAs(assignment, whole);
  }
}
