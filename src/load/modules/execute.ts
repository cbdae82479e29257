import { connectImports } from './exports.js';
import { makePrintable } from './namespace.js';
import { SourceModule } from './source-module.js';

// Runs the bodies of ES modules. Those that wait for a top-level await run in the order that the language specifies.

// Process-wide, as the modules are.
let evaluating: string | undefined;
let pendingCount = 0;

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

function settle(module: SourceModule): SourceModule[] {
  const { listeners = [], waiting = [] } = module.pending ?? {};
  module.pending = undefined;
  if (module.sealed && !module.cycleRoot) makePrintable(module.sealed);
  for (const listener of listeners) listener();
  return waiting;
}

/** Fails a module, and those that wait for it. */
export function fail(start: SourceModule, error: unknown): void {
  const failing = [start];
  for (let module = failing.pop(); module; module = failing.pop()) {
    if (module.failure) continue;
    module.started = true;
    module.failure = { error };
    failing.push(...settle(module).toReversed());
  }
}

/** The modules that can go on because this one has finished, and because those of them with no await will. */
function unblockedBy(finished: SourceModule): SourceModule[] {
  const reached = [finished];
  for (const module of reached) {
    if (module !== finished && module.unit.facts.async) continue;
    for (const waiter of module.pending!.waiting)
      if (!waiter.failure && !waiter.root.failure && --waiter.pending!.waitsFor === 0) reached.push(waiter);
  }
  return reached.slice(1).sort((a, b) => a.pending!.order - b.pending!.order);
}

function finishAwaiting(finished: SourceModule): void {
  if (finished.failure) return;
  const unblocked = unblockedBy(finished);
  finished.onRun?.();
  settle(finished);
  for (const module of unblocked) {
    try {
      if (!module.failure) runBody(module);
    } catch (error) {
      fail(module, error);
    }
  }
}

function runBody(module: SourceModule): void {
  module.isConnected ||= connectImports(module);
  const result = runAs(module.file, module.resume);
  if (module.unit.facts.async) {
    (result as Promise<unknown>).then(
      () => finishAwaiting(module),
      (error) => fail(module, error),
    );
  } else {
    module.onRun?.();
    settle(module);
  }
}

/** Runs a module whose dependencies have started, now or when those that await have finished. */
export function start(module: SourceModule): void {
  module.started = true;
  const awaited: SourceModule[] = [];
  for (const dependency of module.dependencies) {
    if (!(dependency instanceof SourceModule)) continue;
    // From outside, a cycle is finished only when all of it is.
    const target = dependency.root === module.root || !dependency.root.started ? dependency : dependency.root;
    if (target.failure) throw target.failure.error;
    if (target.pending) awaited.push(target);
  }
  if (awaited.length > 0 || module.unit.facts.async)
    module.pending = { order: pendingCount++, waitsFor: awaited.length, waiting: [], listeners: [] };
  for (const target of awaited) target.pending!.waiting.push(module);
  if (awaited.length === 0) runBody(module);
}
