import path from 'node:path';
import type { Context } from '../load/context.js';
import { UsageError } from '../model/errors.js';
import type { Emit } from '../model/event.js';
import type { Attempt, Order, Plan } from '../model/plan.js';
import { DEFAULT_FOLDERS } from '../model/test-files.js';
import { plural } from '../model/text.js';
import { findTestFiles, testFolders } from './discover.js';
import { unmatchedGlobWarnings } from './file-globs.js';
import { Filter, type FilterOptions } from './filter.js';
import { findTests, type Criteria, type FoundTests, type TestFinder } from './find-tests.js';
import { LoadedFiles } from './loaded-files.js';
import { PlanBuilder, type LateFile } from './plan-builder.js';
import { expectedNames } from './scan.js';
import { selectTests } from './select.js';
import { adviceOnNoFiles } from './strays.js';
import { unsearchedFileWarnings } from './unsearched.js';
import { Targets, type FileSuite } from './targets.js';

/** What to run, and in which order. */
export interface Selection extends FilterOptions {
  context: Context;
  /** What the paths among the targets are relative to. */
  cwd: string;
  dir: readonly string[];
  /** Globs of more test files, from the root. */
  files: readonly string[];
  /** The targets. */
  classes: readonly string[];
  order: Order;
  seed: number;
  passWithNoTests: boolean;
  /** Whether each file gets its own instances of the project's modules. */
  isolate?: boolean | undefined;
  /** Narrows the selection to these ids: tests, or suites or files with all that is in them. */
  only?: ReadonlySet<string> | undefined;
  /** Narrows the files to load. A target or filter that then matches nothing is no error: it may be in the others. */
  narrowFiles?: ((files: readonly string[]) => readonly string[]) | undefined;
  /** Whether a file must load just before its tests run, and not with the others at the start. */
  loadsLate?: ((file: string) => boolean) | undefined;
  /** No file loads late, because the ids in `only` are checked before the run starts. */
  loadsAllFirst?: boolean;
  /** Finds the other runner that the project uses, for the advice in a run with no tests. */
  oldRunner?: () => string | undefined;
}

/** What planning needs from the run. */
export interface PlanHost {
  attempt: Attempt;
  emit: Emit;
  /** Lets go of the modules of a late file that has no selected test. */
  release(file: string): unknown;
  /** The workers, if there are any. */
  finder?: TestFinder | undefined;
  /** Set where the whole plan is needed at once, as for a list. No file then loads late. */
  loadsAllFirst?: boolean;
}

/** With more test files than this, an isolated run loads each one at its turn, so that memory stays flat. */
const MOST_ISOLATED_AT_ONCE = 50;

function nothingToRun(
  { context, files: globs, oldRunner }: Selection,
  folders: readonly string[],
  files: number,
  deselected: number,
): UsageError {
  const allow = 'Use --pass-with-no-tests if that is intended.';
  if (deselected > 0)
    return new UsageError(`No test is selected: the filters leave out all ${plural(deselected, 'test')}. ${allow}`);
  const where =
    folders.length > 0 ? folders.map((folder) => `${context.relative(folder) || '.'}/`).join(', ') : undefined;
  const cause =
    globs.length > 0
      ? `With --files ${globs.map((glob) => `'${glob}'`).join(', ')}, there ${files === 0 ? 'is no test file' : 'is no TestsFor class and no describe block'}.`
      : files > 0
        ? `The ${plural(files, 'test file')} in ${where} ${files === 1 ? 'holds' : 'hold'} no TestsFor class and no describe block.`
        : where
          ? `Looked in ${where} for files whose name, or whose folder's name, starts with TestsFor.`
          : `Looked for the folders ${DEFAULT_FOLDERS.map((name) => `${name}/`).join(', ')}, and there is none.`;
  const runner = context.settings.compat?.runner;
  const advice = runner
    ? `The configuration of ${runner} leads to no test either.`
    : files > 0
      ? undefined
      : adviceOnNoFiles(context.root, oldRunner?.());
  const start = `Run 'testsfor init' to write a first one, or name a folder with --dir.`;
  return new UsageError([`No tests found in ${context.root}. ${cause}`, advice ?? [], start].flat().join('\n'));
}

/** The constructor checks a selection and finds the test files. Only `plan` runs the user's code. */
export class Planner {
  readonly #folders: string[];
  readonly #filter: Filter;
  readonly #targets: Targets;
  readonly #leftOut: Set<string>;
  /** Every test file that there is. */
  readonly testFiles: readonly string[];
  /** The files that will be loaded first. */
  readonly files: readonly string[];

  constructor(private readonly selection: Selection) {
    this.#filter = new Filter(selection);
    this.#folders = testFolders(selection.context.root, selection.dir);
    this.testFiles = findTestFiles(selection.context.root, selection.dir, selection.files);
    selection.context.testFiles = new Set(this.testFiles);
    const targets = (this.#targets = new Targets(selection.classes, this.testFiles, selection.cwd));
    const needsAll = targets.needsEveryFile || (selection.narrowFiles && targets.hasUnplaced);
    const needed = targets.isEverything
      ? this.testFiles
      : [...new Set([...targets.likelyFiles, ...(needsAll ? this.testFiles : [])])];
    this.files = selection.narrowFiles?.(needed) ?? needed;
    const kept = new Set(this.files);
    this.#leftOut = new Set(needed.filter((file) => !kept.has(file)));
  }

  /** The files that only a target has brought in, for `RunInfo.namedFiles`. */
  get namedFiles(): Record<string, string> | undefined {
    const { context, cwd } = this.selection;
    const found = new Set(this.#targets.isEverything ? this.files : this.testFiles);
    const named = this.files.filter((file) => !found.has(file));
    const entries = named.map((file) => [context.relative(file), path.relative(cwd, file).replaceAll(path.sep, '/')]);
    return named.length > 0 ? Object.fromEntries(entries) : undefined;
  }

  #unsearchedFiles(): string[] {
    const { context, dir, files: globs } = this.selection;
    return unsearchedFileWarnings({ context, folders: this.#folders, testFiles: this.testFiles, dir, globs });
  }

  async plan(host: PlanHost): Promise<Plan> {
    const { context, only, narrowFiles, passWithNoTests } = this.selection;
    const late = host.loadsAllFirst ? [] : await this.#lateFiles();
    const lateFiles = new Set(late.map(({ file }) => file));
    const isEveryFile = new Set([...this.testFiles, ...this.files]).size === this.files.length;
    this.#targets.markFound(lateFiles);
    const early = this.files.filter((file) => !lateFiles.has(file));
    const found =
      (await this.#findInWorkers(early, isEveryFile, host)) ?? (await this.#findHere(early, lateFiles, host));
    const builder = new PlanBuilder(this.selection, this.#filter, host.emit, isEveryFile);
    const known = new Set([...this.testFiles, ...this.files]);
    builder.start(found, late, (file) => host.finder?.findOne(file) ?? this.#findOne(file, known, host));
    const { plan } = builder;
    plan.unmatched = found.faults.length > 0 ? [] : this.#targets.unmatched;
    for (const message of unmatchedGlobWarnings(context.root, this.selection.files))
      host.emit({ type: 'warning', message });
    const isWhole = this.#targets.isEverything && isEveryFile && found.faults.length === 0 && this.testFiles.length > 0;
    for (const message of isWhole ? this.#unsearchedFiles() : []) host.emit({ type: 'warning', message });
    // A run with no tests is refused before it starts, so late files load until one has a test.
    while (builder.isEmpty && plan.suites.length > 0)
      await Promise.all(plan.suites.slice(0, host.finder?.size ?? 1).map((standIn) => standIn.load!()));
    const mayBeEmpty = passWithNoTests || (this.testFiles.length > 0 && (narrowFiles || only));
    if (plan.suites.length === 0 && !mayBeEmpty)
      throw nothingToRun(this.selection, this.#folders, this.testFiles.length, plan.deselected);
    return plan;
  }

  get #criteria(): Criteria {
    return { filter: this.#filter, only: this.selection.only, isolate: this.selection.isolate };
  }

  // A name or a line among the targets can only be looked for in files that have loaded.
  async #lateFiles(): Promise<LateFile[]> {
    const { context, loadsLate, isolate, order } = this.selection;
    if (!this.#targets.areWholeFiles || this.selection.loadsAllFirst) return [];
    const late = this.files.filter((file) => loadsLate?.(file)).map((file) => ({ file }));
    const isolatesAll = isolate || (context.settings.environment ?? 'node') !== 'node';
    const others =
      isolatesAll && typeof order === 'string'
        ? this.files.filter((file) => !loadsLate?.(file) && !context.suiteSource?.files.has(file))
        : [];
    if (others.length <= MOST_ISOLATED_AT_ONCE) return late;
    await context.loader.prepareLateFiles(others);
    return [...late, ...others.map((file) => ({ file, names: expectedNames(file) }))];
  }

  async #findInWorkers(files: string[], isEveryFile: boolean, { finder }: PlanHost): Promise<FoundTests | undefined> {
    const found = this.#targets.areWholeFiles ? await finder?.findAll(files, isEveryFile) : undefined;
    if (found) this.#targets.markFound(new Set([...found.filesWithTests, ...found.faults.map(([file]) => file)]));
    return this.#targets.unmatched.length === 0 ? found : undefined;
  }

  async #findHere(files: string[], late: ReadonlySet<string>, { attempt }: PlanHost): Promise<FoundTests> {
    const { context, cwd } = this.selection;
    const loaded = new LoadedFiles(new Set([...this.testFiles, ...files].filter((file) => !late.has(file))), attempt);
    await loaded.load(files);
    const found = await findTests(loaded, this.#criteria, attempt, this.#targets);
    const unseen = new Set([...found.faults.map(([file]) => file), ...this.#leftOut]);
    const unmatched = (): UsageError | undefined => this.#targets.firstUnmatched(unseen, cwd);
    // A computed name is known only after its file has loaded.
    if (unmatched() && loaded.untried.length > 0) {
      await loaded.load(loaded.untried);
      const more = await findTests(loaded, this.#criteria, attempt, this.#targets);
      Object.assign(found, more, { faults: found.faults, warnings: [...found.warnings, ...more.warnings] });
      const leftOut = new Set([...this.#leftOut].map((file) => context.relative(file)));
      found.suites = found.suites.filter(({ info }) => !leftOut.has(info.file));
    }
    const mismatch = unmatched();
    // What the target names may be in a file that is not searched.
    if (mismatch) throw new UsageError([mismatch.message, ...this.#unsearchedFiles()].join('\n'));
    return found;
  }

  async #findOne(file: string, known: ReadonlySet<string>, { attempt, release }: PlanHost): Promise<FoundTests> {
    const loaded = new LoadedFiles(known, attempt);
    await loaded.load([file]);
    const found = await findTests(loaded, this.#criteria, attempt);
    if (found.suites.length + found.faults.length === 0) await release(this.selection.context.relative(file));
    return found;
  }
}

/** Plans these suites with no filter, in declared order. `only` narrows them by id. */
export async function planWhole(
  suites: readonly FileSuite[],
  attempt: Attempt,
  only?: ReadonlySet<string>,
): Promise<Pick<Plan, 'suites'>> {
  const filter = new Filter({ tags: [], excludeTags: [], include: [], exclude: [] });
  return selectTests(suites, { targets: new Targets([], [], ''), filter, only, attempt });
}
