import { isOurs, isProjectFile, readText, statOf } from '../files.js';
import { expectImports, hasComputedImport, hasLent, hooksAreCheap } from './import-hook.js';
import { filesRun } from '../inspect.js';
import { memorize, recall } from '../cache/remember.js';
import { wallClock } from '../cache/stamp.js';
import { isStoreOn } from '../cache/store.js';

// An ES package may import a project file, so Node is hooked before one loads. Where hooks take a thread, that doubles
// the time that packages need. So a run notes the packages that cannot do it, and later runs load those unhooked.

const KEY = 'packages that import no project file';
const STARTED = wallClock();

interface Verdicts {
  /** Every file of the packages that keep to themselves. */
  harmless: string[];
  /** The entry points of those that may not. */
  suspect: string[];
}

let known: Verdicts | undefined;
const unjudged = new Set<string>();

/** Call it before Node is given an ES module to load. */
export function expectEsModule(file: string): void {
  if (hooksAreCheap) return expectImports();
  known ??= recall<Verdicts>(KEY)?.value ?? { harmless: [], suspect: [] };
  if (known.harmless.includes(file)) return;
  expectImports();
  if (!known.suspect.includes(file)) unjudged.add(file);
}

/** Looks through the ES packages that have loaded, for later runs. One doubtful file counts against all the new ones. */
export function judgeEsPackages(): void {
  if (!known || unjudged.size === 0 || !isStoreOn()) return;
  const harmless = new Set(known.harmless);
  const isNew = (file: string): boolean => !harmless.has(file) && !require.cache[file] && statOf(file) !== undefined;
  const loaded = filesRun().filter((file) => !isProjectFile(file) && !isOurs(file) && isNew(file));
  if (hasLent() || loaded.some((file) => hasComputedImport(readText(file)))) known.suspect.push(...unjudged);
  else known.harmless = [...harmless, ...loaded];
  unjudged.clear();
  memorize(KEY, known, [...known.harmless, ...known.suspect], STARTED);
}
