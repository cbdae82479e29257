import fs from 'node:fs';
import path from 'node:path';
import { createFilesMatcher, parseTsconfig, type TsConfigJsonResolved } from 'get-tsconfig';
import { isTypeScript } from '../load/files.js';
import { foldersUpward } from '../load/root.js';
import { UsageError } from '../model/errors.js';
import { findTestFiles, testFolders } from '../plan/discover.js';
import type { Settings } from '../options/settings.js';

/** A tsconfig that has files of its own. */
export interface TsProject {
  file: string;
  options: NonNullable<TsConfigJsonResolved['compilerOptions']>;
  includes(file: string): unknown;
  /** Whether another project refers to it, and so needs its declarations. */
  isReferenced: boolean;
}

const tsconfigIn = (folder: string): string => path.join(folder, 'tsconfig.json');

function startingPoints({ root, options }: Settings): string[] {
  if (options.tsconfig) return [options.tsconfig];
  const nearest = [...foldersUpward(root)].map(tsconfigIn).find(fs.existsSync);
  const ofTests = testFolders(root, options.dir ?? [])
    .map(tsconfigIn)
    .filter(fs.existsSync);
  if (nearest || ofTests.length > 0) return nearest ? [nearest, ...ofTests] : ofTests;
  throw new UsageError(
    `--typecheck needs a tsconfig.json, and ${root} has none. Write one with 'npx tsc --init', or name one with --tsconfig.`,
  );
}

function read({ context }: Settings, file: string): TsConfigJsonResolved {
  try {
    return parseTsconfig(file);
  } catch (error) {
    throw new UsageError(`--typecheck cannot use ${context.relative(file)}: ${(error as Error).message}`);
  }
}

/** The projects to check, each after those that it refers to. `tsc` by itself follows no reference. */
export function projectsOf(settings: Settings): TsProject[] {
  const projects = new Map<string, TsProject>();
  const visit = (file: string, isReferenced: boolean, parents: readonly string[]): void => {
    const route = (): string => [...parents, file].map((each) => settings.context.relative(each)).join(' -> ');
    if (parents.includes(file)) throw new UsageError(`--typecheck found a cycle of project references: ${route()}.`);
    if (!fs.existsSync(file)) throw new UsageError(`--typecheck cannot follow ${route()}: there is no such file.`);
    const known = projects.get(file);
    if (known) return void (known.isReferenced ||= isReferenced);
    const config = read(settings, file);
    const { references = [], files, include, compilerOptions: options = {} } = config;
    const isSolution = references.length > 0 && (files ?? include) && !files?.length && !include?.length;
    for (const reference of references) {
      const target = path.resolve(path.dirname(file), reference.path);
      visit(target.endsWith('.json') ? target : tsconfigIn(target), isReferenced || !isSolution, [...parents, file]);
    }
    if (!isSolution)
      projects.set(file, { file, options, isReferenced, includes: createFilesMatcher({ path: file, config }) });
  };
  for (const file of startingPoints(settings)) visit(file, false, []);
  return [...projects.values()];
}

/** The TypeScript test files that none of the projects includes. */
export function uncheckedTests(projects: readonly TsProject[], { root, options }: Settings): string[] {
  return findTestFiles(root, options.dir, options.files).filter(
    (file) => isTypeScript(file) && !projects.some((project) => project.includes(file)),
  );
}
