import { currentScope, type Cleanup } from '../assert/scope.js';
import type { Context } from '../load/context.js';
import type { CompatSettings, RunnerName } from '../model/compat.js';
import type { FileSetup, HarnessPlugin, SuiteSource } from '../model/plugin.js';
import type { Hook, Suite } from '../model/suite.js';
import { isTestFile } from '../model/test-files.js';
import { withFileGlobs } from '../plan/file-globs.js';
import { enterFolder } from '../run/serial.js';
import { LOAD_TIMEOUT, setStepTimeout } from './calls.js';
import { rebind } from './rebind.js';
import type { CompatProject, Runner } from './runner.js';
import { commandInTestScript } from './test-script.js';

const PARTS: Partial<Record<RunnerName, () => Promise<{ open(project: CompatProject): Promise<Runner> }>>> = {
  jest: () => import('./jest/index.js'),
  mocha: () => import('./mocha/index.js'),
  vitest: () => import('./vitest/index.js'),
  node: () => import('./node/index.js'),
};

/** The suites of another runner. If it isolates its files, one of them is open at a time. */
class RunnerSuites implements SuiteSource {
  readonly files: ReadonlyMap<string, number>;
  readonly loadsLate: boolean;
  #open: { file: string; cleanups: Cleanup[] } | undefined;

  constructor(
    private readonly runner: Runner,
    files: readonly string[],
    private readonly timeout: number,
  ) {
    this.files = new Map(files.map((file, index) => [file, index]));
    this.loadsLate = runner.isolatesFiles;
  }

  async setUp(): Promise<(() => unknown) | undefined> {
    // These runners set no limit on their global set-up, which often starts a database.
    setStepTimeout(0);
    const tearDown = await this.runner.setUp?.();
    return tearDown && (() => (setStepTimeout(0), tearDown()));
  }

  async load(file: string): Promise<Suite> {
    if (!this.runner.isolatesFiles) return this.runner.load(file);
    const suite = await this.#openFile(file);
    const open = this.#open;
    const startup: Hook[] = [];
    const shutdown: Hook[] = [];
    const useHooksOf = (loaded: Suite): void => {
      startup.push(...loaded.startup);
      shutdown.unshift(...loaded.shutdown);
    };
    // A file that was loaded only to look for a target has been closed since.
    const reopen = async (): Promise<void> => {
      if (open && this.#open === open) return useHooksOf(suite);
      const loaded = await this.#openFile(file);
      suite.children.forEach((child, index) => rebind(child, loaded.children[index]));
      useHooksOf(loaded);
    };
    startup.push({ name: 'load', run: reopen });
    shutdown.push({ name: 'the end of the file', timeout: this.timeout, run: () => this.release() });
    if (suite.skip !== undefined) await this.release();
    return { ...suite, startup, shutdown, runHooksOnSkip: true };
  }

  async release(file = this.#open?.file): Promise<void> {
    if (file !== this.#open?.file) return;
    const cleanups = this.#open?.cleanups.toReversed() ?? [];
    const errors: unknown[] = [];
    this.#open = undefined;
    for (const { run } of cleanups) {
      try {
        await run();
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw errors[0];
  }

  /** What `afterFile` adds must outlast the scope of the load. If the load fails, that scope runs it. */
  async #openFile(file: string): Promise<Suite> {
    const scope = currentScope();
    await this.release();
    setStepTimeout(this.timeout);
    const suite = await this.runner.load(file);
    if (!scope.failed && !scope.ended) this.#open = { file, cleanups: scope.cleanups.splice(0) };
    return suite;
  }
}

/** A file whose path has `TestsFor` is ours, whatever the other runner's patterns say. */
function withoutOurs(context: Context, files: readonly string[]): string[] {
  return files.filter((file) => !isTestFile(context.relative(file)));
}

/** Reads the runner's configuration. What it does not support is a `UsageError`. */
export async function openRunner(context: Context, settings: CompatSettings): Promise<Runner> {
  const { runner, globs = [], configFile } = settings;
  const command = configFile ? undefined : commandInTestScript(context.root, runner);
  for (const [name, value] of Object.entries(command?.env ?? {}))
    if (name !== 'NODE_OPTIONS') process.env[name] ??= value;
  const choosesFiles = globs.some((glob) => !glob.startsWith('!'));
  const files = choosesFiles ? withoutOurs(context, withFileGlobs([], context.root, globs)) : undefined;
  const cwd = process.cwd();
  enterFolder(context.root);
  try {
    const { open } = await PARTS[runner]!();
    return await open({ ...settings, context, files, scriptArgs: command?.args ?? [] });
  } finally {
    enterFolder(cwd);
  }
}

export async function compatPlugin(context: Context, settings: CompatSettings): Promise<HarnessPlugin> {
  const runner = await openRunner(context, settings);
  const suites = new RunnerSuites(runner, withoutOurs(context, runner.files), settings.timeout ?? LOAD_TIMEOUT);
  const forFile = (file: string): FileSetup | undefined =>
    runner.isolatesFiles && suites.files.has(file) ? { close: () => suites.release(file) } : undefined;
  return { ...runner.plugin, name: settings.runner, suites, forFile };
}
