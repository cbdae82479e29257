// The parts of vitest's and Vite's interfaces that we use. They are the same in vitest 3 to 5, unless a comment says otherwise.

export type OneOrMore<T> = T | readonly T[];
export type Pattern = string | RegExp;

export interface Alias {
  find: Pattern;
  replacement: string;
  customResolver?: unknown;
}

export interface VitePlugin {
  name?: string;
  apply?: string | ((config: ViteConfig, env: ConfigEnv) => boolean);
  [hook: string]: unknown;
}

export interface ConfigEnv {
  command: 'serve';
  mode: string;
}

/** The `test` key of a configuration. What is not named here is passed on to vitest's runner as it is. */
export interface TestOptions {
  name?: string | { label: string };
  root?: string;
  dir?: string;
  include?: string[];
  exclude?: string[];
  includeSource?: string[];
  onConsoleLog?(text: string, stream: string): unknown;
  projects?: unknown[];
  /** vitest 3. */
  workspace?: string | unknown[];
  /** vitest 3. */
  environmentMatchGlobs?: [glob: string, environment: string][];
  environment?: string;
  environmentOptions?: object;
  setupFiles?: OneOrMore<string>;
  globalSetup?: OneOrMore<string>;
  alias?: Record<string, string> | Alias[];
  env?: Record<string, string>;
  provide?: Record<string, unknown>;
  globals?: boolean;
  css?:
    | boolean
    | { include?: OneOrMore<RegExp>; exclude?: OneOrMore<RegExp>; modules?: { classNameStrategy?: string } };
  server?: { deps?: { inline?: Pattern[] | true } };
  deps?: { inline?: Pattern[] | true; interopDefault?: boolean };
  update?: boolean | string;
  snapshotFormat?: object;
  snapshotEnvironment?: string;
  resolveSnapshotPath?(file: string, ending: string, context: { config: object }): string;
  chaiConfig?: object;
  fakeTimers?: object;
  expect?: object;
  sequence?: object;
  testTimeout?: number;
  hookTimeout?: number;
  pool?: unknown;
  [other: string]: unknown;
}

export interface ViteConfig {
  extends?: boolean | string;
  root?: string;
  base?: string;
  mode?: string;
  envDir?: string | false;
  envPrefix?: OneOrMore<string>;
  plugins?: unknown[];
  define?: Record<string, unknown>;
  resolve?: {
    alias?: Record<string, string> | Alias[];
    conditions?: string[];
    dedupe?: string[];
    extensions?: string[];
    tsconfigPaths?: boolean;
  };
  ssr?: { noExternal?: OneOrMore<Pattern> | true; resolve?: { conditions?: string[] } };
  esbuild?: false | { jsx?: string; jsxImportSource?: string; jsxFactory?: string; jsxFragment?: string };
  oxc?: false | { jsx?: { runtime?: string; importSource?: string; pragma?: string; pragmaFrag?: string } };
  css?: { modules?: object };
  test?: TestOptions;
}

/** A configuration, or one of its `projects`. */
export interface VitestProject {
  name: string;
  root: string;
  config: ViteConfig;
  test: TestOptions;
  plugins: VitePlugin[];
}

/** An error after vitest has copied it. `actual` and `expected` are text by then. */
export interface TaskError {
  name?: string;
  message?: string;
  stack?: string;
  actual?: unknown;
  expected?: unknown;
  diff?: string;
  cause?: TaskError;
}

export interface TaskResult {
  state: string;
  errors?: TaskError[] | undefined;
  note?: string;
  retryCount?: number;
}

interface TaskBase {
  id: string;
  name: string;
  mode: string;
  concurrent?: boolean;
  tags?: string[];
  location?: { line: number; column: number };
  result?: TaskResult | undefined;
}

export interface TestTask extends TaskBase {
  type: 'test';
  timeout: number;
  retry?: number | { count?: number; delay?: number };
  repeats?: number;
  context: { _local?: boolean; expect: Expect; signal: AbortSignal };
}

export interface SuiteTask extends TaskBase {
  type: 'suite';
  tasks: Task[];
}

export type Task = TestTask | SuiteTask;

/** What vitest's runner reads of the configuration. */
export interface RunnerConfig {
  testTimeout: number;
  hookTimeout: number;
  maxConcurrency: number;
  passWithNoTests?: boolean;
  snapshotOptions: { snapshotEnvironment?: unknown; [other: string]: unknown };
  [other: string]: unknown;
}

/** vitest's interface for custom runners. */
export interface TaskRunner {
  config: RunnerConfig;
  extendTaskContext(context: { task: TestTask }): unknown;
  onBeforeRunSuite(suite: SuiteTask): unknown;
  onAfterRunSuite(suite: SuiteTask): unknown;
  onAfterTryTask(test: TestTask, ...rest: unknown[]): unknown;
  runSuite?(suite: SuiteTask): Promise<void>;
}

export interface Expect {
  getState(): { assertionCalls: number; snapshotState?: { removeUncheckedKeys(): void } };
  setState(state: object): void;
  addEqualityTesters(testers: Function[]): void;
  addSnapshotSerializer(serializer: object): void;
}

/** The module `vitest`. */
export interface VitestApi {
  vi: Record<'spyOn' | 'useRealTimers' | 'restoreAllMocks', () => unknown>;
  expect: Expect;
  test(name: string, options: object, body: () => unknown): void;
  chai: { config: object; Assertion: { prototype: { assert(...args: unknown[]): unknown } } };
  /** From 4.1. */
  TestRunner?: new (config: RunnerConfig) => TaskRunner;
}

/** The module `vitest/internal/browser`, through which vitest's browser mode drives its runner. */
export interface VitestInternals {
  collectTests(files: unknown[], runner: TaskRunner): Promise<SuiteTask[]>;
  startTests(files: unknown[], runner: TaskRunner): Promise<unknown>;
  setupCommonEnv(config: RunnerConfig): Promise<void>;
  loadSnapshotSerializers(config: RunnerConfig, importer: object): Promise<void>;
  /** `createMockInstance` is there from 4. */
  SpyModule: { createMockInstance?: unknown };
}

export interface Environment {
  name: string;
  viteEnvironment?: string;
  /** vitest 3. */
  transformMode?: string;
  setup(global: object, options: object): Promise<{ teardown(global: object): unknown }>;
}
