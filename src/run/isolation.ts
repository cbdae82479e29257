import type { Scope } from '../assert/scope.js';
import type { Context } from '../load/context.js';
import type { Attempt } from '../model/plan.js';
import type { FileSetup } from '../model/plugin.js';

/** What the plug-ins put around one test file. */
interface FileState {
  setups: FileSetup[];
  /** Whether each `open` has succeeded. */
  isOpen: boolean;
}

/**
 * Keeps test files apart, under `--isolate` or where a plug-in has a set-up for a file. Such a file has its own instances
 * of the project's modules. They and its set-up are put back whenever its code runs, so that a late `import()` gets the
 * instance that the file's own imports got. Files are named relative to the root; `undefined` is the run itself.
 */
export class Isolation {
  readonly #states = new Map<string, FileState>();
  /** The functions that bring each file's modules back. The files that share modules are under `undefined`. */
  readonly #setAside = new Map<string | undefined, () => void>();
  #current: string | undefined;
  readonly #undos: (() => void)[] = [];

  /** The modules of `--import` load again for each isolated file, since what they set up is part of its state. */
  constructor(
    private readonly context: Context,
    private readonly imports: readonly string[],
    private readonly isolatesAll: boolean,
  ) {}

  /** Makes planning load each file, and find its instances, in the file's own state. */
  around(attempt: Attempt): Attempt {
    return (owner, phase, body) => {
      if (owner.kind === 'file') this.#findSetups(owner.file);
      this.enter(owner.file);
      if (owner.kind !== 'file' || this.#current === undefined) return attempt(owner, phase, body);
      return attempt(owner, phase, async () => {
        await this.#open();
        for (const specifier of this.imports) await this.context.loader.importFromRoot(specifier);
        return body();
      });
    };
  }

  /** The first load of a module of `--import`. It gets the set-up that the plug-ins give to every file, if any. */
  async importFirst(specifier: string): Promise<void> {
    const file = 'package.json';
    if (this.#findSetups(file)) this.enter(file);
    try {
      await this.#open();
      await this.context.loader.importFromRoot(specifier);
    } finally {
      this.enter(undefined);
    }
  }

  /** Call it before a file's code runs. */
  enter(file: string | undefined): void {
    const isolated =
      file !== undefined && (this.#states.has(file) || (this.isolatesAll && this.#isOurs(file))) ? file : undefined;
    if (isolated === this.#current) return;
    const { loader } = this.context;
    for (const undo of this.#undos.splice(0).reverse()) undo();
    this.#setAside.set(this.#current, this.#setModulesAside());
    this.#setAside.get(isolated)?.();
    this.#current = isolated;
    this.context.hasIsolatedFiles = true;
    loader.usePackages(this.#state?.setups.find(({ packages }) => packages)?.packages ?? '');
    if (this.#state?.isOpen) this.#enterSetups();
  }

  beforeTest(scope: Scope): void {
    for (const setup of this.#state?.setups ?? []) {
      const run = setup.beforeTest?.();
      if (run) scope.cleanups.push({ name: 'clean-up of the environment', run, afterAroundHooks: true });
    }
  }

  /** Ends a file's set-up and lets go of its modules, once none of its tests is left to run. */
  async release(file: string): Promise<void> {
    if (file === this.#current) this.enter(undefined);
    const state = this.#states.get(file);
    this.#states.delete(file);
    this.#setAside.delete(file);
    this.context.loader.dropCode(this.context.absolute(file));
    for (const setup of state?.isOpen ? state.setups : []) await setup.close?.();
  }

  /** Ends the set-ups, and brings back the modules that `globalSetup` had, for its teardown. */
  async close(): Promise<void> {
    this.enter(undefined);
    for (const { setups, isOpen } of this.#states.values())
      if (isOpen) for (const setup of setups) await setup.close?.();
  }

  /** Runs `drain`, which waits for the work that tests have left, and then closes the plug-ins. */
  async closeAfter<T>(drain: () => Promise<T>): Promise<T> {
    const { plugins } = this.context;
    const undos = plugins.flatMap((plugin) => plugin.beforeDrain?.() ?? []);
    const result = await drain();
    for (const undo of undos.reverse()) undo();
    for (const plugin of plugins) await plugin.close?.();
    return result;
  }

  get #state(): FileState | undefined {
    return this.#current === undefined ? undefined : this.#states.get(this.#current);
  }

  /** A file of `--compat` has the isolation that its own runner gives. */
  #isOurs(file: string): boolean {
    return !this.context.suiteSource?.files.has(this.context.absolute(file));
  }

  // Declared blocks go with the modules that declared them.
  #setModulesAside(): () => void {
    const { context } = this;
    const { blocks } = context;
    const bringBack = context.loader.setModulesAside();
    context.blocks = new Map();
    return () => {
      bringBack();
      context.blocks = blocks;
    };
  }

  #findSetups(file: string): boolean {
    if (this.#states.has(file)) return true;
    const setups = this.context.plugins.flatMap((plugin) => plugin.forFile?.(this.context.absolute(file)) ?? []);
    if (setups.length > 0) this.#states.set(file, { setups, isOpen: false });
    return setups.length > 0;
  }

  async #open(): Promise<void> {
    const state = this.#state;
    if (!state || state.isOpen) return;
    for (const setup of state.setups) await setup.open?.();
    state.isOpen = true;
    // After a timeout, another file may have been entered meanwhile.
    if (state === this.#state) this.#enterSetups();
  }

  #enterSetups(): void {
    for (const setup of this.#state!.setups) if (setup.enter) this.#undos.push(setup.enter());
  }
}
