import { format } from 'node:util';
import { isRecord } from '../model/values.js';
import { placed } from './failure.js';
import { currentScope, type CaughtWarning, type Scope } from './scope.js';
import { CallSite } from './site.js';

/** Sends the warnings of a scope's code to `caught` and nowhere else. Returns the undo. */
export function trapWarnings(scope: Scope, caught: CaughtWarning[]): () => void {
  scope.caughtWarnings = caught;
  const unwatch = watchWarnings();
  return () => {
    if (scope.caughtWarnings) unwatch();
    scope.caughtWarnings = undefined;
  };
}

/** The warnings that no assertion expected in the test, or else the class or script, that a scope is part of. */
export function strayWarnings(scope: Scope): readonly string[] {
  const isIntercepted = scope.parent?.host !== scope.host;
  return scope.kind === 'subtest' && !isIntercepted ? strayWarnings(scope.parent!) : (scope.strayWarnings ?? []);
}

const MOST_KEPT = 1000;

/** Records a warning of the running code. Returns whether an assertion caught it. */
function noteWarning(warning: CaughtWarning): boolean {
  const text = warning.message;
  const scope = currentScope();
  let inner = scope;
  while (!inner.caughtWarnings && inner.kind === 'subtest') inner = inner.parent!;
  if (inner.caughtWarnings) return inner.caughtWarnings.push(warning) > 0;
  for (let link: Scope | undefined = scope; link?.host === scope.host; link = link.parent) {
    if ((link.strayWarnings ??= []).length < MOST_KEPT) link.strayWarnings.push(text);
  }
  if (scope.host.failOnWarnings && scope.lifetime.kind !== 'run') {
    const notes = ['Warnings fail under --fail-on-warnings. If this one is intended, expect it with warningLike().'];
    const failure = placed({ message: `unexpected warning: ${text}`, notes }, new CallSite().frames());
    scope.record({ kind: 'error', failure });
  }
  return false;
}

type Warn = (...args: unknown[]) => unknown;

const watchers = new WeakMap<Warn, { original: Warn; users: number }>();
// A watcher may wrap a test's spy, which wraps another watcher.
let passingOn = false;

function watcherOf(original: Warn, read: (...args: unknown[]) => CaughtWarning): Warn {
  return function (this: unknown, ...args) {
    if (passingOn) return original.apply(this, args);
    if (noteWarning(read(...args))) return undefined;
    passingOn = true;
    try {
      return original.apply(this, args);
    } finally {
      passingOn = false;
    }
  };
}

function watch(target: object, name: string, read: (...args: unknown[]) => CaughtWarning): () => void {
  let watcher = Reflect.get(target, name) as Warn;
  if (!watchers.has(watcher)) {
    const original = watcher;
    watcher = watcherOf(original, read);
    watchers.set(watcher, { original, users: 0 });
    Reflect.set(target, name, watcher);
  }
  const state = watchers.get(watcher)!;
  state.users++;
  return () => {
    if (--state.users === 0 && Reflect.get(target, name) === watcher) Reflect.set(target, name, state.original);
  };
}

/** Reads the arguments of `process.emitWarning` as Node does. */
function emitted(warning: unknown, typeOrOptions: unknown, givenCode: unknown): CaughtWarning {
  const text = (value: unknown): string | undefined => (typeof value === 'string' && value ? value : undefined);
  if (warning instanceof Error)
    return { message: warning.message, name: warning.name, code: text(Reflect.get(warning, 'code')) };
  const { type, code } = isRecord(typeOrOptions) ? typeOrOptions : { type: typeOrOptions, code: givenCode };
  return { message: format(warning), name: text(type) ?? 'Warning', code: text(code) };
}

/** Starts to notice `console.warn` and `process.emitWarning`. Returns the undo. */
export function watchWarnings(): () => void {
  const undos = [
    watch(console, 'warn', (...args) => ({ message: format(...args) })),
    watch(process, 'emitWarning', emitted),
  ];
  return () => undos.forEach((undo) => undo());
}
