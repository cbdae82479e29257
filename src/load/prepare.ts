import { Promise } from '../model/originals.js';
import { isCompiled } from './files.js';
import { resolve } from './resolve/resolve.js';
import { units } from './unit.js';

// Enough to keep the threads busy, and few enough that their syntax trees do not pile up.
const AT_ONCE = 16;

async function importsOf(file: string): Promise<string[]> {
  try {
    const { imports } = (await units().compileAhead(file)).facts;
    return imports.flatMap(({ specifier }) => resolve(specifier, file, 'import') ?? []).filter(isCompiled);
  } catch {
    // The fault shows again when the file is imported, where it can be attributed to a test file.
    return [];
  }
}

const FILES_HELD = 250;

/** `prepareFiles` for files that will load one at a time. Their code waits in the cache, and not in memory. */
export async function prepareLateFiles(files: readonly string[]): Promise<void> {
  const cold = files.filter((file) => units().isCold(file));
  for (let start = 0; start < cold.length; start += FILES_HELD) {
    const some = cold.slice(start, start + FILES_HELD);
    await prepareFiles(some);
    for (const file of some) units().shrink(file);
  }
}

/** Compiles, on several cores, the files that are not in the cache and what they import. It only saves time. */
export async function prepareFiles(files: readonly string[]): Promise<void> {
  const queue = files.filter((file) => units().isCold(file));
  const seen = new Set(queue);
  let working = 0;
  const work = async (): Promise<void> => {
    const helpers: Promise<void>[] = [];
    working++;
    for (let file = queue.pop(); file !== undefined; file = queue.pop()) {
      const imports = importsOf(file);
      if (queue.length > 0 && working < AT_ONCE) helpers.push(work());
      for (const imported of await imports) {
        if (!seen.has(imported) && units().isCold(imported)) queue.push(imported);
        seen.add(imported);
      }
    }
    working--;
    await Promise.all(helpers);
  };
  await work();
}
