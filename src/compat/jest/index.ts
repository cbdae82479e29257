import { isWithin } from '../../load/files.js';
import { mapStacks } from '../../load/positions.js';
import { UserError } from '../../model/errors.js';
import { EMPTY_SUITE, type Suite } from '../../model/suite.js';
import { InstalledPackage } from '../packages.js';
import type { CompatProject, Runner } from '../runner.js';
import { readConfigs } from './config.js';
import { pathFilterOf } from './files.js';
import { JestProject } from './project.js';
import { loadClasses, loadTestFile } from './test-file.js';

/** Calls each project's `globalSetup` or `globalTeardown`. A module that several name is called once. */
async function callGlobalHooks(
  projects: readonly JestProject[],
  name: 'globalSetup' | 'globalTeardown',
): Promise<void> {
  const called = new Set<string>();
  for (const project of projects) {
    for (const file of [project.config[name], project.globalConfig[name]]) {
      if (!file || called.has(file)) continue;
      called.add(file);
      const hook = await project.importDefault(file);
      if (typeof hook !== 'function') throw new UserError(`jest's ${name} must export a function.`, { file });
      await hook(project.globalConfig, project.config);
    }
  }
}

/** A file that several projects choose runs once in each. */
async function loadForEach(projects: readonly JestProject[], file: string): Promise<Suite> {
  const children: Suite[] = [];
  for (const [index, project] of projects.entries()) {
    const name = project.config.displayName?.name ?? `project ${index + 1}`;
    children.push({ ...(await loadTestFile(project, file)), kind: 'instance', name });
  }
  return {
    ...EMPTY_SUITE,
    kind: 'file',
    name: projects[0]!.context.relative(file),
    locate: () => ({ file }),
    children,
  };
}

export async function open(given: CompatProject): Promise<Runner> {
  const jest = InstalledPackage.ofRunner('jest', given.context.root, [29, 30]);
  const core = jest.dependency('@jest/core');
  process.env['NODE_ENV'] ??= 'test';
  mapStacks();
  const { globalConfig, configs } = await readConfigs(jest, given);
  const projects = configs.map((config) => new JestProject(core, config, globalConfig, given));
  const owners = new Map<string, JestProject[]>();
  for (const project of projects) {
    await project.transformers.prepare(given.context);
    for (const file of project.testFiles()) owners.set(file, [...(owners.get(file) ?? []), project]);
  }
  const nearest = (file: string): JestProject =>
    projects.find(({ config }) => config.roots.some((root) => isWithin(file, root))) ?? projects[0]!;
  return {
    files: given.files ?? [...owners.keys()].filter(pathFilterOf(globalConfig)),
    isolatesFiles: true,
    classes: { module: '@jest/globals', load: (file) => loadClasses(nearest(file), file) },
    async setUp() {
      await callGlobalHooks(projects, 'globalSetup');
      return () => callGlobalHooks(projects, 'globalTeardown');
    },
    load(file) {
      const [project = nearest(file), ...others] = owners.get(file) ?? [];
      return others.length === 0 ? loadTestFile(project, file) : loadForEach([project, ...others], file);
    },
  };
}
