import path from 'node:path';
import { existsSync, glob, isFolder, readText, realpathSync } from '../../load/files.js';
import { UsageError } from '../../model/errors.js';
import { isRecord } from '../../model/values.js';
import type { CompatProject } from '../runner.js';
import { CONFIG_ENV, ConfigReader, findConfig } from './config-file.js';
import { readFlags, type ScriptFlags } from './flags.js';
import type { Vitest } from './library.js';
import { pluginsOf } from './plugins.js';
import type { ConfigEnv, TestOptions, ViteConfig, VitestProject } from './types.js';

const INCLUDE = ['**/*.{test,spec}.?(c|m)[jt]s?(x)'];
const EXCLUDE = ['**/node_modules/**', '**/.git/**'];
const EXCLUDE_IN_3 = [
  '**/{node_modules,dist,cypress,.idea,.git,.cache,.output,.temp}/**',
  '**/{karma,rollup,webpack,vite,vitest,jest,ava,babel,nyc,cypress,tsup,build,eslint,prettier}.config.*',
];

/** The configuration at the top, which has the settings of the whole run, and the projects that have the tests. */
export interface Workspace {
  top: VitestProject;
  projects: VitestProject[];
  flags: ScriptFlags;
}

function nameOf({ name }: TestOptions, otherwise: string): string {
  return (typeof name === 'object' ? name.label : name) || otherwise;
}

async function projectFrom(
  config: ViteConfig,
  folder: string,
  defaultName: string,
  env: ConfigEnv,
): Promise<VitestProject> {
  const { test = {} } = config;
  const root = path.resolve(folder, test.root ?? config.root ?? '');
  return { name: nameOf(test, defaultName), root, config, test, plugins: await pluginsOf(config, env) };
}

/** A flag such as `--expect.requireAssertions` replaces only that member of its setting. */
function overridden(settings: Record<string, unknown>, flags: Record<string, unknown>): Record<string, unknown> {
  const merged = Object.entries(flags).map(([name, value]) => {
    const old = settings[name];
    return [name, isRecord(old) && isRecord(value) ? overridden(old, value) : value];
  });
  return { ...settings, ...Object.fromEntries(merged) };
}

/** The folders and configuration files that the texts among `projects` name. */
function pathsIn(entries: readonly unknown[], root: string): string[] {
  const patterns = entries.flatMap((entry) => (typeof entry === 'string' ? entry.replace('<rootDir>', root) : []));
  const isGlob = (pattern: string): boolean => /[*?{(!]/.test(pattern);
  const named = patterns.filter((pattern) => !isGlob(pattern)).map((name) => path.resolve(root, name));
  const missing = named.find((file) => !existsSync(file));
  if (missing) throw new UsageError(`vitest's 'projects' names ${missing}, which does not exist.`);
  const matched = glob(patterns.filter(isGlob), { cwd: root, absolute: true, dot: true, onlyFiles: false }).sort();
  const found = [...named, ...matched].map((each) => (isFolder(each) && findConfig(each)) || path.resolve(each));
  return [...new Set(found)];
}

class ProjectFinder {
  constructor(
    private readonly reader: ConfigReader,
    private readonly vitest: Vitest,
  ) {}

  /** The projects that a configuration lists, or else itself. */
  async expand(parent: VitestProject, file: string | undefined): Promise<VitestProject[]> {
    const entries = await this.#entriesOf(parent, file);
    if (!entries) return [parent];
    const projects: VitestProject[] = [];
    for (const [index, entry] of entries.entries()) {
      if (typeof entry === 'string') continue;
      const config = (await (typeof entry === 'function' ? entry(this.reader.env) : entry)) as ViteConfig;
      projects.push(
        await projectFrom(await this.#extended(config, parent), parent.root, String(index), this.reader.env),
      );
    }
    for (const found of pathsIn(entries, parent.root))
      projects.push(...(found === file ? [parent] : await this.#projectsAt(found)));
    return projects;
  }

  async #entriesOf({ root, test }: VitestProject, file: string | undefined): Promise<unknown[] | undefined> {
    if (test.projects || this.vitest.major > 3) return test.projects;
    const { workspace = findConfig(file ? path.dirname(file) : root, ['vitest.workspace', 'vitest.projects']) } = test;
    return typeof workspace === 'string' ? this.reader.read(path.resolve(root, workspace)) : workspace;
  }

  async #projectsAt(found: string): Promise<VitestProject[]> {
    if (isFolder(found)) return [await projectFrom({}, found, path.basename(found), this.reader.env)];
    const folder = path.dirname(found);
    const project = await projectFrom(await this.reader.read(found), folder, path.basename(folder), this.reader.env);
    return this.vitest.major >= 5 ? this.expand(project, found) : [project];
  }

  async #extended(config: ViteConfig, parent: VitestProject): Promise<ViteConfig> {
    const { extends: from = this.vitest.major >= 5 } = config;
    if (!from) return config;
    const {
      test,
      root: _root,
      ...base
    } = from === true ? parent.config : await this.reader.read(path.resolve(parent.root, from));
    const { name: _name, root: _testRoot, projects: _projects, tags, globalSetup, ...inherited } = test ?? {};
    // From vitest 5, the global set-up at the top runs once, and not again for each project.
    const isRepeated = from !== true || this.vitest.major < 5;
    const own = { ...(isRepeated && globalSetup && { globalSetup }), ...(!config.test?.['tags'] && { tags }) };
    return this.vitest.vite.mergeConfig({ ...base, test: { ...inherited, ...own } }, config);
  }
}

/** Reads vitest's configuration as vitest finds it. */
export async function readWorkspace(
  { context, configFile, scriptArgs }: CompatProject,
  vitest: Vitest,
): Promise<Workspace> {
  const flags = await readFlags(scriptArgs, vitest);
  const { mode } = flags;
  const reader = new ConfigReader(context, vitest, { ...CONFIG_ENV, ...(mode && { mode }) });
  if (flags.checksTypes)
    context.warn(
      "The test script gives vitest --typecheck. Its type tests do not run here: use testsfor's --typecheck.",
      { file: context.absolute('package.json') },
    );
  const root = context.absolute(flags.root ?? '');
  const file = configFile ?? (flags.config === undefined ? findConfig(root) : path.resolve(root, flags.config));
  const config = file === undefined ? {} : await reader.read(file);
  const top = await projectFrom(
    { ...config, ...(mode && { mode }), test: overridden(config.test ?? {}, flags.test) },
    root,
    '',
    reader.env,
  );
  const projects = await new ProjectFinder(reader, vitest).expand(top, file);
  for (const project of projects) project.test = { ...project.test, ...flags.forProjects };
  return { top, projects: projects.filter(({ name }) => flags.hasProject(name)), flags };
}

/** The test files of a project, as real paths. */
export function filesOf({ root, test }: VitestProject, { major }: Vitest, flags: ScriptFlags): string[] {
  const { include = INCLUDE, exclude = major > 3 ? EXCLUDE : EXCLUDE_IN_3, includeSource = [], dir = '' } = test;
  const cwd = path.resolve(root, dir);
  const find = (patterns: string[]): string[] => {
    const { sync } = require('fast-glob') as typeof import('fast-glob');
    const ignore = [...exclude, ...flags.exclude].map((pattern) => pattern.replace(/^\.\//, ''));
    return sync(patterns, { cwd, ignore, dot: true, absolute: true }).map((file) => realpathSync(file));
  };
  // vitest chooses the sources that have tests by this same text.
  const sources = find(includeSource).filter((file) => readText(file).includes('import.meta.vitest'));
  return [...new Set([...find(include), ...sources])].filter((file) => flags.hasFile(file, cwd)).sort();
}
