import { addToGroup } from '../../model/groups.js';
import { isProjectFile } from '../files.js';
import { packageNameOf } from '../resolve/find-package.js';
import { diskMap } from '../memo.js';
import { isPathLike } from '../resolve/resolve.js';

/** For each compiled file, what it has imported or required: paths, builtins and the names of packages. */
const graph = new Map<string, Set<string>>();

const noted = diskMap<true>();

/** Says that a file is being loaded. What it imported before the modules were last made fresh no longer counts. */
export function noteFile(file: string): void {
  if (!noted.has(file)) graph.set(file, new Set());
  noted.set(file, true);
}

export function noteImport(importer: string, specifier: string, file: string | undefined): void {
  const imported = graph.get(importer) ?? new Set();
  graph.set(importer, imported);
  if (file !== undefined) imported.add(file);
  if (!isPathLike(specifier)) imported.add(packageNameOf(specifier));
}

/** Some file that has imported a package. */
export function importerOf(name: string): string | undefined {
  for (const [importer, imported] of graph) if (imported.has(name)) return importer;
  return undefined;
}

/** Stands in the graph for every package, as an importer of project files. */
const PACKAGES = 'node_modules';

export function noteLoadByPackage(file: string): void {
  if (isProjectFile(file)) graph.set(PACKAGES, (graph.get(PACKAGES) ?? new Set<string>()).add(file));
}

/** The project files that a package has imported or required. */
export function loadedByPackages(): string[] {
  return [...(graph.get(PACKAGES) ?? [])];
}

/** Whether a file, when it last ran, imported or required this path, builtin or package. */
export function hasImported(file: string, module: string): boolean {
  return graph.get(file)?.has(module) ?? false;
}

/** For each project file that has been loaded, the project files that it imported when it last ran. */
export function importGraph(): ReadonlyMap<string, ReadonlySet<string>> {
  const own = [...graph].filter(([file]) => isProjectFile(file));
  return new Map(own.map(([file, imported]) => [file, new Set([...imported].filter(isProjectFile))]));
}

/** These files, and the project files that they import, directly or not. */
export function withImports(files: Iterable<string>): Set<string> {
  const reached = new Set(files);
  for (const file of reached) for (const used of graph.get(file) ?? []) if (isProjectFile(used)) reached.add(used);
  return reached;
}

/** The files of linked packages that an installed package has imported by name. It keeps their instances for good. */
export const linkedToPackages = new Set<string>();

/** These modules, and all the files that import one of them, directly or not. */
export function withImporters(modules: Iterable<string>): Set<string> {
  const importers = new Map<string, string[]>();
  for (const [importer, imported] of graph) {
    for (const module of imported) addToGroup(importers, module, importer);
  }
  const reached = new Set(modules);
  for (const module of reached) for (const importer of importers.get(module) ?? []) reached.add(importer);
  return reached;
}
