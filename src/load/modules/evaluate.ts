import { UserError } from '../../model/errors.js';
import { andThen, drive, type Coroutine } from '../../model/maybe-async.js';
import { Promise } from '../../model/originals.js';
import { addStars, checkImports } from './exports.js';
import { readEarlyAsUndefined } from '../hooks/require-cache.js';
import { relativeToRoot } from '../root.js';
import { SourceModule, type Dependency } from './source-module.js';
import { substitutions } from './substitutes.js';

/** Finds what each import of a module leads to. */
export type Linker = (module: SourceModule) => Dependency[];

/** A module to evaluate, and the step that first imports it. */
interface Visit {
  module: Dependency;
  importer: Visit | undefined;
}

/** The steps whose code is on the call stack. */
const running: Visit[] = [];

/** The steps that wait for Node to load an ES package. */
const waiting = new Set<Visit>();

let evaluating: string | undefined;

/** The project file whose top-level code is running at this very moment, if any. */
export function evaluatingFile(): string | undefined {
  return evaluating;
}

/** Runs a file's top-level code. */
export function runAs<Result>(file: string, body: () => Result): Result {
  const outer = evaluating;
  evaluating = file;
  try {
    return body();
  } finally {
    evaluating = outer;
  }
}

function bind(module: SourceModule): void {
  module.bind(module.dependencies.map(({ namespace }) => namespace));
}

/** Links all that `entry` reaches and has not started, and lists it with each module after its dependencies. */
export function plan(entry: SourceModule, link: Linker, seen = new Set<Dependency>()): Visit[] {
  const steps: Visit[] = [];
  // Not recursive, since a chain of imports can be longer than the stack.
  const path: { step: Visit; next: number }[] = [];
  const enter = (module: Dependency, importer?: Visit): void => {
    if (seen.has(module)) return;
    seen.add(module);
    if (!(module instanceof SourceModule)) {
      if (!module.namespace) steps.push({ module, importer });
    } else if (!module.started) {
      module.dependencies = link(module);
      bind(module);
      path.push({ step: { module, importer }, next: 0 });
    }
  };
  enter(entry);
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const dependency = (top.step.module as SourceModule).dependencies[top.next++];
    if (dependency) enter(dependency, top.step);
    else steps.push(path.pop()!.step);
  }
  return steps;
}

function runBody(module: SourceModule): unknown {
  bind(module);
  checkImports(module);
  addStars(module);
  for (const each of module.dependencies) if (each instanceof SourceModule && !each.started) readEarlyAsUndefined(each);
  const result = runAs(module.file, module.resume);
  return module.onRun ? andThen(result, module.onRun) : result;
}

function fail(module: SourceModule, error: unknown): never {
  module.failure = { error };
  throw error;
}

async function runAfter(module: SourceModule, waits: Promise<void>[]): Promise<void> {
  try {
    if (waits.length > 0) await Promise.all(waits);
    await runBody(module);
  } catch (error) {
    fail(module, error);
  } finally {
    module.pending = undefined;
  }
}

function start(module: SourceModule): void {
  module.started = true;
  const waits: Promise<void>[] = [];
  for (const dependency of module.dependencies) {
    if (!(dependency instanceof SourceModule)) continue;
    if (dependency.failure) fail(module, dependency.failure.error);
    if (dependency.pending) waits.push(dependency.pending);
  }
  if (waits.length > 0 || module.unit.facts.async) {
    const pending = runAfter(module, waits);
    // Each importer hears of a failure, but there may be none left to.
    pending.catch(() => {});
    if (module.failure) throw module.failure.error;
    module.pending = pending;
    return;
  }
  try {
    runBody(module);
  } catch (error) {
    fail(module, error);
  }
}

function take(step: Visit, mayWait: boolean): Promise<void> | void {
  const { module, importer } = step;
  running.push(step);
  try {
    if (!(module instanceof SourceModule)) return module.load((importer!.module as SourceModule).file, mayWait);
    if (module.failure) throw module.failure.error;
    if (!module.started) start(module);
  } finally {
    running.pop();
  }
}

/** Evaluates a module and all that it imports. As in the language, a top-level await holds up only its importers. */
export function evaluate(entry: SourceModule, link: Linker): void | Promise<void> {
  return drive(evaluation(entry, link));
}

function* evaluation(entry: SourceModule, link: Linker): Coroutine {
  while (!entry.started) {
    const before = substitutions;
    const steps = plan(entry, link);
    for (const { module } of steps) if (module instanceof SourceModule && module.ready) yield module.ready;
    for (const step of steps) {
      const loading = take(step, true);
      if (loading) {
        waiting.add(step);
        yield loading.finally(() => waiting.delete(step));
      }
      // A module that mocks another does so for the imports that come after it.
      if (substitutions !== before) break;
    }
  }
  if (entry.pending) yield entry.pending;
  if (entry.failure) throw entry.failure.error;
}

function cannotWait(entry: SourceModule, waiter: SourceModule): UserError {
  const who = waiter === entry ? 'it' : `${relativeToRoot(waiter.file)}, which it imports,`;
  const message = `Cannot require ${relativeToRoot(entry.file)}: ${who} awaits at its top level. Use import() instead.`;
  return Object.assign(new UserError(message), { code: 'ERR_REQUIRE_ASYNC_MODULE' });
}

/** The modules whose imports led to these steps. */
function leadingTo(steps: Iterable<Visit>): Set<Dependency> {
  const modules = new Set<Dependency>();
  for (const top of steps) {
    for (let step: Visit | undefined = top; step; step = step.importer) {
      if (step.module instanceof SourceModule) modules.add(step.module);
    }
  }
  return modules;
}

export function waitsForPackage(module: SourceModule): boolean {
  return leadingTo(waiting).has(module);
}

/** `evaluate` for `require`, which cannot wait. A module that is still on its way to this call is left as it is. */
export function evaluateNow(entry: SourceModule, link: Linker): void {
  const steps = plan(entry, link, leadingTo(running));
  const waiter = steps.find(({ module }) => module instanceof SourceModule && module.unit.facts.async);
  if (waiter) throw cannotWait(entry, waiter.module as SourceModule);
  for (const step of steps) void take(step, false);
  if (entry.failure) throw entry.failure.error;
  if (entry.pending) throw cannotWait(entry, entry);
  if (!entry.started) addStars(entry);
}
