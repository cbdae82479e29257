import Module from 'node:module';
import { fileURLToPath } from 'node:url';
import type { Namespace } from './namespace.js';

// When a package imports a project file, Node must be handed our instance. Node's hooks are slow to set up (before
// Node 22.15 they take a thread), so that is put off until some code has loaded that could make such an import.

/** How the hooks reach project files. */
export interface Lender {
  /** The names that a file exports, or `undefined` if it is Node's to load. */
  exportsOf(file: string): string[] | undefined;
  /** Evaluates a module. The result is a promise only if it has to be. */
  load(url: string): Namespace | Promise<Namespace>;
}

const KEY = 'testsfor.lender';

let lender: Lender | undefined;
let isHooked = false;
let lentAny = false;

const { registerHooks } = Module as { registerHooks?: (hooks: object) => void };
export const hooksAreCheap = registerHooks !== undefined;

export function hasLent(): boolean {
  return lentAny;
}

export function hasComputedImport(source: string): boolean {
  return source.includes('import(') && /\bimport\(\s*(?:[^\s'")]|(['"]).*?\1\s*\+)/.test(source);
}

export function lendModules(given: Lender): void {
  lender = given;
}

/** The source of a module that passes on the exports of ours. */
function facade(url: string): string | undefined {
  let names: string[] | undefined;
  try {
    names = url.startsWith('file:') ? lender!.exportsOf(fileURLToPath(url)) : undefined;
  } catch {
    // Loading it will give the same error, in the importer's context.
    names = [];
  }
  lentAny ||= names !== undefined;
  const quote = JSON.stringify;
  const lines = names?.map(
    (name, index) => `const e${index} = m[${quote(name)}]; export { e${index} as ${quote(name)} };`,
  );
  return lines && `const m = await globalThis[Symbol.for('${KEY}')].load(${quote(url)});\n${lines.join('\n')}`;
}

// Node never lets go of a module, so once ours have been unloaded, their facades need new URLs.
const loans = new Int32Array(new SharedArrayBuffer(4));
const LOAN = '#testsfor-';

/** Says that instances which were lent to Node may have been replaced. */
export function expireLoans(): void {
  Atomics.add(loans, 0, 1);
}

// It runs on Node's thread for hooks, and asks this one about each file that may be ours.
const THREAD_HOOKS = `
  let port, loans, count = 0;
  const waiting = new Map(), lent = new Set();
  export function initialize(data) {
    ({ port, loans } = data);
    port.on('message', ([id, source]) => waiting.get(id)(source)).unref();
  }
  export async function resolve(specifier, context, next) {
    const found = await next(specifier, context);
    return lent.has(found.url) ? { ...found, url: found.url + '${LOAN}' + Atomics.load(loans, 0) } : found;
  }
  export async function load(loan, context, next) {
    const [url] = loan.split('${LOAN}');
    if (!url.startsWith('file:') || /[/]node_modules[/].*[.]([cm]?js|json)$/.test(url)) return next(loan, context);
    const id = count++;
    port.ref();
    const source = await new Promise((resolve) => { waiting.set(id, resolve); port.postMessage([id, url]); });
    waiting.delete(id);
    if (waiting.size === 0) port.unref();
    if (source === undefined) return next(loan, context);
    lent.add(url);
    return { format: 'module', source, shortCircuit: true };
  }`;

function hookOnThread(): void {
  const { MessageChannel } = require('node:worker_threads') as typeof import('node:worker_threads');
  const { port1, port2 } = new MessageChannel();
  port1.on('message', ([id, url]: [number, string]) => port1.postMessage([id, facade(url)])).unref();
  const hooks = `data:text/javascript,${encodeURIComponent(THREAD_HOOKS)}`;
  Module.register(hooks, { data: { port: port2, loans }, transferList: [port2] });
}

type Context = { conditions?: Iterable<string> };
type Hook<Result> = (given: string, context: Context, next: (given: string, context: Context) => Result) => Result;

function hooksInThisThread(): { resolve: Hook<{ url: string }>; load: Hook<object> } {
  const lent = new Set<string>();
  const isImport = (context: Context): boolean => [...(context.conditions ?? [])].includes('import');
  return {
    resolve(specifier, context, next) {
      const found = next(specifier, context);
      return lent.has(found.url) && isImport(context) ? { ...found, url: found.url + LOAN + loans[0] } : found;
    },
    load(loan, context, next) {
      const url = loan.split(LOAN)[0]!;
      const source = isImport(context) ? facade(url) : undefined;
      if (source === undefined) return next(loan, context);
      lent.add(url);
      return { format: 'module', source, shortCircuit: true };
    },
  };
}

/** Says that code has loaded which Node runs and which may import a project file. */
export function expectImports(): void {
  if (isHooked || !lender) return;
  isHooked = true;
  Reflect.defineProperty(globalThis, Symbol.for(KEY), { value: lender });
  if (registerHooks) registerHooks(hooksInThisThread());
  else hookOnThread();
}
