import { UserError } from '../../model/errors.js';
import { didYouMean } from '../../model/nearest.js';
import type { Import, ImportedName } from '../compiled.js';
import { adviceOnName } from '../name-advice.js';
import { forward } from './namespace.js';
import { providedSpecifiers } from './provided.js';
import { relativeToRoot } from '../root.js';
import { SourceModule, type Dependency } from './source-module.js';

function starsOf(module: SourceModule): Dependency[] {
  return module.dependencies.filter((_, index) => module.imports[index]!.star);
}

/** Gives a module the names that its `export *` bring, as far as they are known by now. */
export function addStars(module: SourceModule, seen = new Set<Dependency>()): void {
  seen.add(module);
  for (const source of starsOf(module)) {
    if (source instanceof SourceModule && !source.started && !seen.has(source)) addStars(source, seen);
    for (const name of Object.keys(source.namespace ?? {})) {
      const isHidden = name === 'default' || name === '__esModule' || name in module.namespace;
      if (!isHidden) forward(module.namespace, name, source.namespace!);
    }
  }
}

/** The names that a linked module will export. Modules that Node loads are loaded for it, if they are behind a star. */
export function exportedNames(module: SourceModule): string[] {
  throughStars(module, (each) => void (each instanceof SourceModule || each.load(module.file, false)));
  addStars(module);
  return Object.keys(module.namespace);
}

/** Whether `test` holds for a module, or for one whose exports it passes on with `export *`. */
function throughStars(start: Dependency, test: (each: Dependency) => boolean | undefined): boolean {
  const reached = new Set([start]);
  for (const each of reached) {
    if (test(each)) return true;
    if (each instanceof SourceModule) for (const source of starsOf(each)) reached.add(source);
  }
  return false;
}

function provides(source: Dependency, name: string): boolean {
  if (!(source instanceof SourceModule)) return source.provides(name);
  if (name in source.namespace) return true;
  // In a cycle, the module that has the name may not have loaded yet.
  return (
    name !== 'default' &&
    throughStars(source, (each) => {
      const has = each instanceof SourceModule ? name in each.namespace : each.namespace && each.provides(name);
      if (has) forward(source.namespace, name, each.namespace!);
      return has ?? true;
    })
  );
}

function mayBeType(source: Dependency, name: string): boolean {
  return throughStars(source, (each) => !(each instanceof SourceModule) || each.types.has(name) || each.types.has('*'));
}

function missingExport(
  module: SourceModule,
  from: Import,
  source: Dependency,
  [name, line, column]: ImportedName,
): UserError {
  const names = Object.keys(source.namespace!);
  const ours = providedSpecifiers().includes(from.specifier) ? adviceOnName(name) : undefined;
  let advice = ours ? ` ${ours}` : didYouMean(name, names);
  if (name === 'default' && names.length > 0) advice = ` Import by name, as in { ${names[0]} }.`;
  if (source instanceof SourceModule && source.types.has(name))
    advice = ' It is only a type, with no value at run time.';
  if (!(source instanceof SourceModule) && source.id === 'mock') advice = ' It is mocked: give mockModule that export.';
  const message = `'${from.specifier}' has no export named '${name}', which ${relativeToRoot(module.file)} imports.`;
  return new UserError(message + advice, { file: module.file, line, column });
}

/** Makes sure that each name a module imports exists, and drops the re-exports that turn out to be types. */
export function checkImports(module: SourceModule): void {
  module.imports.forEach((from, index) => {
    const source = module.dependencies[index]!;
    if (source instanceof SourceModule && !source.started) addStars(source);
    for (const wanted of from.values ?? []) {
      if (!provides(source, wanted[0])) throw missingExport(module, from, source, wanted);
    }
    for (const wanted of from.maybeTypes ?? []) {
      if (provides(source, wanted[0])) continue;
      if (!mayBeType(source, wanted[0])) throw missingExport(module, from, source, wanted);
      for (const [exported] of from.reexports?.filter(([, name]) => name === wanted[0]) ?? []) {
        delete module.namespace[exported];
        module.types.add(exported);
      }
    }
  });
}
