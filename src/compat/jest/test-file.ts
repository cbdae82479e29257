import { failureFromError } from '../../assert/failure.js';
import { currentScope, type Scope } from '../../assert/scope.js';
import { readText } from '../../load/files.js';
import { UserError } from '../../model/errors.js';
import type { Hook, Suite } from '../../model/suite.js';
import { afterFile } from '../calls.js';
import { withoutFsSpies } from '../packages.js';
import { declaresOwnTests, type ClassHost } from '../runner.js';
import { eachHooksOf, namesOf, testsOf, Tree, type Block, type DeclaredTest, type HookKind } from '../tree.js';
import { newEnvironment } from './environment.js';
import { Declarations, type JestTest } from './globals.js';
import { JestObjects, type FileSettings } from './jest-object.js';
import { Modules } from './modules.js';
import type { JestProject } from './project.js';
import { Realm } from './realm.js';
import { Snapshots, type JestSnapshot } from './snapshots.js';
import type { Environment, Expect } from './types.js';

const fullNameOf = (test: DeclaredTest): string => namesOf(test).join(' ');

/** A block's concurrent tests run together, where the first of them is written. */
function groupConcurrentTests({ children }: Block): void {
  const isConcurrent = (child: Block | DeclaredTest): unknown => child.kind === 'test' && child.concurrent;
  const first = children.findIndex(isConcurrent);
  const rest = first === -1 ? [] : children.splice(first);
  children.push(...rest.filter(isConcurrent), ...rest.filter((child) => !isConcurrent(child)));
  for (const child of children) if (child.kind === 'block') groupConcurrentTests(child);
}

/** One jest test file in its own environment, from its set-up files to its saved snapshots. */
class TestFile {
  readonly #tree: Tree;
  readonly #declarations: Declarations;
  readonly #modules: Modules;
  readonly #jest: JestObjects;
  readonly #settings: FileSettings;
  readonly #snapshots: Snapshots;
  readonly #realm: Realm;
  #expect!: Expect;
  readonly #running = new WeakMap<Scope, DeclaredTest>();
  readonly #started = new Set<DeclaredTest>();
  readonly #passed = new Set<DeclaredTest>();

  constructor(
    private readonly project: JestProject,
    private readonly file: string,
    private readonly environment: Environment,
  ) {
    const realm = (this.#realm = new Realm(environment, project.libraries));
    this.#tree = new Tree(file, project.context.relative(file));
    this.#declarations = new Declarations(this.#tree, () => project.bindEach());
    this.#settings = { timeout: project.timeout };
    this.#modules = new Modules(project, realm, project.resolverFor('require', environment), file);
    this.#jest = new JestObjects(project, environment, this.#modules, this.#settings);
    this.#modules.jestFor = (from) => this.#jest.create(from);
    this.#snapshots = new Snapshots(project, file, () =>
      withoutFsSpies(() => realm.library<JestSnapshot>(project.snapshotLibrary)),
    );
  }

  async load(): Promise<Suite> {
    await this.#evaluate();
    return this.#suite();
  }

  /** For a file of our classes. Each of their tests is made a test of jest as it starts. */
  async loadClasses(): Promise<ClassHost> {
    const exports = (await this.#evaluate()) as ClassHost['exports'];
    const { root } = this.#tree;
    if (testsOf(root).length > 0) throw declaresOwnTests('jest', this.file);
    const tests = new Map<string, DeclaredTest>();
    const call = async (kind: HookKind): Promise<void> => {
      for (const { run } of root.hooks[kind]) await run(undefined);
    };
    const aroundTest = async (name: string, next: () => Promise<void>): Promise<void> => {
      const { locate } = currentScope();
      const test = tests.get(name) ?? { kind: 'test', name, parent: root, locate, run: next };
      tests.set(name, test);
      this.#startTest(test);
      try {
        await call('beforeEach').then(next);
      } finally {
        await call('afterEach').finally(() => this.#recordErrors(test));
      }
    };
    this.#snapshots.useForClasses();
    return {
      name: 'jest',
      exports,
      aroundTest,
      beforeAll: () => call('beforeAll'),
      afterAll: () => call('afterAll'),
      checksMade: () => this.#expect.getState().assertionCalls,
    };
  }

  /** Evaluates the file, after the same steps as jest, in the same order, and returns its exports. */
  async #evaluate(): Promise<unknown> {
    const { config } = this.project;
    afterFile("jest's environment", () => this.#close());
    for (const file of config.setupFiles) await this.#runSetUpFile(file);
    await this.environment.setup();
    await this.#installGlobals();
    if (config.fakeTimers.enableGlobally) this.#jest.useFakeTimers();
    this.#tree.hook('beforeEach', () => this.#resetMocks());
    for (const file of config.setupFilesAfterEnv) await this.#runSetUpFile(file);
    const [exports] = await this.#modules.import(this.file);
    this.#declarations.isClosed = true;
    this.#declarations.timeout = this.#settings.timeout;
    return exports;
  }

  async #runSetUpFile(file: string): Promise<void> {
    const [exports] = await this.#modules.import(file);
    if (typeof exports === 'function') await exports();
  }

  async #installGlobals(): Promise<void> {
    const { expect } = this.#realm.library<{ expect: Expect }>(this.project.expectLibrary);
    const running = (): DeclaredTest | undefined => this.#running.get(currentScope().lifetime);
    this.#expect = expect;
    expect.setState({
      testPath: this.file,
      currentTestIdentity: running,
      currentConcurrentTestName: () => (running()?.concurrent ? fullNameOf(running()!) : undefined),
    });
    await this.#snapshots.install(expect, (file) => this.#modules.load(file));
    this.#modules.globals = { ...this.#declarations.globals(), expect };
    if (this.project.config.injectGlobals) Object.assign(this.environment.global, this.#modules.globals);
  }

  #resetMocks(): void {
    const { resetModules, clearMocks, resetMocks, restoreMocks, fakeTimers } = this.project.config;
    const { moduleMocker } = this.environment;
    if (resetModules) this.#jest.resetModules();
    if (clearMocks) moduleMocker['clearAllMocks']!();
    if (resetMocks) moduleMocker['resetAllMocks']!();
    if (resetMocks && fakeTimers.enableGlobally && fakeTimers.legacyFakeTimers) this.#jest.useFakeTimers();
    if (restoreMocks) moduleMocker['restoreAllMocks']!();
  }

  #suite(): Suite {
    const { root } = this.#tree;
    const { maxConcurrency, testNamePattern } = this.project.globalConfig;
    const tests = testsOf(root);
    if (tests.length === 0)
      throw new UserError('The file declares no test, which jest counts as a failure.', { file: this.file });
    for (const test of tests) test.retries = this.#settings.retries;
    groupConcurrentTests(root);
    const skipReason = (test: DeclaredTest): string | undefined => {
      if (test.mode === 'todo') return 'todo';
      if (test.mode === 'skip' || test.parent.mode === 'skip') return 'skipped';
      if (test.mode === undefined && this.#declarations.isFocused) return 'another test has .only';
      return testNamePattern && !new RegExp(testNamePattern, 'i').test(fullNameOf(test))
        ? 'testNamePattern'
        : undefined;
    };
    const hooksFor = (test: DeclaredTest): { setup: Hook[]; teardown: Hook[] } => {
      const { setup, teardown } = test.concurrent ? { setup: [], teardown: [] } : eachHooksOf(test);
      return {
        setup: [{ name: 'beforeEach', run: () => this.#startTest(test) }, ...setup],
        teardown: [...teardown, { name: 'expect', run: () => this.#endTest(test) }],
      };
    };
    return this.#tree.toSuite({ skipReason, hooksFor, concurrency: maxConcurrency });
  }

  #startTest(test: JestTest): void {
    if (this.#started.has(test)) this.#snapshots.retry(test);
    this.#started.add(test);
    this.#running.set(currentScope(), test);
    this.#declarations.self = Object.create(null);
    this.#expect.setState({ currentTestName: fullNameOf(test), testFailing: test.isFailing ?? false });
  }

  #endTest(test: JestTest): void {
    const scope = currentScope();
    scope.phase = undefined;
    // Concurrent tests share one counter, so it cannot tell which of them asserted.
    scope.assertions += this.#expect.getState().assertionCalls || Number(test.concurrent === true);
    this.#recordErrors(test);
    if (!scope.failed && !test.isFailing) this.#passed.add(test);
  }

  /** Snapshot matchers and `expect.assertions` do not throw: they leave their errors for the end of the test. */
  #recordErrors(test: JestTest): void {
    const scope = currentScope();
    const { suppressedErrors, isExpectingAssertions } = this.#expect.getState();
    const miscounts = this.#expect.extractExpectedAssertionsErrors().map(({ error }) => error);
    this.#expect.setState({ suppressedErrors: [] });
    for (const error of [...suppressedErrors, ...(scope.failed && isExpectingAssertions ? [] : miscounts)])
      scope.record({ kind: 'error', failure: failureFromError(error, test.locate()) });
  }

  async #close(): Promise<void> {
    try {
      // A spy on a builtin, such as fs, is the one thing that a file shares with the next.
      this.environment.moduleMocker['restoreAllMocks']!();
      const unfinished = testsOf(this.#tree.root).filter((test) => !this.#passed.has(test));
      if (this.#started.size > 0) this.#snapshots.save(unfinished.map(fullNameOf));
    } finally {
      this.#jest.isTornDown = true;
      await this.environment.teardown();
    }
  }
}

export async function loadTestFile(project: JestProject, file: string): Promise<Suite> {
  return new TestFile(project, file, await newEnvironment(project, file, readText(file))).load();
}

export async function loadClasses(project: JestProject, file: string): Promise<ClassHost> {
  return new TestFile(project, file, await newEnvironment(project, file, readText(file))).loadClasses();
}
