import { relativeToRoot } from '../load/root.js';
import { isThenable } from '../model/originals.js';
import type { Attempt, Plan, PlannedSuite, PlannedTest } from '../model/plan.js';
import type { NodeInfo, SuiteInfo, TestInfo } from '../model/result.js';
import { testsIn, type Suite, type Test } from '../model/suite.js';
import type { Filter } from './filter.js';
import { joinName } from './name-target.js';
import type { FileSuite, Targets } from './targets.js';

type Node = Suite | Test;
type Planned = PlannedSuite | PlannedTest;

export interface Selector {
  targets: Targets;
  filter: Filter;
  /** Narrows the selection to these ids: tests, or suites or files with all that is in them. */
  only: ReadonlySet<string> | undefined;
  /** Where there is an `only`, this collects every id that is given out. */
  foundIds?: Set<string> | undefined;
  attempt: Attempt;
}

/** What a node inherits from the suites around it. */
interface Inherited {
  isTargeted: boolean;
  isListed: boolean;
  isChosenHere?(node: Node): boolean;
}

/** Chooses the tests of one test file. Ids are given before anything is left out, so they never depend on the selection. */
class FileSelection {
  deselected = 0;
  readonly #file: string;
  readonly #idPrefix: string;
  readonly #uses = new Map<string, number>();

  constructor(
    file: string,
    private readonly selector: Selector,
  ) {
    this.#file = relativeToRoot(file);
    this.#idPrefix = `${this.#file}::`;
  }

  /** A top-level suite with its selected tests, or `undefined` if none is selected. */
  select(suite: Suite): PlannedSuite | undefined | Promise<PlannedSuite | undefined> {
    const inherited = { isTargeted: false, isListed: this.selector.only?.has(this.#file) ?? true };
    const info = this.#suiteInfo(suite, undefined);
    const canExpand = suite.instances && suite.skip === undefined && suite.problems.length === 0;
    return canExpand ? this.#withInstances(suite, info, inherited) : this.#suite(suite, info, inherited);
  }

  #idOf(fullName: string): string {
    const use = (this.#uses.get(fullName) ?? 0) + 1;
    this.#uses.set(fullName, use);
    const id = this.#idPrefix + (use > 1 ? `${fullName}#${use}` : fullName);
    this.selector.foundIds?.add(id);
    return id;
  }

  #suiteInfo(suite: Suite, parent: NodeInfo | undefined): SuiteInfo {
    const { name, line, kind } = suite;
    const fullName = parent ? joinName(parent.fullName, suite) : name;
    return { id: this.#idOf(fullName), name, fullName, file: this.#file, line, kind };
  }

  #testInfo(test: Test, { fullName: suite }: NodeInfo): TestInfo {
    const { name, line, tags, origin, top } = test;
    const fullName = joinName(suite, test);
    return { id: this.#idOf(fullName), name, fullName, file: this.#file, line, suite, tags, origin, top };
  }

  #enter(node: Node, info: NodeInfo, outer: Inherited): Inherited {
    if (outer.isTargeted && outer.isListed) return outer;
    const { targets, only } = this.selector;
    const isTargeted = outer.isTargeted || targets.has(node) || (outer.isChosenHere?.(node) ?? false);
    return { isTargeted, isListed: outer.isListed || only!.has(info.id), isChosenHere: outer.isChosenHere };
  }

  #test(test: Test, parent: NodeInfo, outer: Inherited): PlannedTest | undefined {
    const info = this.#testInfo(test, parent);
    const { isTargeted, isListed } = this.#enter(test, info, outer);
    if (isTargeted && isListed && this.selector.filter.admits(test)) return { info, test };
    this.deselected++;
    return undefined;
  }

  #suite(suite: Suite, info: SuiteInfo, outer: Inherited): PlannedSuite | undefined {
    const inherited = this.#enter(suite, info, outer);
    const children: Planned[] = [];
    for (const child of suite.children) {
      const planned =
        child.kind === 'test'
          ? this.#test(child, info, inherited)
          : this.#suite(child, this.#suiteInfo(child, info), inherited);
      if (planned) children.push(planned);
    }
    // A broken suite is reported under any filter, since its error may be hiding tests that the filter would match.
    const standsAlone =
      suite.problems.length > 0 || (suite.children.length === 0 && !this.selector.filter.hasInclusions);
    if (children.length === 0 && !(standsAlone && inherited.isTargeted && inherited.isListed)) return undefined;
    const faults = suite.problems.map((failure) => ({ kind: 'error', failure }) as const);
    return { info, suite, children, faults, skip: suite.skip };
  }

  #mayWantInstances(suite: Suite, info: SuiteInfo, { isTargeted, isListed }: Inherited): boolean {
    const { targets, filter, only } = this.selector;
    const tests = testsIn(suite).filter((test) => filter.admits(test));
    const mayBeListed = isListed || [...only!].some((id) => id.startsWith(`${info.id}[`));
    const mayBeTargeted = isTargeted || tests.some((test) => targets.has(test)) || targets.mayWantInstancesOf(suite);
    return tests.length > 0 && mayBeListed && mayBeTargeted;
  }

  async #withInstances(suite: Suite, info: SuiteInfo, outer: Inherited): Promise<PlannedSuite | undefined> {
    const inherited = this.#enter(suite, info, outer);
    if (!this.#mayWantInstances(suite, info, inherited)) {
      this.deselected += suite.children.length;
      return undefined;
    }
    // `@Requires` is checked first, since finding the instances may need what it requires.
    const found = await this.selector.attempt(
      info,
      'instances',
      async () => (await suite.gate?.()) ?? suite.instances!(),
    );
    if (found.faults || typeof found.value === 'string' || found.value.length === 0) {
      const skip = found.faults ? undefined : typeof found.value === 'string' ? found.value : 'no instances';
      if (found.faults) this.selector.targets.selectInPlaceOfInstances(suite);
      const planned = this.#suite(suite, info, { isTargeted: false, isListed: true });
      return planned && { ...planned, skip, faults: found.faults ?? [] };
    }
    const isChosenIn = this.selector.targets.findInInstances(suite, found.value);
    const children = found.value.flatMap((instance) => {
      const inner = { ...inherited, isChosenHere: (node: Node) => isChosenIn(instance, node) };
      return this.#suite(instance, this.#suiteInfo(instance, info), inner) ?? [];
    });
    return children.length > 0 ? { info, suite, children, faults: [], skip: undefined } : undefined;
  }
}

/** Each case of `@Each` is a target, so the cases are read first. A test that a tag or a skip leaves out needs none. */
async function readCases({ file, suite }: FileSuite, { filter, attempt }: Selector): Promise<void> {
  if (suite.skip !== undefined || suite.problems.length > 0) return;
  const { name, kind } = suite;
  const relative = relativeToRoot(file);
  const info = { id: `${relative}::${name}`, name, fullName: name, file: relative, kind };
  const { faults = [] } = await attempt(info, '@Each', async () => {
    if ((await suite.gate?.()) === undefined) await suite.expandCases!((test) => filter.admitsTags(test));
  });
  suite.problems = faults.flatMap((entry) => ('failure' in entry && entry.failure) || []);
}

export async function selectTests(
  suites: readonly FileSuite[],
  selector: Selector,
): Promise<Pick<Plan, 'suites' | 'deselected'> & { partialFiles: string[] }> {
  for (const each of suites) if (each.suite.expandCases) await readCases(each, selector);
  selector.targets.findIn(suites);
  const selections = new Map<string, FileSelection>();
  const plan = { suites: [] as PlannedSuite[], deselected: 0 };
  for (const { file, suite } of suites) {
    if (!selections.has(file)) selections.set(file, new FileSelection(file, selector));
    const selecting = selections.get(file)!.select(suite);
    const planned = isThenable(selecting) ? await selecting : selecting;
    if (planned) plan.suites.push(planned);
  }
  for (const { deselected } of selections.values()) plan.deselected += deselected;
  const partialFiles = [...selections].flatMap(([file, { deselected }]) =>
    deselected > 0 ? relativeToRoot(file) : [],
  );
  return { ...plan, partialFiles };
}
