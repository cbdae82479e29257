import fs from 'node:fs';
import path from 'node:path';
import type { CompatSettings } from '../model/compat.js';
import type { Environment, HarnessPlugin } from '../model/plugin.js';
import { DEFAULT_FOLDERS, isTestFile } from '../model/test-files.js';

export const CONFIG_FILES = ['ts', 'mts', 'js', 'mjs', 'json'].map((ending) => `testsfor.config.${ending}`);
const PROJECT_FILES = ['package.json', ...CONFIG_FILES];

/** The folder itself, then each one above it. */
export function* foldersUpward(start: string): Generator<string> {
  for (let folder = start, last = ''; folder !== last; last = folder, folder = path.dirname(folder)) yield folder;
}

function nearestHolding(start: string, names: readonly string[], ending = ''): string | undefined {
  for (const folder of foldersUpward(start)) {
    if (names.some((name) => fs.existsSync(path.join(folder, name + ending)))) return folder;
  }
  return undefined;
}

/** The root of the project that a folder is in. */
export function findRoot(cwd: string): string {
  const start = path.resolve(cwd);
  return nearestHolding(start, PROJECT_FILES) ?? nearestHolding(start, DEFAULT_FOLDERS, path.sep) ?? start;
}

/** How a project's files are loaded. It is plain data, so a child process can be given the same. */
export interface ContextSettings {
  root: string;
  /** One tsconfig for every file, in place of the nearest. */
  tsconfig?: string | undefined;
  cache: boolean;
  /** The environment of the test files that name none. */
  environment?: Environment | undefined;
  /** The configuration file, if it has plug-ins. */
  pluginsFile?: string | undefined;
  compat?: CompatSettings | undefined;
}

/** The part of a `Context` that the loader itself reads: the root, the settings and the plug-ins. */
export class Project {
  readonly root: string;
  /** Set by `openPlugins`. */
  plugins: readonly HarnessPlugin[] = [];

  /** The test files of `--compat`, if it is given. */
  get suiteSource(): HarnessPlugin['suites'] {
    return this.plugins.find(({ suites }) => suites)?.suites;
  }
  /** Every test file that the run has found, by its absolute path. */
  testFiles: ReadonlySet<string> = new Set();
  readonly #prefix: string;
  readonly #parts = new Map<Function, unknown>();

  constructor(public settings: ContextSettings) {
    this.root = settings.root;
    this.#prefix = settings.root + path.sep;
  }

  /** A path as results show it: relative to the root, with forward slashes. */
  relative(file: string): string {
    const isBelow = file.startsWith(this.#prefix) && !file.includes(`${path.sep}.`, this.root.length);
    const relative = isBelow ? file.slice(this.#prefix.length) : path.relative(this.root, this.absolute(file));
    return path.sep === '/' ? relative : relative.replaceAll(path.sep, '/');
  }

  /** The project's one instance of a class, such as its cache. It is made when first asked for. */
  part<Part>(Class: new (project: Project) => Part): Part {
    if (!this.#parts.has(Class)) this.#parts.set(Class, new Class(this));
    return this.#parts.get(Class) as Part;
  }

  /** Whether a file holds tests: by its name, or because `--files` has added it. */
  isTestFile(file: string): boolean {
    return isTestFile(this.relative(file)) || this.testFiles.has(this.absolute(file));
  }

  absolute(file: string): string {
    return path.resolve(this.root, file);
  }
}

// Process-wide, because Node's module hooks and `require.cache` are: a process loads one project at a time.
let active: Project | undefined;

/** The project whose files this process loads. Until a context is opened, it is that of the working directory. */
export function activeProject(): Project {
  return (active ??= new Project({ root: findRoot(process.cwd()), cache: true }));
}

export function activate<Given extends Project>(project: Given): Given {
  return (active = project);
}

/** Short for `currentContext().root`, for code that has no context at hand. */
export function projectRoot(): string {
  return activeProject().root;
}

/** Short for `currentContext().relative(file)`, mostly for messages. */
export function relativeToRoot(file: string): string {
  return activeProject().relative(file);
}
