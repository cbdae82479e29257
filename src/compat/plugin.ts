import { currentScope, type Cleanup } from '../assert/scope.js';
import { mayCallRunClass } from '../define/lost-tests.js';
import type { Context } from '../load/context.js';
import { outlineOf } from '../load/outline.js';
import type { CompatSettings, RunnerName } from '../model/compat.js';
import { safely, UserError } from '../model/errors.js';
import type { FileSetup, HarnessPlugin, SuiteSource } from '../model/plugin.js';
import type { Hook, Suite } from '../model/suite.js';
import { isTestFile, PREFIX } from '../model/test-files.js';
import { withFileGlobs } from '../plan/file-globs.js';
import { textOf } from '../plan/scan.js';
import { enterFolder } from '../run/serial.js';
import { LOAD_TIMEOUT, setStepTimeout } from './calls.js';
import { HostedClasses } from './hosted-classes.js';
import { rebind } from './rebind.js';
import type { CompatProject, Runner } from './runner.js';
import { commandInTestScript } from './test-script.js';

const PARTS: Partial<Record<RunnerName, () => Promise<{ open(project: CompatProject): Promise<Runner> }>>> = {
  jest: () => import('./jest/index.js'),
  mocha: () => import('./mocha/index.js'),
  vitest: () => import('./vitest/index.js'),
  node: () => import('./node/index.js'),
};

/** In a test file of the other runner, a class of ours would silently not run. */
function refuseClassesIn(file: string): void {
  if (!textOf(file).includes(PREFIX)) return;
  const lost = safely(() => outlineOf(file))?.classes.find(
    ({ name, topLevel, abstract, extends: base }) => name.startsWith(PREFIX) && topLevel && !abstract && base,
  );
  if (!lost || mayCallRunClass(file)) return;
  const fix = `Move it to a file in t/${PREFIX}/.`;
  throw new UserError(`${lost.name} does not run, because it is in a test file of the other runner. ${fix}`, {
    file,
    line: lost.line,
  });
}

/** The suites of another runner. If it isolates its files, one of them is open at a time. */
class RunnerSuites implements SuiteSource {
  readonly files: ReadonlyMap<string, number>;
  readonly loadsLate: boolean;
  #open: { file: string; cleanups: Cleanup[] } | undefined;

  constructor(
    private readonly runner: Runner,
    files: readonly string[],
    private readonly timeout: number,
    readonly hosted: HostedClasses | undefined,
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
    refuseClassesIn(file);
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
  const timeout = settings.timeout ?? LOAD_TIMEOUT;
  const hosted = runner.classes && new HostedClasses(context, runner.classes, timeout);
  const suites = new RunnerSuites(runner, withoutOurs(context, runner.files), timeout, hosted);
  const forFile = (file: string): FileSetup | undefined => {
    if (hosted?.has(file)) return hosted.setupFor(file);
    return runner.isolatesFiles && suites.files.has(file) ? { close: () => suites.release(file) } : undefined;
  };
  return { ...runner.plugin, name: settings.runner, suites, forFile };
}
