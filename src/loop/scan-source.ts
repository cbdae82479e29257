import type { Uses } from '../load/compiled.js';
import { usesOf } from '../load/outline.js';
import { safely } from '../model/errors.js';

/** What a source file says about the other files that it may use. */
export interface Scan extends Pick<Uses, 'specifiers' | 'typeSpecifiers' | 'dataPaths' | 'strings'> {
  hasComputedData: boolean;
  /** Whether it may run code that it does not name: by a computed import, or in another process or thread. */
  runsUnnamed: boolean;
  /** Whether it seems to read files. */
  reads: boolean;
  /** Whether it may have testsfor read files for it, which is not traced. */
  readsUntraced: boolean;
}

const PROCESS_MODULE =
  /^(?:node:)?(?:child_process|worker_threads|cluster|execa|cross-spawn|tinyexec|nano-spawn|zx|shelljs|piscina|tinypool)$/;
const STARTS_OTHERS = new Set(['forkTest', 'tapTest', 'createRequire']);
const READS =
  /^(?:read(?:File|dir|Json|JSON)|createReadStream|open(?:dir|AsBlob)?|glob|exists|access|l?stat|cp|copyFile)(?:Sync)?$/;

export function scanSource(file: string): Scan {
  const uses = safely(() => usesOf(file));
  // A file that does not parse may use anything.
  if (!uses)
    return {
      specifiers: [],
      typeSpecifiers: [],
      dataPaths: [],
      strings: [],
      hasComputedData: false,
      runsUnnamed: true,
      reads: true,
      readsUntraced: false,
    };
  const { specifiers, typeSpecifiers, dataPaths, strings, names, hasComputedData = false } = uses;
  const runsUnnamed =
    uses.hasComputedImport ||
    [...specifiers, ...strings].some((text) => PROCESS_MODULE.test(text)) ||
    names.some((name) => STARTS_OTHERS.has(name));
  const readsUntraced = specifiers.includes('testsfor/meta');
  const reads = readsUntraced || names.some((name) => READS.test(name));
  return { specifiers, typeSpecifiers, dataPaths, strings, hasComputedData, runsUnnamed, reads, readsUntraced };
}
