import type { Failure, Place, SuiteInfo } from './result.js';

/** The conditions that must be met for a test to run. */
export interface Requirements {
  /** Packages that must be installed: names, or names with semver ranges. */
  modules?: string | readonly (string | Readonly<Record<string, string>>)[] | Readonly<Record<string, string>>;
  /** A semver range for Node's version. */
  node?: string;
  /** One or more values of `process.platform`. */
  platform?: string | readonly string[];
  /** Environment variables that must be set: names, or names with the value that each must have. */
  env?: string | readonly string[] | Readonly<Record<string, string>>;
  /** A `host:port` that must accept a connection. */
  network?: string | readonly string[];
  /** A kind of run that is off unless its variable is set: `author` needs `AUTHOR_TESTING`, and so on. */
  mode?: TestingMode | readonly TestingMode[];
}

/** A kind of run that is off by default. */
export type TestingMode = 'author' | 'release' | 'extended' | 'interactive' | 'benchmark';

/** Resolves to the reason to skip, if there is one; rejects if the requirement is invalid. */
export type Gate = () => Promise<string | undefined>;

/** `subject` is the instance of the test class. A spec block has none. */
export interface Hook {
  name: string;
  timeout?: number | undefined;
  run(subject: unknown): unknown;
}

/** A hook that runs around other code, which it starts with `next`. */
export interface AroundHook {
  name: string;
  run(subject: unknown, next: () => Promise<void>): unknown;
}

/** The hooks that run with each test, outermost first. */
export interface EachHooks {
  aroundAll: readonly AroundHook[];
  setup: readonly Hook[];
  aroundBody: readonly AroundHook[];
  teardown: readonly Hook[];
  runOnSkip: boolean;
}

interface Node {
  name: string;
  /** Its line in its test file, when it is written there. */
  line?: number | undefined;
  /** Where it is written, with an absolute `file`. This may be slow, so call it only when needed. */
  locate(): Place | undefined;
  /** What comes between its parent's name and its own in a full name. The default is a dot. */
  separator?: string | undefined;
  skip?: string | undefined;
  gate?: Gate | undefined;
  timeout?: number | undefined;
}

export interface Test extends Node {
  kind: 'test';
  /** The `testCase`, or the case of `@Each`, that this run of the test is for. */
  variant?: string | undefined;
  /** For a case of `@Each`, the name of its method. */
  method?: string | undefined;
  tags: readonly string[];
  /** Its declaration is wrong, so its tags are unknown, and no filter leaves it out. */
  isBroken?: boolean | undefined;
  origin?: string | undefined;
  top?: boolean | undefined;
  todo?: string | undefined;
  /** It is read after each try, so a test can change it. */
  retries?: number | undefined;
  /** It never runs at the same time as another test, whatever its suite allows. */
  runsAlone?: boolean | undefined;
  /** It was written for a runner in which a test passes by not throwing. */
  mayNotAssert?: boolean | undefined;
  /** Makes a subject for one try, from that of its suite. Without it, the tests share the suite's. */
  construct?: ((shared: unknown) => ReturnType<Construct>) | undefined;
  hooks: EachHooks;
  body(subject: unknown): unknown;
}

/** The subject is boxed, since it may have a method named `then`, and must not be taken for a promise. */
export interface Constructed {
  subject: unknown;
}

export type Construct = () => Constructed | Promise<Constructed>;

/** Classes, instances and spec blocks all become this. */
export interface Suite extends Node {
  kind: SuiteInfo['kind'];
  /** Errors in its definition, which keep it from running. */
  problems: readonly Failure[];
  concurrency: number;
  /** The data file that an instance came from, as an absolute path. */
  dataFile?: string | undefined;
  /** Each puts a mock of its file or `describe` body in place, until the suite ends. */
  mocks?: readonly (() => void)[] | undefined;
  /** Makes the subject of its hooks and tests. */
  construct?: Construct | undefined;
  startup: readonly Hook[];
  shutdown: readonly Hook[];
  runHooksOnSkip: boolean;
  children: readonly (Suite | Test)[];
  /** Replaces each wanted test that has `@Each` by a test for each of its cases. It runs the user's code. */
  expandCases?: ((isWanted: (test: Test) => boolean) => Promise<void>) | undefined;
  /** Returns the instances that replace `children`. It runs the user's code. */
  instances?: (() => Promise<Suite[]>) | undefined;
}

/** Every test in a suite, however deep. For a class with instances, these are the tests that each of them runs. */
export function testsIn(node: Suite | Test): Test[] {
  return node.kind === 'test' ? [node] : node.children.flatMap(testsIn);
}

/** A suite with no hooks and no tests, to spread into one. */
export const EMPTY_SUITE = {
  problems: [],
  concurrency: 1,
  startup: [],
  shutdown: [],
  runHooksOnSkip: false,
  children: [],
} as const satisfies Partial<Suite>;

export const NO_EACH_HOOKS: EachHooks = { aroundAll: [], setup: [], aroundBody: [], teardown: [], runOnSkip: false };

/** The reason that a `skip` or `todo` option gives. `otherwise` stands for `true`. */
export function reasonFrom(option: string | boolean | undefined, otherwise: string): string | undefined {
  return option === true ? otherwise : option || undefined;
}
