// vitest gives each test file a process of its own. These stand in for that.
import { EventEmitter } from 'node:events';
import { failureFromError } from '../../assert/failure.js';
import { currentScope } from '../../assert/scope.js';
import { CallSite } from '../../assert/site.js';
import { isOurs } from '../../load/files.js';
import { clearTimeout, now, Promise, setTimeout } from '../../model/originals.js';
import { afterFile } from '../calls.js';
import { LANGUAGE_OBJECTS, ownChanges, saveProperties } from '../isolate.js';
import type { TestOptions } from './types.js';

const CLASSES = [AbortSignal, ArrayBuffer, Buffer, EventEmitter, EventTarget, Uint8Array, URL, URLSearchParams];
const BUILTINS = 'child_process crypto dns fs fs/promises http https net os path readline timers url util zlib'.split(
  ' ',
);
/** What a test sets on `process.stdout` and the like, to act as if it had a terminal. */
const OF_TERMINAL = ['isTTY', 'columns', 'rows'];

/** A timer that is due this soon after a file's last test gets to run, in case it holds a forgotten assertion. */
const LONGEST_WAIT = 100;

/** The CommonJS modules that all test files share. Process-wide, as Node's cache is. */
const shared = new Map<string, NodeJS.Module>();

/**
 * Loads something that Node keeps for the whole process, such as jsdom. The CommonJS modules that it loads are kept
 * too, because it may require more of them later.
 */
export async function asShared<Result>(load: () => Promise<Result>): Promise<Result> {
  const before = new Set(Object.keys(require.cache));
  const result = await load();
  for (const [file, module] of Object.entries(require.cache)) if (!before.has(file)) shared.set(file, module!);
  return result;
}

const isLoadedOnce = (file: string): boolean => file.endsWith('.node') || isOurs(file);

/** Empties Node's cache, except for what cannot load twice, and returns what was taken out. */
function takeModules(): [string, NodeJS.Module | undefined][] {
  const taken = Object.entries(require.cache).filter(([file]) => !isLoadedOnce(file));
  for (const [file] of taken) delete require.cache[file];
  return taken;
}

/** Gives the file that is about to load its own instances of CommonJS packages. */
export function reloadPackages(): void {
  const earlier = takeModules();
  Object.assign(require.cache, Object.fromEntries(shared));
  afterFile('packages', () => {
    takeModules();
    Object.assign(require.cache, Object.fromEntries(earlier));
  });
}

/** The language's own objects and Node's modules. */
function builtinObjects(): object[] {
  return [
    ...LANGUAGE_OBJECTS,
    ...CLASSES.flatMap((each) => [each, each.prototype as object]),
    ...BUILTINS.map((name) => require(`node:${name}`) as object),
    crypto,
    performance,
    process,
    process.versions,
    Symbol,
  ];
}

/** Keeps all that a file changes in the process apart, so that other files can run before it has ended. */
export function ownProcessState(): () => () => void {
  const { cache } = require;
  const enterModules = ownChanges([cache], (file) => isLoadedOnce(file as string));
  // The listeners of the process stay, so their count must too.
  const enterRest = ownChanges(
    [globalThis, console, process.env, ...builtinObjects()],
    (key) => key === '_eventsCount',
  );
  return () => {
    const undos = [enterModules(), enterRest()];
    return () => undos.forEach((undo) => undo());
  };
}

/** Undoes what a file and its packages change in the built-in objects. */
export function restoreBuiltins(): void {
  const { exitCode } = process;
  const undos = builtinObjects().map((each) => saveProperties(each));
  undos.push(() => (process.exitCode = exitCode));
  for (const stream of [process.stdout, process.stderr]) undos.push(saveProperties(stream, OF_TERMINAL));
  // The first use of `stdin` opens it, so that is left to the file.
  const { get } = Reflect.getOwnPropertyDescriptor(process, 'stdin')!;
  const stdin = (): object => {
    Reflect.defineProperty(process, 'stdin', { get: get! });
    undos.push(saveProperties(process.stdin, OF_TERMINAL));
    return process.stdin;
  };
  if (get) Reflect.defineProperty(process, 'stdin', { get: stdin });
  // Each new instance of a package may add its listener to the process again.
  process.setMaxListeners(0);
  afterFile('built-in objects', () => undos.forEach((undo) => undo()));
}

/**
 * Ends the timers that a file leaves running. It returns a `setTimeout` for vitest's own timers, which are ended too
 * but never waited for: one of them, for its progress reports, is nearly always pending.
 */
export function stopTimers(): (callback: () => void, delay: number) => NodeJS.Timeout {
  type Timer = NodeJS.Timeout & { _destroyed: boolean };
  const dueTimes = new Map<Timer, number>();
  let mostKept = 1000;
  const forgetEnded = (): void => dueTimes.forEach((_, timer) => timer._destroyed && dueTimes.delete(timer));
  for (const name of ['setTimeout', 'setInterval'] as const) {
    const apply = (start: Function, self: unknown, args: unknown[]): Timer => {
      const timer = Reflect.apply(start, self, args) as Timer;
      dueTimes.set(timer, name === 'setTimeout' ? now() + (Number(args[1]) || 0) : Infinity);
      if (dueTimes.size > mostKept) {
        forgetEnded();
        mostKept += dueTimes.size;
      }
      return timer;
    };
    Reflect.set(globalThis, name, new Proxy(globalThis[name], { apply }));
  }
  afterFile('timers', async () => {
    forgetEnded();
    const delays = [...dueTimes].flatMap(([timer, due]) => (timer.hasRef() ? due - now() : []));
    const wait = delays.reduce((longest, delay) => (delay < LONGEST_WAIT ? Math.max(longest, delay, 1) : longest), 0);
    if (wait > 0) await new Promise((resolve) => setTimeout(resolve, wait + 1));
    for (const timer of dueTimes.keys()) clearTimeout(timer);
  });
  const start = globalThis.setTimeout;
  return (callback, delay) => {
    const timer = start(callback, delay) as Timer;
    dueTimes.set(timer, Infinity);
    return timer;
  };
}

/** Under vitest, a test that listens for uncaught errors handles them. It does so here once our listener is removed. */
export function allowErrorListeners(file: string): void {
  const ours = new Map(
    ['uncaughtException', 'unhandledRejection'].map((event) => [event, process.rawListeners(event)]),
  );
  const stepAside = (event: string, listener: Function): void => {
    if (!ours.has(event) || ours.get(event)!.includes(listener) || new CallSite().callers()[0]?.file !== file) return;
    for (const each of ours.get(event)!) process.off(event, each as () => void);
  };
  process.on('newListener', stepAside);
  afterFile('listeners', () => process.off('newListener', stepAside));
}

function failInThread(): never {
  const code = 'ERR_WORKER_UNSUPPORTED_OPERATION';
  throw Object.assign(new TypeError('process.chdir() is not supported in workers'), { code });
}

/** vitest's `onConsoleLog` hides a text by returning `false`, and fails the run by throwing. */
function filtered(write: (text: string) => boolean, isShown: (text: string) => unknown): (text: string) => boolean {
  let isAsking = false;
  return (text) => {
    if (isAsking) return write(text);
    isAsking = true;
    try {
      if (isShown(text) === false) return true;
    } catch (error) {
      // The console would swallow it.
      const scope = currentScope();
      scope.record({ kind: 'error', failure: failureFromError(error, scope.locate()) });
    } finally {
      isAsking = false;
    }
    return write(text);
  };
}

/**
 * In a worker of vitest, there are no arguments, `process.exit` throws an error that a test may catch, and the console
 * does not call `write`.
 */
export function actAsWorker({ onConsoleLog, pool }: TestOptions): void {
  if (pool === 'threads' || pool === 'vmThreads') process.chdir = failInThread;
  // By this, vitest and the code under test know that they are in a child process.
  else process.send = () => true;
  process.argv = process.argv.slice(0, 2);
  process.exit = (code = process.exitCode ?? 0) => {
    throw new Error(`process.exit unexpectedly called with "${code}"`);
  };
  for (const name of ['stdout', 'stderr']) {
    const key = `_${name}`;
    const stream = Reflect.get(console, key) as NodeJS.WriteStream;
    const write = stream.write.bind(stream);
    const value = onConsoleLog ? filtered(write, (text) => onConsoleLog(text, name)) : write;
    Reflect.set(console, key, Object.create(stream, { write: { value } }));
    afterFile('the console', () => Reflect.set(console, key, stream));
  }
}
