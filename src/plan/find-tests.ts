import type { Warning } from '../define/class-warnings.js';
import { currentContext } from '../load/context.js';
import type { Attempt, PlannedSuite } from '../model/plan.js';
import type { Entry } from '../model/result.js';
import { testsIn } from '../model/suite.js';
import type { Filter } from './filter.js';
import type { LoadedFiles } from './loaded-files.js';
import { selectTests } from './select.js';
import { Targets } from './targets.js';

/** What some test files add to a plan. All but `suites` is plain data. */
export interface FoundTests<Suite = PlannedSuite> {
  /** With their selected tests, in declared order. */
  suites: Suite[];
  deselected: number;
  /** The files in which some test is not selected, relative to the root. */
  partialFiles: string[];
  /** The files that did not load, or that hold tests which would not run. */
  faults: [file: string, entries: Entry[]][];
  warnings: Warning[];
  /** The tags of all their tests, selected or not. Collected only if the filter names a tag. */
  tags: string[];
  /** The ids of all their tests and suites. Collected only if the run is narrowed by id. */
  ids: string[];
  filesWithTests: string[];
}

/** Loads test files in other processes. */
export interface TestFinder {
  /** How many files `findOne` can load at once. */
  readonly size: number;
  /** Resolves to `undefined` if the files should be loaded together, in the main process. */
  findAll(files: readonly string[], isEveryFile: boolean): Promise<FoundTests | undefined>;
  findOne(file: string): Promise<FoundTests>;
}

export interface Criteria {
  filter: Filter;
  only: ReadonlySet<string> | undefined;
  isolate: boolean | undefined;
}

/** Selects tests from files that have loaded. With no `targets`, each file is selected whole. */
export async function findTests(
  loaded: LoadedFiles,
  { filter, only, isolate }: Criteria,
  attempt: Attempt,
  targets = new Targets([], [], ''),
): Promise<FoundTests> {
  const faults = [...loaded.faults(isolate || currentContext().hasIsolatedFiles)];
  const foundIds = only && new Set<string>();
  const selected = await selectTests(loaded.suites, { targets, filter, only, foundIds, attempt });
  const tests = filter.namesTags ? loaded.suites.flatMap(({ suite }) => testsIn(suite)) : [];
  return {
    ...selected,
    faults,
    warnings: [...loaded.warnings(), ...currentContext().takeWarnings()],
    tags: [...new Set(tests.flatMap(({ tags }) => tags))],
    ids: [...(foundIds ?? [])],
    filesWithTests: loaded.suites.map(({ file }) => file),
  };
}

/** What several processes have found, as one. */
export function joinFound(parts: readonly FoundTests[]): FoundTests {
  return {
    suites: parts.flatMap(({ suites }) => suites),
    deselected: parts.reduce((sum, { deselected }) => sum + deselected, 0),
    partialFiles: parts.flatMap(({ partialFiles }) => partialFiles),
    faults: parts.flatMap(({ faults }) => faults),
    warnings: parts.flatMap(({ warnings }) => warnings),
    tags: parts.flatMap(({ tags }) => tags),
    ids: parts.flatMap(({ ids }) => ids),
    filesWithTests: parts.flatMap(({ filesWithTests }) => filesWithTests),
  };
}
