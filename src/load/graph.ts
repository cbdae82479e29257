import { isProjectFile } from './files.js';

/** For each loaded project file, the project files that it has imported or required. */
export const graph = new Map<string, Set<string>>();

export function noteImport(importer: string, file: string): void {
  if (!isProjectFile(file)) return;
  graph.set(importer, (graph.get(importer) ?? new Set<string>()).add(file));
}

/** These files, and all that import one of them, directly or not. */
export function withImporters(files: Iterable<string>): Set<string> {
  const importers = new Map<string, string[]>();
  for (const [importer, imported] of graph) {
    for (const file of imported) {
      if (!importers.has(file)) importers.set(file, []);
      importers.get(file)!.push(importer);
    }
  }
  const reached = new Set(files);
  for (const file of reached) for (const importer of importers.get(file) ?? []) reached.add(importer);
  return reached;
}
