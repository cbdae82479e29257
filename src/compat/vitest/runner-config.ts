import path from 'node:path';
import { existsSync, readText, unlinkSync, writeWhole } from '../../load/files.js';
import { isDebugged } from '../../load/inspect.js';
import type { CompatProject } from '../runner.js';
import type { Vitest } from './library.js';
import type { Resolver } from './resolver.js';
import type { RunnerConfig, TestOptions, VitestProject } from './types.js';

/** Where vitest's snapshot library reads and writes. Tests may have mocked `fs` by then. */
function snapshotFiles({ resolveSnapshotPath }: TestOptions, config: object): object {
  return {
    getVersion: () => '1',
    getHeader: () => '// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html',
    resolvePath: async (file: string) =>
      resolveSnapshotPath?.(file, '.snap', { config }) ??
      path.join(file, '..', '__snapshots__', `${path.basename(file)}.snap`),
    resolveRawPath: async (file: string, name: string) => path.resolve(file, '..', name),
    readSnapshotFile: async (file: string) => (existsSync(file) ? readText(file) : null),
    saveSnapshotFile: async (file: string, text: string) => writeWhole(file, text),
    removeSnapshotFile: async (file: string) => void (existsSync(file) && unlinkSync(file)),
  };
}

function snapshotMode({ update }: TestOptions, { updateSnapshots }: CompatProject, isCI: boolean): unknown {
  const wanted = updateSnapshots || update || process.env['UPDATE_SNAPSHOT'];
  if (wanted === 'new' || wanted === 'none') return wanted;
  return wanted ? 'all' : isCI ? 'none' : 'new';
}

/** A project's options with vitest's defaults, in the form that its runner reads. `top` has those of the whole run. */
export function runnerConfigOf(
  { name, root, test }: VitestProject,
  top: TestOptions,
  compat: CompatProject,
  { major, isCI }: Vitest,
  resolver: Resolver,
): RunnerConfig {
  const given = Object.fromEntries(Object.entries(test).filter(([, value]) => value !== undefined));
  const timeout = isDebugged() ? 0 : compat.timeout;
  const fromRoot = (files: unknown = []): string[] =>
    ([files].flat() as string[]).map((file) => resolver.inConfig(file));
  return {
    allowOnly: !isCI,
    clearMocks: major >= 5,
    maxConcurrency: 5,
    passWithNoTests: top['passWithNoTests'] === true,
    pool: 'forks',
    strictTags: true,
    tags: [],
    taskTitleValueFormatTruncate: 40,
    ...given,
    name,
    root,
    testTimeout: timeout ?? test.testTimeout ?? 5000,
    hookTimeout: timeout ?? test.hookTimeout ?? 10_000,
    testNamePattern: test['testNamePattern'] && new RegExp(test['testNamePattern'] as string),
    setupFiles: fromRoot(test.setupFiles),
    snapshotSerializers: fromRoot(test['snapshotSerializers']),
    expect: { ...test.expect },
    fakeTimers: { loopLimit: 10_000, shouldClearNativeTimers: true, ...test.fakeTimers },
    // The order is that of `--order`.
    sequence: { hooks: 'stack', setupFiles: 'list', ...top.sequence, ...(major >= 5 && test.sequence), shuffle: false },
    snapshotOptions: {
      updateSnapshot: snapshotMode(top, compat, isCI),
      snapshotFormat: { ...top.snapshotFormat },
      snapshotEnvironment: snapshotFiles(top, { ...test, name, root }),
    },
    // We set up these ourselves, or do without them.
    defines: {},
    env: {},
    experimental: { viteModuleRunner: true },
    logHeapUsage: false,
  };
}
