import { relativeToRoot } from '../load/root.js';
import type { Attempt, PlannedSuite, PlannedTest } from '../model/plan.js';
import type { NodeInfo, SuiteInfo, TestInfo } from '../model/result.js';
import { testsIn, type Suite, type Test } from '../model/suite.js';
import type { Filter } from './filter.js';
import { joinName } from './name-target.js';
import type { Targets } from './targets.js';

type Node = Suite | Test;
type Planned = PlannedSuite | PlannedTest;

export interface Selector {
  targets: Targets;
  filter: Filter;
  /** Narrows the selection to these ids: tests, or suites with all that is in them. */
  only: ReadonlySet<string> | undefined;
  attempt: Attempt;
}

/** What holds for a node because of the suites round it. */
interface Context {
  isTargeted: boolean;
  isListed: boolean;
  isChosenHere?(node: Node): boolean;
}

/** Chooses the tests of one test file. Ids are given before anything is left out, so they never depend on the selection. */
export class FileSelection {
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

  /** A top-level suite with what is chosen of it, if anything is. */
  select(suite: Suite): PlannedSuite | undefined | Promise<PlannedSuite | undefined> {
    const context = { isTargeted: false, isListed: !this.selector.only };
    const info = this.#suiteInfo(suite, undefined);
    const canExpand = suite.instances && suite.skip === undefined && suite.problems.length === 0;
    return canExpand ? this.#withInstances(suite, info, context) : this.#suite(suite, info, context);
  }

  #idOf(fullName: string): string {
    const use = (this.#uses.get(fullName) ?? 0) + 1;
    this.#uses.set(fullName, use);
    return this.#idPrefix + (use > 1 ? `${fullName}#${use}` : fullName);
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

  #enter(node: Node, info: NodeInfo, outer: Context): Context {
    if (outer.isTargeted && outer.isListed) return outer;
    const { targets, only } = this.selector;
    const isTargeted = outer.isTargeted || targets.has(node) || (outer.isChosenHere?.(node) ?? false);
    return { isTargeted, isListed: outer.isListed || only!.has(info.id), isChosenHere: outer.isChosenHere };
  }

  #test(test: Test, parent: NodeInfo, outer: Context): PlannedTest | undefined {
    const info = this.#testInfo(test, parent);
    const { isTargeted, isListed } = this.#enter(test, info, outer);
    if (isTargeted && isListed && this.selector.filter.admits(test)) return { info, test };
    this.deselected++;
    return undefined;
  }

  #suite(suite: Suite, info: SuiteInfo, outer: Context): PlannedSuite | undefined {
    const context = this.#enter(suite, info, outer);
    const children: Planned[] = [];
    for (const child of suite.children) {
      const planned =
        child.kind === 'test'
          ? this.#test(child, info, context)
          : this.#suite(child, this.#suiteInfo(child, info), context);
      if (planned) children.push(planned);
    }
    // A mistake may be what hides the tests that the filter is after, so it is reported whatever the filter says.
    const standsAlone = suite.problems.length > 0 || (suite.children.length === 0 && !this.selector.filter.isChoosy);
    if (children.length === 0 && !(standsAlone && context.isTargeted && context.isListed)) return undefined;
    const faults = suite.problems.map((failure) => ({ kind: 'error', failure }) as const);
    return { info, suite, children, faults, skip: suite.skip };
  }

  #mayWantInstances(suite: Suite, info: SuiteInfo, { isTargeted, isListed }: Context): boolean {
    const { targets, filter, only } = this.selector;
    const tests = testsIn(suite).filter((test) => filter.admits(test));
    const mayBeListed = isListed || [...only!].some((id) => id.startsWith(`${info.id}[`));
    const mayBeTargeted = isTargeted || tests.some((test) => targets.has(test)) || targets.mayWantInstancesOf(suite);
    return tests.length > 0 && mayBeListed && mayBeTargeted;
  }

  async #withInstances(suite: Suite, info: SuiteInfo, outer: Context): Promise<PlannedSuite | undefined> {
    const context = this.#enter(suite, info, outer);
    if (!this.#mayWantInstances(suite, info, context)) {
      this.deselected += suite.children.length;
      return undefined;
    }
    // The gate comes first, since finding the instances may need what it asks for.
    const found = await this.selector.attempt(
      info,
      'instances',
      async () => (await suite.gate?.()) ?? suite.instances!(),
    );
    if (found.faults || typeof found.value === 'string' || found.value.length === 0) {
      const skip = found.faults ? undefined : typeof found.value === 'string' ? found.value : 'no instances';
      if (found.faults) this.selector.targets.settleFor(suite);
      const planned = this.#suite(suite, info, { isTargeted: false, isListed: true });
      return planned && { ...planned, skip, faults: found.faults ?? [] };
    }
    const isChosenIn = this.selector.targets.findInInstances(suite, found.value);
    const children = found.value.flatMap((instance) => {
      const inner = { ...context, isChosenHere: (node: Node) => isChosenIn(instance, node) };
      return this.#suite(instance, this.#suiteInfo(instance, info), inner) ?? [];
    });
    return children.length > 0 ? { info, suite, children, faults: [], skip: undefined } : undefined;
  }
}
