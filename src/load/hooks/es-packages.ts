import { isOurs, isProjectFile, readText, statOf } from '../files.js';
import { claimPackageUrls, expectImports, hasComputedImport, hasServedFacade, hooksAreCheap } from './import-hook.js';
import { filesRun } from '../inspect.js';
import { memorize, recall } from '../cache/remember.js';
import { wallClock } from '../cache/stamp.js';
import { cacheStore } from '../cache/store.js';

// An ES package may import a project file, so Node is hooked before one loads. Where hooks need a thread, they double
// the time to load packages. So a run records the packages that import no project file, and later runs skip the hooks.

const KEY = 'packages that import no project file';
const STARTED = wallClock();

interface Classified {
  /** Every file of the packages that import no project file. */
  selfContained: string[];
  /** The entry points of the packages that might. */
  suspect: string[];
}

let known: Classified | undefined;
const unclassified = new Set<string>();

/** Call it before Node is given an ES module to load. */
export function expectEsModule(file: string): void {
  if (claimPackageUrls() || hooksAreCheap) return expectImports();
  known ??= recall<Classified>(KEY)?.value ?? { selfContained: [], suspect: [] };
  if (known.selfContained.includes(file)) return;
  expectImports();
  if (!known.suspect.includes(file)) unclassified.add(file);
}

/** Classifies the ES packages that have loaded, for later runs. One doubtful file makes all the new ones suspect. */
export function classifyEsPackages(): void {
  if (!known || unclassified.size === 0 || !cacheStore().isOn) return;
  const selfContained = new Set(known.selfContained);
  const isNew = (file: string): boolean =>
    !selfContained.has(file) && (unclassified.has(file) || !require.cache[file]) && statOf(file) !== undefined;
  const loaded = filesRun().filter((file) => !isProjectFile(file) && !isOurs(file) && isNew(file));
  if (hasServedFacade() || loaded.some((file) => hasComputedImport(readText(file))))
    known.suspect.push(...unclassified);
  else known.selfContained = [...selfContained, ...loaded];
  unclassified.clear();
  memorize(KEY, known, [...known.selfContained, ...known.suspect], STARTED);
}
