import type { Context } from '../load/context.js';
import type { CompatSettings } from '../model/compat.js';
import type { HarnessPlugin } from '../model/plugin.js';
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
}
