import { UserError } from '../../model/errors.js';
import { drive, type Coroutine } from '../../model/maybe-async.js';
import { Promise } from '../../model/originals.js';
import { relativeToRoot } from '../root.js';
import { fail, start } from './execute.js';
import { connectImports } from './exports.js';
import { SourceModule, type Dependency } from './source-module.js';
import { substitutions } from './substitutes.js';

/** Finds what each import of a module leads to. */
export type Linker = (module: SourceModule) => Dependency[];

/** A module to evaluate, and the visit that first imports it. */
interface Visit {
  module: Dependency;
  importer: Visit | undefined;
}

/** The visits whose code is on the call stack. */
const running: Visit[] = [];

/** The visits that wait for Node to load an ES package. */
const waiting = new Set<Visit>();

/** Links all that `entry` reaches and has not started, and lists it with each module after its dependencies. */
export function plan(entry: SourceModule, link: Linker, seen = new Set<Dependency>()): Visit[] {
  const visits: Visit[] = [];
  // Not recursive, because a chain of imports can be longer than the stack. It finds cycles as Tarjan's algorithm does.
  const path: { visit: Visit; next: number; index: number; lowest: number }[] = [];
  const open: SourceModule[] = [];
  const indexOf = new Map<Dependency, number>();
  const reach = (index: number): unknown =>
    path.length > 0 && (path.at(-1)!.lowest = Math.min(path.at(-1)!.lowest, index));
  const enter = (module: Dependency, importer?: Visit): void => {
    if (seen.has(module)) return void reach(indexOf.get(module) ?? Infinity);
    seen.add(module);
    if (!(module instanceof SourceModule)) {
      if (!module.namespace) visits.push({ module, importer });
    } else if (module.failure ?? module.root.failure) {
      visits.push({ module, importer });
    } else if (!module.started) {
      Object.assign(module, { dependencies: link(module), cycleRoot: undefined, isComplete: false });
      const index = open.push(module) - 1;
      indexOf.set(module, index);
      path.push({ visit: { module, importer }, next: 0, index, lowest: index });
    }
  };
  enter(entry);
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const module = top.visit.module as SourceModule;
    const dependency = module.dependencies[top.next++];
    if (dependency) {
      enter(dependency, top.visit);
      continue;
    }
    visits.push(path.pop()!.visit);
    if (top.lowest < top.index) reach(top.lowest);
    else
      for (const member of open.splice(top.index))
        if (indexOf.delete(member) && member !== module) member.cycleRoot = module;
  }
  for (const { module } of visits)
    if (module instanceof SourceModule && !module.started) module.isConnected = connectImports(module);
  return visits;
}

/** The modules whose imports led to these visits, with their own. */
function leadingTo(visits: Iterable<Visit>): Set<SourceModule> {
  const modules = new Set<SourceModule>();
  for (const top of visits) {
    for (let visit: Visit | undefined = top; visit; visit = visit.importer) {
      if (visit.module instanceof SourceModule) modules.add(visit.module);
    }
  }
  return modules;
}

function failImporters(visit: Visit, error: unknown): never {
  // A `require` that has met a top-level await is tried again, once that module has finished.
  const isFinal =
    visit.module instanceof SourceModule || (error as NodeJS.ErrnoException)?.code !== 'ERR_REQUIRE_ASYNC_MODULE';
  if (isFinal) for (const module of leadingTo([visit])) fail(module, error);
  throw error;
}

function take(visit: Visit, mayWait: boolean): Promise<void> | void {
  const { module, importer } = visit;
  running.push(visit);
  try {
    if (!(module instanceof SourceModule)) return module.load((importer!.module as SourceModule).file, mayWait);
    throwFailure(module);
    // In a cycle, it may call the functions of its importers, which need the packages that have loaded by now.
    if (module.cycleRoot) for (const each of leadingTo([visit])) each.isConnected ||= connectImports(each);
    if (!module.started) start(module);
  } catch (error) {
    failImporters(visit, error);
  } finally {
    running.pop();
  }
}

function throwFailure(entry: SourceModule): void {
  const failure = entry.failure ?? entry.root.failure;
  if (failure) throw failure.error;
}

/** Evaluates a module and all that it imports. As in the language, a top-level await holds up only its importers. */
export function evaluate(entry: SourceModule, link: Linker): void | Promise<void> {
  return drive(evaluation(entry, link));
}

function* evaluation(entry: SourceModule, link: Linker): Coroutine {
  while (!entry.started) {
    const before = substitutions;
    const visits = plan(entry, link);
    for (const { module } of visits) if (module instanceof SourceModule && module.ready) yield module.ready;
    for (const visit of visits) {
      const loading = take(visit, true);
      if (loading) {
        waiting.add(visit);
        yield loading.catch((error) => failImporters(visit, error)).finally(() => waiting.delete(visit));
      }
      // A module that mocks another does so for the imports that come after it.
      if (substitutions !== before) break;
    }
  }
  const pending = entry.root.pending ?? entry.pending;
  if (pending) yield new Promise<void>((resolve) => pending.listeners.push(resolve));
  throwFailure(entry);
}

function cannotWait(entry: SourceModule, waiter: SourceModule): UserError {
  const who = waiter === entry ? 'it' : `${relativeToRoot(waiter.file)}, which it imports,`;
  const message = `Cannot require ${relativeToRoot(entry.file)}: ${who} awaits at its top level. Use import() instead.`;
  return Object.assign(new UserError(message), { code: 'ERR_REQUIRE_ASYNC_MODULE' });
}

export function waitsForPackage(module: SourceModule): boolean {
  return leadingTo(waiting).has(module);
}

/** `evaluate` for `require`, which cannot wait. A module that is still on its way to this call is left as it is. */
export function evaluateNow(entry: SourceModule, link: Linker): void {
  const visits = plan(entry, link, leadingTo(running));
  const waiter = visits.find(
    ({ module }) => module instanceof SourceModule && !module.started && module.unit.facts.async,
  );
  if (waiter) throw cannotWait(entry, waiter.module as SourceModule);
  for (const visit of visits) void take(visit, false);
  throwFailure(entry);
  if (entry.pending) throw cannotWait(entry, entry);
}
