import { forgetBlocks } from '../define/blocks/model.js';
import { currentContext } from '../load/context.js';
import type { Attempt, PlannedSuite } from '../model/plan.js';
import type { Run } from './run.js';
import { runSerially } from './serial.js';

/**
 * Gives each test file instances of the project's modules that are its own. They are put back whenever that file's code
 * runs, so that a late `import()` or `require` gets the instance that the file's own imports got.
 */
export class Isolation {
  /** For each test file, the way to bring its modules back. `undefined` stands for the run itself. */
  readonly #setAside = new Map<string | undefined, () => void>();
  #current: string | undefined;

  /** The modules of `--import` load again for each file, since what they set up is part of its state. */
  constructor(private readonly imports: readonly string[]) {}

  /** Makes planning load each file, and find its instances, among its own modules. */
  around(attempt: Attempt): Attempt {
    return (owner, phase, body) => {
      this.#enter(owner.file);
      if (owner.kind !== 'file') return attempt(owner, phase, body);
      return attempt(owner, phase, async () => {
        forgetBlocks();
        for (const specifier of this.imports) await currentContext().loader.importFromRoot(specifier);
        return body();
      });
    };
  }

  async run(suites: readonly PlannedSuite[], run: Run): Promise<void> {
    for (const suite of suites) {
      this.#enter(suite.info.file);
      await runSerially([suite], run);
    }
  }

  /** Brings back the modules that `globalSetup` had, for its teardown. */
  leave(): void {
    this.#enter(undefined);
  }

  #enter(file: string | undefined): void {
    if (file === this.#current) return;
    this.#setAside.set(this.#current, currentContext().loader.setModulesAside());
    this.#setAside.get(file)?.();
    this.#current = file;
  }
}
