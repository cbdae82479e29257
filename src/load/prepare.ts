import { Promise } from '../model/originals.js';
import { HELPER_PREFIX } from './compiled.js';
import { isCompiled } from './files.js';
import { resolve } from './resolve.js';
import { compileAhead, isCold } from './unit.js';

// For a few files, the threads would take longer to start than they save.
const FEWEST = 8;
const AT_ONCE = 16;

/** Compiles, on several cores, the files that are not in the cache and what they import. It only saves time. */
export async function prepareFiles(files: readonly string[]): Promise<void> {
  const wanted = new Set(files.filter(isCold));
  if (wanted.size < FEWEST) return;
  const queue = [...wanted].reverse();
  const prepare = async (file: string): Promise<void> => {
    for (const { specifier } of (await compileAhead(file)).facts.imports) {
      const imported = specifier.startsWith(HELPER_PREFIX) ? undefined : resolve(specifier, file, 'import');
      if (imported === undefined || wanted.has(imported) || !isCompiled(imported) || !isCold(imported)) continue;
      wanted.add(imported);
      queue.push(imported);
    }
  };
  const work = async (): Promise<void> => {
    // A fault shows again when the file is imported, where it can be charged to a test file.
    for (let file = queue.pop(); file !== undefined; file = queue.pop()) await prepare(file).catch(() => {});
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
}
