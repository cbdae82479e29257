// A test file of ours that imports the other runner's `expect` is loaded as that runner loads its own files.
import { currentScope, type Cleanup } from '../assert/scope.js';
import type { Context } from '../load/context.js';
import { usesOf } from '../load/outline.js';
import { safely } from '../model/errors.js';
import { andThen } from '../model/maybe-async.js';
import type { FileSetup, HostedFile } from '../model/plugin.js';
import { testsIn, type AroundHook, type Suite, type Test } from '../model/suite.js';
import { isTestFile } from '../model/test-files.js';
import { textOf } from '../plan/scan.js';
import { setStepTimeout } from './calls.js';
import type { ClassHost, ClassSupport } from './runner.js';

/** Makes a test run inside the runner's own hooks, and makes the calls of its `expect` count. */
function hostTest(test: Test, host: ClassHost): void {
  const { hooks, body } = test;
  const around: AroundHook = {
    name: host.name,
    run: (_, next) => host.aroundTest(currentScope().owner!.fullName, next),
  };
  // The runner keeps one state for the running test.
  test.runsAlone = true;
  test.hooks = { ...hooks, aroundAll: [around, ...hooks.aroundAll] };
  test.body = (subject) => {
    const scope = currentScope();
    const before = host.checksMade();
    return andThen(body(subject), () => {
      for (let left = host.checksMade() - before - scope.libraryChecks; left > 0; left--) scope.countLibraryCheck();
    });
  };
}

function hostSuite(suite: Suite, host: ClassHost, hosted: WeakSet<Test>): Suite {
  const { instances } = suite;
  if (instances)
    return { ...suite, instances: async () => (await instances()).map((each) => hostSuite(each, host, hosted)) };
  const run = (): Promise<void> => {
    // Only now are the cases of `@Each` known. The instances of a class share its tests.
    for (const test of testsIn(suite)) {
      if (!hosted.has(test)) hostTest(test, host);
      hosted.add(test);
    }
    currentScope().cleanups.push({ name: 'afterAll', run: () => host.afterAll() });
    return host.beforeAll();
  };
  return { ...suite, startup: [{ name: 'beforeAll', run }, ...suite.startup] };
}

/** The files of classes that the other runner loads. Several may be open at once, and one of them is entered. */
export class HostedClasses {
  readonly #isHosted = new Map<string, boolean>();
  readonly #cleanups = new Map<string, Cleanup[]>();

  constructor(
    private readonly context: Context,
    private readonly support: ClassSupport,
    private readonly timeout: number,
  ) {}

  get module(): string {
    return this.support.module;
  }

  has(file: string): boolean {
    const { module } = this;
    if (!this.#isHosted.has(file)) {
      const mayBe = isTestFile(this.context.relative(file)) && textOf(file).includes(module);
      this.#isHosted.set(file, mayBe && safely(() => usesOf(file).specifiers.includes(module)) === true);
    }
    return this.#isHosted.get(file)!;
  }

  /** What `afterFile` adds must outlast the scope of the load. If the load fails, that scope runs it. */
  async load(file: string): Promise<HostedFile> {
    const scope = currentScope();
    setStepTimeout(this.timeout);
    const host = await this.support.load(file);
    if (!scope.failed && !scope.ended) this.#cleanups.set(file, scope.cleanups.splice(0));
    const hosted = new WeakSet<Test>();
    return { exports: host.exports, adapt: (suite) => hostSuite(suite, host, hosted) };
  }

  setupFor(file: string): FileSetup {
    const enter = this.support.ownState?.() ?? (() => () => {});
    const close = async (): Promise<void> => {
      const cleanups = this.#cleanups.get(file) ?? [];
      this.#cleanups.delete(file);
      // The file has been left by now, and its clean-ups must not undo what belongs to others.
      const undos = [this.context.loader.setModulesAside(), enter()];
      try {
        for (const { run } of cleanups.toReversed()) await run();
      } finally {
        for (const undo of undos.toReversed()) undo();
      }
    };
    return { enter, close };
  }
}
