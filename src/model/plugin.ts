import type { Suite } from './suite.js';

/** A version 3 source map. Only its mappings and sources are read. */
export interface PluginSourceMap {
  mappings: string;
  sources?: readonly (string | null)[] | undefined;
}

/** JavaScript or TypeScript, alone or with a source map to the text that it was made from. */
export type TransformResult = string | { code: string; map?: PluginSourceMap | string | null | undefined };

/** An entry of `plugins` in the configuration. */
export interface Plugin {
  /** The name that error messages use for the plug-in. */
  name: string;
  /**
   * Changes a file before it is compiled. It must be synchronous, and returns `undefined` to leave the file as it is.
   * @param text The file's text, or the result of the plug-in before this one.
   * @param file Its absolute path.
   */
  transform(text: string, file: string): TransformResult | null | undefined;
}

/** A plug-in of testsfor itself. Hooks that `Plugin` does not have are not public. */
export interface HarnessPlugin extends Partial<Plugin> {
  name: string;
  /** The path or specifier that an alias stands for. It is asked for both `import` and `require`. */
  resolve?(specifier: string, importer: string): string | undefined;
  /** Called after the last teardown, before the run waits for work that tests have left. The result undoes it. */
  beforeDrain?(): (() => void) | undefined;
  /** Called when the run ends. */
  close?(): unknown;
  /** Modules that replace whatever is installed under their names. */
  modules?: Record<string, () => object>;
  /** What a test file needs around its code. It is asked once for each file, before the file loads. */
  forFile?(file: string): FileSetup | undefined;
  /** Test files that it loads itself. */
  suites?: SuiteSource;
}

/** Test files that hold no classes or blocks of ours, and the way to their suites. */
export interface SuiteSource {
  /** Absolute paths, each with its place in the order in which they run. */
  files: ReadonlyMap<string, number>;
  /** Whether a file should load right before its tests run. */
  loadsLate: boolean;
  /** Called once in the main process, after `globalSetup`. It may return a teardown. */
  setUp(): Promise<(() => unknown) | undefined>;
  load(file: string): Promise<Suite>;
  /** Undoes what the last `load` set up, if its suite is not going to run next. */
  release(): Promise<void>;
  /** Test files of ours that it loads in place of the loader, because they import `module`. */
  hosted?: { module: string; has(file: string): boolean; load(file: string): Promise<HostedFile> } | undefined;
}

export interface HostedFile {
  exports: Record<string, unknown>;
  /** Adds what must run around one of the file's top-level suites and its tests. */
  adapt(suite: Suite): Suite;
}

/** A file that has a set-up gets its own instances of the project's modules. */
export interface FileSetup {
  /** Files that give the same name here share instances of the packages, and other files do not see those. */
  packages?: string;
  /** Called once, before the first `enter`. An error fails the file. */
  open?(): Promise<void>;
  /** Called before the file loads, and before each of its top-level suites. The result undoes it. */
  enter?(): () => void;
  /** Called before each test. The result runs after the test's own clean-ups. */
  beforeTest?(): () => unknown;
  /** Called when none of the file's tests is left to run, or at the latest when the run ends. */
  close?(): unknown;
}

export const ENVIRONMENTS = ['node', 'jsdom', 'happy-dom'] as const;

/** What test files run in: Node alone, or Node with a DOM. */
export type Environment = (typeof ENVIRONMENTS)[number];
