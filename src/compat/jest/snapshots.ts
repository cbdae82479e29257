import path from 'node:path';
import { existsSync } from '../../load/files.js';
import { isOn } from '../../model/environment.js';
import { snapshotFileOfClasses } from '../runner.js';
import type { JestProject } from './project.js';
import type { Expect, Methods } from './types.js';

interface SnapshotState {
  markSnapshotsAsCheckedForTest(name: string): void;
  getUncheckedKeys(): string[];
  removeUncheckedKeys(): void;
  save(): void;
  clear(test?: object): void;
}

export type JestSnapshot = Methods & {
  SnapshotState: new (file: string, options: object) => SnapshotState;
  buildSnapshotResolver(
    config: object,
    load: (file: string) => unknown,
  ): Promise<{ resolveSnapshotPath(file: string): string }>;
};

const MATCHERS = [
  'toMatchSnapshot',
  'toMatchInlineSnapshot',
  'toThrowErrorMatchingSnapshot',
  'toThrowErrorMatchingInlineSnapshot',
];

/** The snapshots of one test file. jest-snapshot is slow to load, so that waits until a test needs it. */
export class Snapshots {
  #keepsUnused = false;
  #state: SnapshotState | undefined;
  #file: string;

  constructor(
    private readonly project: JestProject,
    private readonly testFile: string,
    private readonly library: () => JestSnapshot,
  ) {
    this.#file = path.join(path.dirname(testFile), '__snapshots__', `${path.basename(testFile)}.snap`);
  }

  /** Gives `expect` its snapshot matchers. `load` requires a file of the configuration. */
  async install(expect: Expect, load: (file: string) => unknown): Promise<void> {
    const { library } = this;
    const { config } = this.project;
    const matcher = (name: string) =>
      function (this: unknown, ...args: unknown[]): unknown {
        return library()[name]!.apply(this, args);
      };
    expect.extend(Object.fromEntries(MATCHERS.map((name) => [name, matcher(name)])));
    expect.addSnapshotSerializer = (serializer) => library()['addSerializer']!(serializer);
    const snapshotState = new Proxy(Object.create(null), {
      get: (_, key) => Reflect.get(this.#loadState(), key),
      set: (_, key, value) => Reflect.set(this.#loadState(), key, value),
    });
    expect.setState({ snapshotState });
    for (const file of config.snapshotSerializers.toReversed()) expect.addSnapshotSerializer(load(file));
    if (config.snapshotResolver)
      this.#file = (await library().buildSnapshotResolver(config, load)).resolveSnapshotPath(this.testFile);
  }

  /** In a file of our classes, an unused snapshot may be that of a test which was not selected. */
  useForClasses(): void {
    this.#file = snapshotFileOfClasses('jest', this.testFile);
    this.#keepsUnused = true;
  }

  /** Forgets the snapshots of a try that failed, so that the next try compares with the same ones. */
  retry(test: object): void {
    this.#state?.clear(test);
  }

  /** Writes what is new. With `--update-snapshots`, it drops the unused snapshots, except those of these tests. */
  save(unfinishedTests: readonly string[]): void {
    const state = this.project.updatesSnapshots && existsSync(this.#file) ? this.#loadState() : this.#state;
    if (!state) return;
    // A key is a test's name, perhaps a hint, and a number. jest 29 itself would drop those with a hint.
    const names = state.getUncheckedKeys().map((key) => key.replace(/ \d+$/, ''));
    const hinted = names.filter((name) => unfinishedTests.some((test) => name.startsWith(`${test}: `)));
    for (const name of [...unfinishedTests, ...hinted]) state.markSnapshotsAsCheckedForTest(name);
    if (!this.#keepsUnused) state.removeUncheckedKeys();
    state.save();
  }

  #loadState(): SnapshotState {
    const { config, globalConfig, updatesSnapshots } = this.project;
    const { prettierPath, rootDir, snapshotFormat } = config;
    const updateSnapshot = updatesSnapshots ? 'all' : globalConfig.ci || isOn('CI') ? 'none' : 'new';
    const options = { prettierPath, rootDir, snapshotFormat, updateSnapshot };
    return (this.#state ??= new (this.library().SnapshotState)(this.#file, options));
  }
}
