import Module from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Namespace } from '../modules/namespace.js';

// When a package imports a project file, Node gets a facade: a generated module that re-exports our instance. Node's
// hooks are slow to install (before Node 22.15 they need a thread), so they wait until such an import is possible.

/** What Node must know of a project file before it is evaluated. */
interface ModuleShape {
  /** What it exports. */
  names: string[];
  /** The files of the ES packages that it needs, and that may themselves be waiting for it. */
  packages: string[];
}

/** How the hooks reach project files. */
export interface ModuleBridge {
  /** `undefined` for a file that Node loads itself. */
  shapeOf(file: string): ModuleShape | undefined;
  /** Called when a package imports a file by a package's name, and the file is not in `node_modules`. */
  onLinked(file: string): void;
  /** Evaluates a module, given the namespace of each of its `packages`, and passes its exports to `take`. */
  load(url: string, packages: Map<string, Namespace>, take: (read: (name: string) => unknown) => void): Promise<void>;
}

const KEY = 'testsfor.bridge';

/** Process-wide, as Node's hooks are. They cannot be removed. */
const hooks: { bridge?: ModuleBridge; isInstalled?: true; hasServed?: true } = {};

const { registerHooks } = Module as { registerHooks?: (hooks: object) => void };
export const hooksAreCheap = registerHooks !== undefined;

export function hasServedFacade(): boolean {
  return hooks.hasServed === true;
}

export function hasComputedImport(source: string): boolean {
  return source.includes('import(') && /\bimport\(\s*(?:[^\s'")]|(['"]).*?\1\s*\+)/.test(source);
}

export function serveImports(bridge: ModuleBridge): void {
  hooks.bridge = bridge;
}

/** The source of the facade for a URL, if it is that of a project file. */
function facade(url: string): string | undefined {
  let shape: ModuleShape | undefined;
  try {
    shape = url.startsWith('file:') ? hooks.bridge!.shapeOf(fileURLToPath(url)) : undefined;
  } catch {
    // Loading it will give the same error, in the importer's context.
    shape = { names: [], packages: [] };
  }
  if (!shape) return undefined;
  hooks.hasServed = true;
  const { names, packages } = shape;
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

// Node never unloads a module, so a new instance needs a new URL. The first counter makes those for the facades of
// unloaded modules, and the second for packages of which test files need separate instances.
const generation = new Int32Array(new SharedArrayBuffer(8));
const SUFFIX = '#testsfor-';

/** Call it when modules that Node has facades for may have been replaced. */
export function invalidateFacades(): void {
  Atomics.add(generation, 0, 1);
}

/** The sets of packages that have ES modules. The first has the plain URLs, and so needs no hook. */
const packageSets = { current: '', withEsModules: [] as string[] };

/** Makes Node import ES packages under URLs that belong to this set of packages. */
export function importPackagesAs(name: string): void {
  const index = packageSets.withEsModules.indexOf((packageSets.current = name));
  Atomics.store(generation, 1, index === -1 ? packageSets.withEsModules.length : index);
}

/** Call it before an ES package loads. It says whether its URL must differ from that in another set. */
export function claimPackageUrls(): boolean {
  const { current, withEsModules } = packageSets;
  if (!withEsModules.includes(current)) withEsModules.push(current);
  return withEsModules[0] !== current;
}

// Its source is sent to Node's thread for hooks, so it can use nothing outside itself.
function versionedUrl(url: string, isFacade: boolean, numbers: Int32Array, suffix: string): string {
  if (isFacade) return url + suffix + Atomics.load(numbers, 0);
  const set = Atomics.load(numbers, 1);
  return set > 0 && /^file:.*\/node_modules\//.test(url) && !url.includes(suffix) ? `${url}${suffix}set-${set}` : url;
}

// The same holds for this one.
function isLinked(specifier: string, parent = '', url: string): boolean {
  const isName = !/^[./#]|^\w+:/.test(specifier);
  return isName && parent.includes('/node_modules/') && url.startsWith('file:') && !url.includes('/node_modules/');
}

// It runs on Node's thread for hooks, and asks this one about each file that may be ours.
const THREAD_HOOKS = `
  let port, generation, count = 0;
  const waiting = new Map(), served = new Set();
  export function initialize(data) {
    ({ port, generation } = data);
    port.on('message', ([id, source]) => waiting.get(id)(source)).unref();
  }
  export async function resolve(specifier, context, next) {
    const found = await next(specifier, context);
    if ((${isLinked})(specifier, context.parentURL, found.url)) port.postMessage([-1, found.url]);
    return { ...found, url: (${versionedUrl})(found.url, served.has(found.url), generation, '${SUFFIX}') };
  }
  export async function load(versioned, context, next) {
    const [url] = versioned.split('${SUFFIX}');
    if (!url.startsWith('file:') || /[/]node_modules[/].*[.]([cm]?js|json)$/.test(url)) return next(versioned, context);
    const id = count++;
    port.ref();
    const source = await new Promise((resolve) => { waiting.set(id, resolve); port.postMessage([id, url]); });
    waiting.delete(id);
    if (waiting.size === 0) port.unref();
    if (source === undefined) return next(versioned, context);
    served.add(url);
    return { format: 'module', source, shortCircuit: true };
  }`;

function hookOnThread(): void {
  const { MessageChannel } = require('node:worker_threads') as typeof import('node:worker_threads');
  const { port1, port2 } = new MessageChannel();
  const answer = ([id, url]: [number, string]): void =>
    id === -1 ? hooks.bridge!.onLinked(fileURLToPath(url)) : port1.postMessage([id, facade(url)]);
  port1.on('message', answer).unref();
  const url = `data:text/javascript,${encodeURIComponent(THREAD_HOOKS)}`;
  Module.register(url, { data: { port: port2, generation }, transferList: [port2] });
}

type HookContext = { conditions?: Iterable<string>; parentURL?: string };
type Hook<Result> = (
  given: string,
  context: HookContext,
  next: (given: string, context: HookContext) => Result,
) => Result;

function hooksInThisThread(): { resolve: Hook<{ url: string }>; load: Hook<object> } {
  const served = new Set<string>();
  const isImport = (context: HookContext): boolean => [...(context.conditions ?? [])].includes('import');
  return {
    resolve(specifier, context, next) {
      const found = next(specifier, context);
      if (!isImport(context)) return found;
      if (isLinked(specifier, context.parentURL, found.url)) hooks.bridge!.onLinked(fileURLToPath(found.url));
      return { ...found, url: versionedUrl(found.url, served.has(found.url), generation, SUFFIX) };
    },
    load(versioned, context, next) {
      const url = versioned.split(SUFFIX)[0]!;
      const source = isImport(context) ? facade(url) : undefined;
      if (source === undefined) return next(versioned, context);
      served.add(url);
      return { format: 'module', source, shortCircuit: true };
    },
  };
}

/** Installs the hooks. Call it when Node has loaded code that may import a project file. */
export function expectImports(): void {
  if (hooks.isInstalled || !hooks.bridge) return;
  hooks.isInstalled = true;
  Reflect.defineProperty(globalThis, Symbol.for(KEY), { value: hooks.bridge });
  if (registerHooks) registerHooks(hooksInThisThread());
  else hookOnThread();
}
