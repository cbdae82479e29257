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
  const quote = JSON.stringify;
  const lines = names?.map(
    (name, index) => `const e${index} = m[${quote(name)}]; export { e${index} as ${quote(name)} };`,
  );
  return lines && `const m = await globalThis[Symbol.for('${KEY}')].load(${quote(url)});\n${lines.join('\n')}`;
}

// It runs on Node's thread for hooks, and asks this one about each file outside node_modules and each TypeScript file.
const THREAD_HOOKS = `
  let port, count = 0;
  const waiting = new Map();
  export function initialize(data) {
    port = data.port;
    port.on('message', ([id, source]) => waiting.get(id)(source)).unref();
  }
  export async function load(url, context, next) {
    if (!url.startsWith('file:') || /[/]node_modules[/].*[.]([cm]?js|json)$/.test(url)) return next(url, context);
    const id = count++;
    port.ref();
    const source = await new Promise((resolve) => { waiting.set(id, resolve); port.postMessage([id, url]); });
    waiting.delete(id);
    if (waiting.size === 0) port.unref();
    return source === undefined ? next(url, context) : { format: 'module', source, shortCircuit: true };
  }`;

function hookInThread(): void {
  const { MessageChannel } = require('node:worker_threads') as typeof import('node:worker_threads');
  const { port1, port2 } = new MessageChannel();
  port1.on('message', ([id, url]: [number, string]) => port1.postMessage([id, facade(url)])).unref();
  const hooks = `data:text/javascript,${encodeURIComponent(THREAD_HOOKS)}`;
  Module.register(hooks, { data: { port: port2 }, transferList: [port2] });
}

type Load = (url: string, context: { conditions?: Iterable<string> }) => unknown;

/** Says that code has loaded which Node runs and which may import a project file. */
export function expectImports(): void {
  if (isHooked || !lender) return;
  isHooked = true;
  Reflect.defineProperty(globalThis, Symbol.for(KEY), { value: lender });
  const { registerHooks } = Module as { registerHooks?: (hooks: object) => void };
  if (!registerHooks) return hookInThread();
  registerHooks({
    load(...[url, context, next]: [...Parameters<Load>, Load]) {
      const source = [...(context.conditions ?? [])].includes('import') ? facade(url) : undefined;
      return source === undefined ? next(url, context) : { format: 'module', source, shortCircuit: true };
    },
  });
}
