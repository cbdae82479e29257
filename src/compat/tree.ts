import { CallSite } from '../assert/site.js';
import type { Place } from '../model/result.js';
import { EMPTY_SUITE, type EachHooks, type Hook, type Suite, type Test } from '../model/suite.js';

export type Mode = 'only' | 'skip' | 'todo';
export type HookKind = 'beforeAll' | 'beforeEach' | 'afterEach' | 'afterAll';

interface Declaration {
  name: string;
  mode?: Mode | undefined;
  locate(): Place | undefined;
}

export interface DeclaredTest extends Declaration {
  kind: 'test';
  parent: Block;
  run(): unknown;
  timeout?: number | undefined;
  retries?: number | undefined;
  /** It may run at the same time as the concurrent tests next to it. */
  concurrent?: boolean | undefined;
}

/** A `describe` block, or a whole file. */
export interface Block extends Declaration {
  kind: 'block';
  parent: Block | undefined;
  children: (Block | DeclaredTest)[];
  hooks: Record<HookKind, Hook[]>;
}

/** Where runners differ. */
export interface Rules {
  /** Why a test does not run, if it does not: its mode, that of a block around it, or an `only` elsewhere. */
  skipReason(test: DeclaredTest): string | undefined;
  /** What runs with a test. `eachHooksOf` gives the usual order. */
  hooksFor(test: DeclaredTest): Partial<EachHooks>;
  /** How many concurrent tests run at once. */
  concurrency?: number;
  /** Whether a block's `beforeAll` and `afterAll` hooks run even if all of its tests are skipped. */
  runsIdleHooks?: boolean;
}

/** Takes the stack now, and reads it only when the place is needed. It prefers a frame in the test file. */
export function locator(file: string): () => Place | undefined {
  const site = new CallSite();
  return () => {
    const frames = site.frames();
    const frame = frames.find((each) => each.file === file) ?? frames[0];
    return frame ? { file: frame.file, line: frame.line, column: frame.column } : { file };
  };
}

/** The blocks around a test or a block, outermost first. */
function blocksAround({ parent }: Block | DeclaredTest): Block[] {
  return parent ? [...blocksAround(parent), parent] : [];
}

export function testsOf(block: Block): DeclaredTest[] {
  return block.children.flatMap((child) => (child.kind === 'test' ? child : testsOf(child)));
}

/** The names from the outermost `describe` down to the test. */
export function namesOf(test: DeclaredTest): string[] {
  return [...blocksAround(test).slice(1), test].map(({ name }) => name);
}

/** `beforeEach` hooks from the outside in, and `afterEach` hooks from the inside out. A block's own keep their order. */
export function eachHooksOf(test: DeclaredTest): { setup: Hook[]; teardown: Hook[] } {
  const blocks = blocksAround(test);
  return {
    setup: blocks.flatMap(({ hooks }) => hooks.beforeEach),
    teardown: blocks.toReversed().flatMap(({ hooks }) => hooks.afterEach),
  };
}

function newBlock(declaration: Declaration, parent: Block | undefined): Block {
  const hooks = { beforeAll: [], beforeEach: [], afterEach: [], afterAll: [] };
  return { ...declaration, kind: 'block', parent, children: [], hooks };
}

/** What joins the names in a test's full name. */
export const SEPARATOR = ' > ';

export const NO_HOOKS: EachHooks = { aroundAll: [], setup: [], aroundBody: [], teardown: [], runOnSkip: true };

function testFrom(test: DeclaredTest, rules: Rules): Test {
  return {
    kind: 'test',
    name: test.name,
    separator: SEPARATOR,
    locate: test.locate,
    tags: [],
    skip: rules.skipReason(test),
    timeout: test.timeout,
    get retries() {
      return test.retries;
    },
    runsAlone: !test.concurrent,
    mayNotAssert: true,
    hooks: { ...NO_HOOKS, ...rules.hooksFor(test) },
    body: () => test.run(),
  };
}

function suiteFrom(block: Block, rules: Rules): Suite {
  const withTests = block.children.filter((child) => child.kind === 'test' || testsOf(child).length > 0);
  const children = withTests.map((child) => (child.kind === 'test' ? testFrom(child, rules) : suiteFrom(child, rules)));
  const keepsHooks = rules.runsIdleHooks && block.hooks.beforeAll.length + block.hooks.afterAll.length > 0;
  const isIdle = !keepsHooks && children.every(({ skip }) => skip !== undefined);
  return {
    ...EMPTY_SUITE,
    kind: block.parent ? 'block' : 'file',
    name: block.name,
    separator: SEPARATOR,
    locate: block.locate,
    skip: isIdle ? children[0]?.skip : undefined,
    concurrency: block.children.some((child) => 'concurrent' in child && child.concurrent)
      ? (rules.concurrency ?? 1)
      : 1,
    startup: block.hooks.beforeAll,
    shutdown: block.hooks.afterAll,
    runHooksOnSkip: true,
    children,
  };
}

/** What one test file declares, in written order. */
export class Tree {
  readonly root: Block;
  /** The block whose body is running. Set it to run the body of a block later, or to await one. */
  current: Block;

  /** `file` is absolute, and `name` is what reports call it. */
  constructor(
    private readonly file: string,
    name: string,
  ) {
    this.root = this.current = newBlock({ name, locate: () => ({ file }) }, undefined);
  }

  /** Adds a block. `within` runs its body. */
  block(name: string, mode?: Mode, locate = locator(this.file)): Block {
    const block = newBlock({ name, mode, locate }, this.current);
    this.current.children.push(block);
    return block;
  }

  within<Result>(block: Block, body: () => Result): Result {
    const outer = this.current;
    this.current = block;
    try {
      return body();
    } finally {
      this.current = outer;
    }
  }

  test(declared: Omit<DeclaredTest, 'kind' | 'parent' | 'locate'>, locate = locator(this.file)): DeclaredTest {
    const test: DeclaredTest = { ...declared, kind: 'test', parent: this.current, locate };
    this.current.children.push(test);
    return test;
  }

  hook(kind: HookKind, run: () => unknown, timeout?: number): void {
    this.current.hooks[kind].push({ name: kind, run, timeout });
  }

  toSuite(rules: Rules): Suite {
    return suiteFrom(this.root, rules);
  }
}
