import Module from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Namespace } from '../modules/namespace.js';

// When a package imports a project file, Node must be handed our instance. Node's hooks are slow to set up (before
// Node 22.15 they take a thread), so that is put off until some code has loaded that could make such an import.

/** What Node must know of a project file before it is evaluated. */
interface Loan {
  /** What it exports. */
  names: string[];
  /** The files of the ES packages that it needs, and that may themselves be waiting for it. */
  packages: string[];
}

/** How the hooks reach project files. */
export interface Lender {
  /** It is `undefined` for a file that is Node's to load. */
  loanOf(file: string): Loan | undefined;
  /** Evaluates a module, given the namespace of each of its `packages`, and passes its exports to `take`. */
  load(url: string, packages: Map<string, Namespace>, take: (read: (name: string) => unknown) => void): Promise<void>;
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
  let loan: Loan | undefined;
  try {
    loan = url.startsWith('file:') ? lender!.loanOf(fileURLToPath(url)) : undefined;
  } catch {
    // Loading it will give the same error, in the importer's context.
    loan = { names: [], packages: [] };
  }
  if (!loan) return undefined;
  lentAny = true;
  const { names, packages } = loan;
  const quote = JSON.stringify;
  const given = packages.map((file, index) => `[${quote(file)}, p${index}]`);
  const assignments = names.map((name, index) => `e${index} = read(${quote(name)});`);
  return [
    // Only a static import lets Node see a cycle. An `import()` of a package that waits for this file would never end.
    ...packages.map((file, index) => `import * as p${index} from ${quote(pathToFileURL(file).href)};`),
    ...names.map((name, index) => `var e${index}; export { e${index} as ${quote(name)} };`),
    `await globalThis[Symbol.for('${KEY}')].load(${quote(url)}, new Map([${given}]), (read) => { ${assignments.join(' ')} });`,
  ].join('\n');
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
