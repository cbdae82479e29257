import { substitute } from '../../load/modules/fresh.js';
import { filesOf, namesOf } from '../../load/modules/substitutes.js';
import { notFound } from '../../load/resolve/not-found.js';
import { callerFile } from '../../load/stack.js';

interface Tracker {
  reset(): void;
  restoreAll(): void;
  module?: unknown;
}

interface ModuleMockOptions {
  defaultExport?: unknown;
  namedExports?: object;
  exports?: { default?: unknown };
}

function exportsFrom({ exports, defaultExport = exports?.default, namedExports = exports }: ModuleMockOptions): object {
  return defaultExport === undefined ? { ...namedExports } : { ...namedExports, default: defaultExport };
}

/** One of Node's own trackers of mocks. Only its module mocks are ours, since Node's would not reach our loader. */
export function newTracker(): Tracker {
  const { mock } = process.getBuiltinModule('node:test') as unknown as { mock: Tracker };
  const tracker = new (mock.constructor as new () => Tracker)();
  const restoreOthers = tracker.restoreAll.bind(tracker);
  const removals: (() => void)[] = [];
  function module(given: string | URL, options: ModuleMockOptions = {}): { restore(): void } {
    const [specifier, importer] = [String(given), callerFile(module)];
    if (filesOf(specifier, importer).length === 0) throw notFound(specifier, { file: importer }, 'import');
    const restore = substitute(namesOf(specifier, importer), exportsFrom(options));
    removals.push(restore);
    return { restore };
  }
  function restoreAll(): void {
    restoreOthers();
    for (const remove of removals.splice(0).reverse()) remove();
  }
  return Object.assign(tracker, { module, restoreAll });
}

/** The `mock` that `node:test` exports. It is reset after each file. */
export const sharedTracker = newTracker();
