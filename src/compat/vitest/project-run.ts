import type { CompatProject } from '../runner.js';
import type { Assets } from './assets.js';
import type { Compiler } from './compiler.js';
import { importGlobIn } from './import-glob.js';
import type { Vitest } from './library.js';
import { ModuleRunner } from './module-runner.js';
import type { Resolver } from './resolver.js';
import type { RunnerConfig, VitestProject } from './types.js';

/** Packages that are slow to load, and keep nothing from one test file to the next. */
const SHARED = /[\\/]node_modules[\\/](?:vite|jsdom|happy-dom)[\\/]/;

/** All that the files of one project have in common. */
export interface ProjectRun {
  compat: CompatProject;
  vitest: Vitest;
  project: VitestProject;
  resolver: Resolver;
  assets: Assets;
  compiler: Compiler;
  variables: Record<string, string>;
  /** A new copy each time, since `vi.setConfig` changes it. */
  runnerConfig(): RunnerConfig;
  /** The values that `inject` returns. */
  provided(): Record<string, unknown>;
}

/** A new set of modules. `inSource` adds to the `import.meta` of a file. */
export function modulesFor(
  { resolver, assets, compiler, project }: ProjectRun,
  inSource?: (file: string) => object,
): ModuleRunner {
  const metaFor = (file: string): object => ({
    glob: importGlobIn(file, project.root, resolver, modules),
    ...inSource?.(file),
  });
  const modules: ModuleRunner = new ModuleRunner({
    compiler,
    resolver,
    assets,
    metaFor,
    isShared: (file) => SHARED.test(file),
  });
  return modules;
}
