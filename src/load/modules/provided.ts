import { activeProject } from '../root.js';
import { Foreign } from './foreign.js';
import { asNamespace } from './namespace.js';

let providers: Record<string, () => object> = {};
const provided = new Map<string, Foreign>();

/** Names the modules that every project file gets from this process, whatever is installed: testsfor's own. */
export function provideModules(modules: Record<string, () => object>): void {
  providers = modules;
}

export function providedSpecifiers(): string[] {
  return Object.keys(providers);
}

export function providedExports(specifier: string): object | undefined {
  if (Object.hasOwn(providers, specifier)) return providers[specifier]!();
  const plugin = activeProject().plugins.find(({ modules }) => modules && Object.hasOwn(modules, specifier));
  return plugin?.modules![specifier]!();
}

export function providedModule(specifier: string): Foreign | undefined {
  if (!provided.has(specifier)) {
    const exports = providedExports(specifier);
    if (!exports) return undefined;
    // A plug-in may give each file other exports.
    if (!Object.hasOwn(providers, specifier)) return Foreign.of(specifier, exports, asNamespace({ ...exports }));
    // Plain values, since these are read for every assertion.
    provided.set(specifier, Foreign.of(specifier, exports, asNamespace({ ...exports })));
  }
  return provided.get(specifier);
}
