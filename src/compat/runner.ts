import path from 'node:path';
import type { Context } from '../load/context.js';
import type { CompatSettings } from '../model/compat.js';
import { UserError } from '../model/errors.js';
import type { HarnessPlugin } from '../model/plugin.js';
import { SNAPSHOT_FOLDER } from '../model/snapshot.js';
import type { Suite } from '../model/suite.js';

/** What a runner's part is given. */
export interface CompatProject extends CompatSettings {
  context: Context;
  /** The files of `--files`, as absolute paths. They replace the runner's own choice. */
  files: readonly string[] | undefined;
  /** The arguments that package.json's `test` script gives the runner. There are none if `--config` names its file. */
  scriptArgs: readonly string[];
}

/** Another runner's suite, translated. Each runner has a folder here whose `index.ts` exports `open(project)`. */
export interface Runner {
  /** Its test files, as real absolute paths, in the order in which they run. */
  files: readonly string[];
  /**
   * Whether each file has its own state. Such a file loads right before its tests run, and may load more than once.
   * Otherwise, all files load before the first test.
   */
  isolatesFiles: boolean;
  /** Hooks into the loader, such as the modules that it provides. */
  plugin?: Pick<HarnessPlugin, 'resolve' | 'modules' | 'transform'>;
  /** The runner's global set-up, which runs once, in the main process. It returns the teardown. */
  setUp?(): Promise<() => unknown>;
  /** Evaluates a test file and returns its suite. With `isolatesFiles`, use `afterFile` to undo what it set up. */
  load(file: string): Promise<Suite>;
  classes?: ClassSupport;
}

/** How a runner whose `expect` works only in its own files loads a file of our classes. */
export interface ClassSupport {
  /** A file asks for this by importing the module. */
  module: string;
  /** Use `afterFile` to undo what it sets up. */
  load(file: string): Promise<ClassHost>;
  /** For a runner that changes the process: makes one file's `FileSetup.enter`. */
  ownState?(): () => () => void;
}

/** A file of our classes that the runner has loaded. */
export interface ClassHost {
  /** The runner's name, for failures that it reports. */
  name: string;
  exports: Record<string, unknown>;
  /** These run the runner's hooks of that name, around each class or instance. */
  beforeAll(): Promise<void>;
  afterAll(): Promise<void>;
  /** Calls `next` as the runner would call a test of this name. */
  aroundTest(name: string, next: () => Promise<void>): Promise<void>;
  /** A count that grows by one with each call of a matcher. */
  checksMade(): number;
}

export function declaresOwnTests(runner: string, file: string): UserError {
  const fix = `Write them as methods, or move them to a test file of ${runner}.`;
  return new UserError(`The tests that a file of classes declares with ${runner}'s it or test do not run. ${fix}`, {
    file,
  });
}

/** The usual name is taken by the file of `snapshotOk`, which has another format. */
export function snapshotFileOfClasses(runner: string, file: string): string {
  return path.join(path.dirname(file), SNAPSHOT_FOLDER, `${path.basename(file)}.${runner}-snap`);
}
