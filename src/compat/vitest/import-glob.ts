import path from 'node:path';
import { folderOf, glob } from '../../load/files.js';
import type { ModuleRunner } from './module-runner.js';
import type { Resolver } from './resolver.js';

interface GlobOptions {
  eager?: boolean;
  /** The one export to take from each module. */
  import?: string;
  query?: string | Record<string, string>;
  base?: string;
  exhaustive?: boolean;
}

const slashed = (file: string): string => file.replaceAll(path.sep, '/');

/** Vite's `import.meta.glob` for one file. It is async, because its call is hoisted and awaited. */
export function importGlobIn(importer: string, root: string, resolver: Resolver, modules: ModuleRunner): Function {
  return async (given: string | string[], options: GlobOptions = {}): Promise<object> => {
    const { eager, import: name, query = '', base, exhaustive = false } = options;
    const folder = base?.startsWith('/') ? path.join(root, base) : path.join(folderOf(importer), base ?? '');
    const fromFolder = (pattern: string): string => {
      if (pattern.startsWith('!')) return `!${fromFolder(pattern.slice(1))}`;
      if (pattern.startsWith('.') || pattern.startsWith('**')) return pattern;
      return slashed(
        path.relative(folder, pattern.startsWith('/') ? path.join(root, pattern) : resolver.unaliased(pattern)),
      );
    };
    const patterns = [given].flat();
    const isRelative = base !== undefined || patterns.every((pattern) => /^!|^\./.test(pattern));
    const keyOf = (file: string): string =>
      isRelative
        ? slashed(path.relative(folder, file)).replace(/^(?!\.\.\/)/, './')
        : `/${slashed(path.relative(root, file))}`;
    const suffix = (typeof query === 'string' ? query : String(new URLSearchParams(query))).replace(/^\??(?=.)/, '?');
    const found = glob(patterns.map(fromFolder), { cwd: folder, absolute: true, dot: exhaustive }).map((file) =>
      path.resolve(file),
    );
    const entries: Record<string, unknown> = {};
    for (const file of found.filter((each) => each !== importer).sort()) {
      const load = async (): Promise<unknown> => {
        const exports = await modules.import(modules.request(file + suffix, importer));
        return name === undefined || name === '*' ? exports : exports[name];
      };
      entries[keyOf(file)] = eager ? await load() : load;
    }
    return entries;
  };
}
