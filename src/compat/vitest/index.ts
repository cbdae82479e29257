import { currentScope, Scope } from '../../assert/scope.js';
import { isWithin } from '../../load/files.js';
import { EMPTY_SUITE, type Hook, type Suite } from '../../model/suite.js';
import { LOAD_TIMEOUT, watchExitCode } from '../calls.js';
import { rebind } from '../rebind.js';
import type { CompatProject, Runner } from '../runner.js';
import { Assets } from './assets.js';
import { loadClasses } from './classes.js';
import { compilerFor } from './compiler.js';
import { definitionsOf, variablesOf, withVitestVariables } from './environment.js';
import { loadFile, type FileRun } from './file-run.js';
import { providedTo, runGlobalSetup } from './global-setup.js';
import { ownProcessState } from './isolation.js';
import { Vitest } from './library.js';
import type { ProjectRun } from './project-run.js';
import { filesOf, readWorkspace, type Workspace } from './projects.js';
import { refuseUnsupported } from './refusals.js';
import { Resolver } from './resolver.js';
import { runnerConfigOf } from './runner-config.js';
import { fileSuite } from './translate.js';
import type { VitestProject } from './types.js';

function prepare(project: VitestProject, top: VitestProject, compat: CompatProject, vitest: Vitest): ProjectRun {
  const resolver = new Resolver(project);
  return {
    compat,
    vitest,
    project,
    resolver,
    assets: new Assets(project, vitest),
    compiler: compilerFor(project, vitest),
    variables: variablesOf(project, vitest),
    runnerConfig: () => runnerConfigOf(project, top.test, compat, vitest, resolver),
    provided: () => providedTo(project, top),
  };
}

function nearest(file: string, projects: readonly VitestProject[]): VitestProject {
  const deepestFirst = projects.toSorted((a, b) => b.root.length - a.root.length);
  return deepestFirst.find(({ root }) => isWithin(file, root)) ?? projects[0]!;
}

/** The projects that each test file runs in. A file of `--files` that no project includes runs in the nearest one. */
function projectsByFile(
  { projects, flags }: Workspace,
  { files }: CompatProject,
  vitest: Vitest,
): Map<string, VitestProject[]> {
  const owners = new Map<string, VitestProject[]>();
  for (const project of projects) {
    const included = filesOf(project, vitest, flags);
    // Type tests are not among the files, so the setting must be refused here.
    if (!files && project.test['typecheck']) refuseUnsupported(project);
    for (const file of included) owners.set(file, [...(owners.get(file) ?? []), project]);
  }
  if (!files) return owners;
  return new Map(files.map((file) => [file, owners.get(file) ?? [nearest(file, projects)]]));
}

/** Loads a file only to see what it declares. */
async function collect(file: string, run: ProjectRun): Promise<FileRun> {
  const scope = new Scope('file', currentScope());
  try {
    return await scope.run(() => loadFile(file, run));
  } finally {
    for (const cleanup of scope.cleanups.toReversed()) await cleanup.run();
  }
}

/** Two projects cannot have their globals in place at once, so the file loads again at the start of each one's turn. */
async function suiteForProject(file: string, run: ProjectRun): Promise<Suite> {
  const suite = fileSuite(await collect(file, run), run.project.name);
  const startup: Hook[] = [];
  const shutdown: Hook[] = [];
  const load = async (): Promise<void> => {
    const loaded = fileSuite(await loadFile(file, run), suite.name);
    suite.children.forEach((child, index) => rebind(child, loaded.children[index]));
    startup.push(...loaded.startup);
    shutdown.push(...loaded.shutdown);
  };
  startup.push({ name: 'load', timeout: LOAD_TIMEOUT, run: load });
  return { ...suite, kind: 'instance', startup, shutdown };
}

export async function open(compat: CompatProject): Promise<Runner> {
  const vitest = new Vitest(compat.context.root);
  const workspace = await withVitestVariables(() => readWorkspace(compat, vitest));
  const { top, projects } = workspace;
  const owners = projectsByFile(workspace, compat, vitest);
  const used = new Set([...owners.values()].flat());
  for (const project of used) {
    refuseUnsupported(project);
    definitionsOf(project);
  }
  const runs = new Map([top, ...used].map((project) => [project, prepare(project, top, compat, vitest)]));
  return {
    files: [...owners.keys()],
    isolatesFiles: true,
    classes: {
      module: 'vitest',
      ownState: ownProcessState,
      load(file) {
        const project = nearest(file, projects);
        refuseUnsupported(project);
        return loadClasses(file, runs.get(project) ?? prepare(project, top, compat, vitest));
      },
    },
    async setUp() {
      const teardowns: (() => unknown)[] = [watchExitCode("vitest's globalSetup")];
      const tearDown = async (): Promise<void> => {
        for (const teardown of teardowns.toReversed()) await teardown();
      };
      try {
        for (const run of runs.values()) await runGlobalSetup(run, teardowns);
      } catch (error) {
        await tearDown();
        throw error;
      }
      return tearDown;
    },
    async load(file) {
      const name = compat.context.relative(file);
      const own = owners.get(file)!.map((project) => runs.get(project)!);
      if (own.length === 1) return fileSuite(await loadFile(file, own[0]!), name);
      const children: Suite[] = [];
      for (const run of own) children.push(await suiteForProject(file, run));
      return { ...EMPTY_SUITE, kind: 'file', name, locate: () => ({ file }), children };
    },
  };
}
