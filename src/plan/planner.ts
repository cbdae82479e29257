import type { Context } from '../load/context.js';
import { UsageError } from '../model/errors.js';
import type { Emit } from '../model/event.js';
import { isThenable } from '../model/originals.js';
import type { Attempt, Order, Plan } from '../model/plan.js';
import { testsIn } from '../model/suite.js';
import { DEFAULT_FOLDERS } from '../model/test-files.js';
import { plural } from '../model/text.js';
import { findTestFiles, testFolders } from './discover.js';
import { unmatchedGlobWarnings } from './file-globs.js';
import { Filter, type FilterOptions } from './filter.js';
import { brokenFile, LoadedFiles } from './loaded-files.js';
import { putInOrder } from './order.js';
import { FileSelection, type Selector } from './select.js';
import { adviceOnNoFiles, strayFileWarnings } from './strays.js';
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
}

async function select(suites: readonly FileSuite[], selector: Selector): Promise<Plan> {
  selector.targets.findIn(suites);
  const selections = new Map<string, FileSelection>();
  const plan: Plan = { suites: [], deselected: 0, foundIds: selector.foundIds };
  for (const { file, suite } of suites) {
    if (!selections.has(file)) selections.set(file, new FileSelection(file, selector));
    const selecting = selections.get(file)!.select(suite);
    const planned = isThenable(selecting) ? await selecting : selecting;
    if (planned) plan.suites.push(planned);
  }
  for (const { deselected } of selections.values()) plan.deselected += deselected;
  return plan;
}

function nothingToRun(
  { context, files: globs }: Selection,
  folders: readonly string[],
  files: number,
  deselected: number,
): UsageError {
  const allow = 'Use --pass-with-no-tests if that is no fault.';
  if (deselected > 0)
    return new UsageError(`No test is selected: the filters leave out all ${plural(deselected, 'test')}. ${allow}`);
  const where =
    folders.length > 0 ? folders.map((folder) => `${context.relative(folder) || '.'}/`).join(', ') : undefined;
  const cause =
    globs.length > 0
      ? `With --files ${globs.map((glob) => `'${glob}'`).join(', ')}, there ${files === 0 ? 'is no test file' : 'is no TestsFor class and no describe block'}.`
      : files > 0
        ? `The ${plural(files, 'test file')} in ${where} hold no TestsFor class and no describe block.`
        : where
          ? `Looked in ${where} for files whose name, or whose folder's name, starts with TestsFor.`
          : `Looked for the folders ${DEFAULT_FOLDERS.map((name) => `${name}/`).join(', ')}, and there is none.`;
  const advice = files > 0 ? undefined : adviceOnNoFiles(context.root);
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
    const targets = (this.#targets = new Targets(selection.classes, this.testFiles, selection.cwd));
    const needsAll = targets.needsEveryFile || (selection.narrowFiles && targets.hasUnplaced);
    const needed = targets.isEverything
      ? this.testFiles
      : [...new Set([...targets.likelyFiles, ...(needsAll ? this.testFiles : [])])];
    this.files = selection.narrowFiles?.(needed) ?? needed;
    const kept = new Set(this.files);
    this.#leftOut = new Set(needed.filter((file) => !kept.has(file)));
  }

  async plan(attempt: Attempt, emit: Emit): Promise<Plan> {
    const { context, cwd, only, order, seed, narrowFiles, passWithNoTests, isolate } = this.selection;
    const selector = {
      targets: this.#targets,
      filter: this.#filter,
      only,
      foundIds: only && new Set<string>(),
      attempt,
    };
    const loaded = new LoadedFiles(new Set([...this.testFiles, ...this.files]), attempt);
    await loaded.load(this.files);
    const faults = loaded.faults(isolate);
    const unseen = new Set([...faults.keys(), ...this.#leftOut]);
    const unmatched = (): UsageError | undefined => this.#targets.firstUnmatched(unseen, cwd);
    let plan = await select(loaded.suites, selector);
    // A computed name is known only after its file has loaded.
    if (unmatched() && loaded.untried.length > 0) {
      await loaded.load(loaded.untried);
      plan = await select(loaded.suites, selector);
      const leftOut = new Set([...this.#leftOut].map((file) => context.relative(file)));
      plan.suites = plan.suites.filter(({ info }) => !leftOut.has(info.file));
    }
    const mismatch = unmatched();
    if (mismatch) throw mismatch;
    plan.unmatched = faults.size > 0 ? [] : this.#targets.unmatched;

    const tests = (): ReturnType<typeof testsIn> => loaded.suites.flatMap(({ suite }) => testsIn(suite));
    for (const message of this.#filter.unknownTagWarnings(tests, loaded.isComplete)) emit({ type: 'warning', message });
    for (const warning of loaded.warnings()) emit({ type: 'warning', ...warning });
    for (const warning of context.takeWarnings()) emit({ type: 'warning', ...warning });
    for (const message of unmatchedGlobWarnings(context.root, this.selection.files)) emit({ type: 'warning', message });
    const isWhole = this.#targets.isEverything && loaded.isComplete && this.testFiles.length > 0;
    for (const message of isWhole ? strayFileWarnings(this.#folders) : []) emit({ type: 'warning', message });
    putInOrder(plan.suites, order, seed);
    plan.suites.unshift(...[...faults].map(([file, entries]) => brokenFile(file, entries)));
    const mayBeEmpty = passWithNoTests || (this.testFiles.length > 0 && (narrowFiles || only));
    if (plan.suites.length === 0 && !mayBeEmpty)
      throw nothingToRun(this.selection, this.#folders, this.testFiles.length, plan.deselected);
    return plan;
  }
}

/** Plans these suites with no filter, in declared order. `only` narrows them by id. */
export async function planWhole(
  suites: readonly FileSuite[],
  attempt: Attempt,
  only?: ReadonlySet<string>,
): Promise<Plan> {
  const filter = new Filter({ tags: [], excludeTags: [], include: [], exclude: [] });
  return select(suites, { targets: new Targets([], [], ''), filter, only, attempt });
}
