import path from 'node:path';
import { isFolder, isSource, isWithin, statOf } from '../load/files.js';
import { memo } from '../load/memo.js';
import { readTsconfig } from '../load/tsconfig/read.js';
import { foldersUpward, projectRoot, relativeToRoot } from '../load/root.js';
import { addToGroup } from '../model/groups.js';
import { SNAPSHOT_FOLDER } from '../model/snapshot.js';
import { isTestFile } from '../model/test-files.js';
import { realPath, testFilesIn, testFolders } from '../plan/discover.js';
import { withFileGlobs } from '../plan/file-globs.js';
import { pathTarget } from '../plan/path-target.js';
import { splitSpec } from '../report/choose.js';
import type { Settings } from '../options/settings.js';
import { SourceGraph, stemOf } from './source-graph.js';

/** Where a project's tests are, and what all of them depend on. It is plain data, so it can be sent to another process. */
export interface Layout {
  dir: readonly string[];
  files: readonly string[];
  /** The test files of `--compat`, if that is on. */
  foreignTests?: string[] | undefined;
  /** The files and folders among the targets. */
  targets: string[];
  /** The configuration file and the modules that it, or the flags, have loaded for every test. */
  shared: string[];
  tsconfig: string | undefined;
}

const FOREIGN_CONFIGURATION = /^(?:(?:jest|vitest|vite|babel)\.(?:config|workspace)\.|\.(?:mocharc|babelrc|swcrc))/;
const CONFIGURATION =
  /^(?:testsfor\.config\.(?:m?[jt]s|json)|[tj]sconfig(?:\..+)?\.json|package\.json|package-lock\.json|npm-shrinkwrap\.json|yarn\.lock|pnpm-(?:lock|workspace)\.yaml|bun\.lockb?|\.npmrc|\.pnp\.cjs|\.env(?:\.[\w.]+)?(?<!\.sw.))$/;

export function layoutOf({ context, options, selection, configFile, root, cwd }: Settings): Layout {
  const reporters = (options.reporter ?? []).map((spec) => splitSpec(spec).name).filter((name) => /[./\\]/.test(name));
  const modules = [...(options.import ?? []), ...reporters.flatMap((name) => [path.resolve(cwd, name), name])];
  return {
    dir: selection.dir,
    files: selection.files,
    foreignTests: context.suiteSource && [...context.suiteSource.files.keys()],
    targets: selection.classes.flatMap((target) => pathTarget(target, cwd)?.path ?? []),
    shared: [configFile, options.globalSetup, options.tsconfig, ...modules].flatMap((file) =>
      file === undefined ? [] : realPath(path.resolve(root, file)),
    ),
    tsconfig: options.tsconfig,
  };
}

const testsUnder = memo(testFilesIn);

function testFilesOf({ dir, files, targets, foreignTests = [] }: Layout): string[] {
  const folders = dir.length > 0 ? dir.filter(isFolder) : testFolders(projectRoot(), []);
  const named = targets.filter((file) => isTestFile(relativeToRoot(file)) && statOf(file));
  const found = [...folders, ...targets.filter(isFolder)].flatMap(testsUnder);
  return [...withFileGlobs(found, projectRoot(), files), ...named, ...foreignTests.filter((file) => statOf(file))];
}

const partsOfTsconfig = memo((file): string[] => {
  try {
    return readTsconfig(file).dependsOn.filter((part) => part.endsWith('.json'));
  } catch {
    return [file];
  }
});

function mentionsIn({ nodes }: SourceGraph): Map<string, string[]> {
  const mentions = new Map<string, string[]>();
  for (const [file, { strings }] of nodes) {
    for (const name of new Set(strings.flatMap((text) => text.split(/[\\/]/)))) addToGroup(mentions, name, file);
  }
  return mentions;
}

/** The test file whose snapshots this file holds, if it is a snapshot file. */
export function snapshotOwner(file: string): string | undefined {
  const { dir, name, ext } = path.parse(file);
  return ext === '.snap' && path.basename(dir) === SNAPSHOT_FOLDER ? path.join(dir, '..', name) : undefined;
}

/** Which test files a change to a file can affect. */
export class Reach {
  readonly tests: ReadonlySet<string>;
  readonly graph: SourceGraph;
  /** The folders that hold the graph's files, and all above them. Only configuration there has an effect. */
  readonly #folders = new Set<string>();
  /** What every test depends on, directly. */
  readonly shared: ReadonlySet<string>;
  /** The files that may run code that they do not name. */
  readonly runners: readonly string[];
  readonly hasForeignTests: boolean;
  #mentions: Map<string, string[]> | undefined;

  constructor(layout: Layout, seen?: ReadonlyMap<string, Iterable<string>>) {
    this.tests = new Set(testFilesOf(layout));
    this.hasForeignTests = layout.foreignTests !== undefined;
    this.graph = new SourceGraph([...this.tests, ...layout.shared], seen);
    this.runners = this.graph.where(({ runsUnnamed, hasComputedData }) => runsUnnamed || hasComputedData);
    const homes = new Set([projectRoot(), ...[...this.graph.nodes.keys()].map((file) => path.dirname(file))]);
    for (const home of homes) for (const folder of foldersUpward(home)) this.#folders.add(folder);
    const nearby = [...this.#folders].map((folder) => path.join(folder, 'tsconfig.json'));
    const tsconfigs = (layout.tsconfig ? [layout.tsconfig] : nearby).filter((file) => statOf(file));
    this.shared = new Set([...layout.shared, ...tsconfigs.flatMap(partsOfTsconfig)]);
  }

  /** The files that say which packages are installed. */
  get lockFiles(): string[] {
    const names = ['package.json', 'package-lock.json', 'yarn.lock', 'pnpm-lock.yaml', 'bun.lock'];
    return [...foldersUpward(projectRoot())].flatMap((folder) => names.map((name) => path.join(folder, name)));
  }

  isConfiguration(file: string): boolean {
    const name = path.basename(file);
    const hasKnownName = CONFIGURATION.test(name) || (this.hasForeignTests && FOREIGN_CONFIGURATION.test(name));
    return this.shared.has(file) || (hasKnownName && this.#folders.has(path.dirname(file)));
  }

  /** The file itself if it is in the graph, and whatever takes it as data or imported it before it was deleted. */
  usersOf(file: string): string[] {
    const isGone = !statOf(file);
    const stem = stemOf(file);
    const isModule = stem !== file;
    const users = this.graph.where(
      ({ data, stems, hasLostImport }) =>
        data.some((place) => isWithin(file, place)) || (isGone && (stems.has(stem) || (isModule && hasLostImport))),
    );
    const owner = snapshotOwner(file);
    if (owner !== undefined && this.tests.has(owner)) users.push(owner);
    return this.graph.has(file) ? [file, ...users] : users;
  }

  /** The files that may run this one though nothing shows that they do. */
  possibleRunnersOf(file: string): readonly string[] {
    return !this.tests.has(file) && (isSource(file) || file.endsWith('.json')) ? this.runners : [];
  }

  /** The files with a string that holds the name of this one. */
  mentionersOf(file: string): string[] {
    this.#mentions ??= mentionsIn(this.graph);
    return this.#mentions.get(path.basename(file)) ?? [];
  }

  /** The files with a string that holds the name of a folder that this one is in. */
  mentionersOfFolder(file: string): string[] {
    const names = relativeToRoot(file).split('/').slice(0, -1);
    return names.flatMap((name) => (name === '..' ? [] : this.mentionersOf(name)));
  }

  /** The test files that lead to one of these files, or `undefined` where what all tests share does. */
  testsFrom(files: Iterable<string>): string[] | undefined {
    const reached = [...this.graph.withImporters(files)];
    return reached.some((file) => this.shared.has(file)) ? undefined : reached.filter((file) => this.tests.has(file));
  }
}
