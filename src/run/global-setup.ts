import { currentContext } from '../load/context.js';
import { relativeToRoot } from '../load/root.js';
import { UserError } from '../model/errors.js';
import { drive } from '../model/maybe-async.js';
import type { SuiteSource } from '../model/plugin.js';
import { fileInfo } from '../plan/loaded-files.js';
import { timeLimit } from './settings.js';
import { restoreMockFs } from './process/mock-fs.js';
import type { Run } from './run.js';
import { Stage } from './stage.js';

/** The modules of `--import` and `globalSetup`, which run before the tests load, and their teardown. */
export class GlobalSetup {
  readonly #stages: Stage[] = [];

  constructor(private readonly run: Run) {}

  /** Loads a module for its effects, as `--import` asks. A failure stops the run. */
  import(specifier: string): Promise<void> {
    return this.#start(specifier, '--import', () => this.run.isolation!.importFirst(specifier));
  }

  /** Calls a module's default export, and keeps the teardown that it may return. A failure stops the run. */
  setUp(file: string): Promise<void> {
    return this.#start(file, 'globalSetup', async ({ scope }) => {
      const { default: setUp } = await currentContext().loader.importFile(file);
      if (typeof setUp !== 'function') {
        throw new UserError(`${relativeToRoot(file)} is the globalSetup, so its default export must be a function.`, {
          file,
        });
      }
      const tearDown: unknown = await setUp();
      if (typeof tearDown === 'function') scope.cleanups.push({ name: 'globalSetup teardown', run: () => tearDown() });
    });
  }

  /** The same for the runner of `--compat`. */
  setUpSource(source: SuiteSource): Promise<void> {
    return this.#start(currentContext().absolute('package.json'), 'globalSetup', async ({ scope }) => {
      const tearDown = await source.setUp();
      if (tearDown) scope.cleanups.push({ name: 'globalSetup teardown', run: tearDown });
    });
  }

  /** Disposes of the run's fixtures, and then undoes what the modules did. */
  async tearDown(): Promise<void> {
    restoreMockFs();
    const fixtures = new Stage(this.run.root, timeLimit(this.run));
    await drive(fixtures.cleanUp());
    await this.run.isolation?.close();
    for (const stage of [fixtures, ...this.#stages.splice(0).reverse()]) {
      await drive(stage.cleanUp());
      stage.scope.phase = undefined;
      stage.undoMocks();
    }
  }

  async #start(file: string, phase: string, body: (stage: Stage) => Promise<unknown>): Promise<void> {
    const { run } = this;
    if (run.stopped !== undefined) return;
    const stage = new Stage(
      run.lastingScope(run.root, fileInfo(file), () => ({ file })),
      timeLimit(run),
    );
    this.#stages.push(stage);
    const completed = await drive(stage.call(() => body(stage), stage.step(phase)));
    if (!completed || stage.scope.failed) run.bail(`${phase} failed`);
  }
}
