import { mayBeType } from './declared.js';
import { ambiguousExport, missingExport } from './missing-export.js';
import { makePrintable, sealedView, type Namespace } from './namespace.js';
import { SourceModule, type Dependency } from './source-module.js';

// Finds where each imported name comes from, as ResolveExport does in the language's specification.

/** The module that owns a binding, and its name there. With no name, the binding is that module's namespace. */
interface Origin {
  owner: Dependency;
  name?: string | undefined;
}

/** `'unknown'` while the answer depends on a module that Node has still to load. */
type Resolution = Origin | 'missing' | 'ambiguous' | 'unknown';

function starsOf(module: SourceModule): Dependency[] {
  return module.dependencies.filter((_, index) => module.imports[index]!.star);
}

function isSame(a: Origin, b: Origin): boolean {
  if (a.owner instanceof SourceModule || b.owner instanceof SourceModule)
    return a.owner === b.owner && a.name === b.name;
  // Which binding a package passes on cannot be seen, so its value stands for it.
  return Object.is(a.owner.namespace?.[a.name!], b.owner.namespace?.[b.name!]);
}

function resolveInStars(module: SourceModule, name: string, seen: Map<Dependency, string[]>): Resolution {
  let result: Resolution = 'missing';
  if (name === 'default' || name === '__esModule') return result;
  const { imports, dependencies } = module;
  for (let index = 0; index < imports.length; index++) {
    const found = imports[index]!.star ? resolveExport(dependencies[index]!, name, seen) : 'missing';
    if (found === 'ambiguous') return found;
    if (typeof result !== 'object') result = found === 'missing' ? result : found;
    else if (typeof found === 'object' && !isSame(result, found)) return 'ambiguous';
  }
  return result;
}

function resolveExport(module: Dependency, name: string, seen = new Map<Dependency, string[]>()): Resolution {
  if (!(module instanceof SourceModule))
    return module.namespace ? (module.provides(name) ? { owner: module, name } : 'missing') : 'unknown';
  const { exports, passedOn } = module.unit.facts;
  const isOwn = exports!.includes(name);
  if (!passedOn) return isOwn ? { owner: module, name } : 'missing';
  const asked = seen.get(module) ?? [];
  if (asked.includes(name)) return 'missing';
  seen.set(module, [...asked, name]);
  const index = module.imports.findIndex(({ reexports }) => reexports?.some(([exported]) => exported === name));
  if (index === -1) return isOwn ? { owner: module, name } : resolveInStars(module, name, seen);
  const source = module.dependencies[index]!;
  const [, original] = module.imports[index]!.reexports!.find(([exported]) => exported === name)!;
  const found = original === undefined ? { owner: source } : resolveExport(source, original, seen);
  // `export default name` of an import has a value of its own, unless the name is a type.
  return isOwn && found !== 'missing' ? { owner: module, name } : found;
}

/** Resolves a name, and makes it readable from the module's namespace. */
function connectExport(module: Dependency, name: string): Resolution {
  if (module instanceof SourceModule && module.started && name in module.namespace) return { owner: module, name };
  const found = resolveExport(module, name);
  if (!(module instanceof SourceModule) || (typeof found === 'object' && found.owner === module && found.name === name))
    return found;
  if (typeof found === 'object') {
    const { owner, name: key } = found;
    const get = key === undefined ? (): unknown => wholeNamespace(owner) : (): unknown => owner.namespace![key];
    Reflect.defineProperty(module.namespace, name, { get, enumerable: true, configurable: true });
  } else if (found !== 'unknown') {
    Reflect.deleteProperty(module.namespace, name);
  }
  return found;
}

/** Whether an earlier importer has already found the name behind a barrel's many `export *`. */
function isConnected(module: Dependency, name: string): boolean {
  if (!(module instanceof SourceModule) || !module.started || module.cycleRoot || module.pending) return false;
  return name in module.namespace && !module.unit.facts.exports!.includes(name);
}

/** A module, and those whose exports it passes on with `export *`, however indirectly. */
function withStars(start: Dependency): Set<Dependency> {
  const reached = new Set([start]);
  for (const each of reached) if (each instanceof SourceModule) for (const star of starsOf(each)) reached.add(star);
  return reached;
}

/** A linked module's namespace, with every name that it passes on. Otherwise it has only those that were imported. */
export function completeNamespace(module: Dependency): Namespace {
  if (!(module instanceof SourceModule) || module.isComplete || !module.unit.facts.passedOn) return module.namespace!;
  const names = new Set<string>();
  module.isComplete = true;
  for (const each of withStars(module)) {
    for (const name of Object.keys(each.namespace ?? {})) names.add(name);
    if (each instanceof SourceModule) for (const [name] of each.unit.facts.passedOn ?? []) names.add(name);
    module.isComplete &&= each.namespace !== undefined;
  }
  for (const name of names) if (connectExport(module, name) === 'unknown') module.isComplete = false;
  return module.namespace;
}

/** What `import * as` and `import()` give. */
export function wholeNamespace(module: Dependency): Namespace {
  if (!(module instanceof SourceModule)) return module.namespace!;
  completeNamespace(module);
  if (module.sealed) return module.sealed;
  module.sealed = sealedView(() => completeNamespace(module));
  return module.started && !module.pending ? makePrintable(module.sealed) : module.sealed;
}

/** The names that a linked module will export. Modules that Node loads are loaded for it, if they are behind a star. */
export function exportedNames(module: SourceModule): string[] {
  for (const each of withStars(module)) if (!(each instanceof SourceModule)) void each.load(module.file, false);
  const named = module.imports.flatMap(({ reexports = [] }) => reexports.map(([name]) => name));
  return [...new Set([...Object.keys(completeNamespace(module)), ...named])];
}

/**
 * Gives a module's code its imports, and throws if one does not exist. It returns `false` if that must be done again,
 * once Node has loaded more.
 */
export function connectImports(module: SourceModule): boolean {
  const { file, imports, dependencies } = module;
  let isDone = true;
  const namespaces = imports.map((from, index) => {
    const source = dependencies[index]!;
    for (const wanted of [...(from.values ?? []), ...(from.maybeTypes ?? [])]) {
      if (isConnected(source, wanted[0])) continue;
      const found = connectExport(source, wanted[0]);
      if (found === 'unknown') isDone = false;
      if (found === 'ambiguous') throw ambiguousExport(file, from, wanted);
      if (found !== 'missing' || (from.maybeTypes?.includes(wanted) && mayBeType(from.specifier, file, wanted[0])))
        continue;
      const isMock = !(source instanceof SourceModule) && source.id === 'mock';
      throw missingExport(file, from, wanted, Object.keys(completeNamespace(source)).sort(), isMock);
    }
    // Code has no variable for an `export *`, so that namespace need not be made.
    if (from.star && source instanceof SourceModule) return undefined;
    const namespace = from.escapes ? wholeNamespace(source) : from.whole ? completeNamespace(source) : source.namespace;
    if (
      !namespace ||
      (from.whole && source instanceof SourceModule && source.unit.facts.passedOn && !source.isComplete)
    )
      isDone = false;
    return namespace;
  });
  module.bind(namespaces);
  return isDone;
}
