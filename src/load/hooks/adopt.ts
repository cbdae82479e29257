import { safely } from '../../model/errors.js';
import { isCompiled, isOurs, readText } from '../files.js';
import { usesOf } from '../outline.js';
import { realFile } from '../resolve/find-file.js';
import { adopted } from '../modules/foreign.js';
import { expectImports } from './import-hook.js';
import { filesRun } from '../inspect.js';

const PRELOAD = /(?:^|\s)(?:--import|--require|-r)\b/;
const MAY_IMPORT_LATER = /\bimport\s*[(/]/;

/** Whether a script may load something other than a builtin or testsfor. */
function loadsOthers(file: string): boolean {
  const uses = safely(() => usesOf(file));
  return !uses || uses.hasComputedImport || uses.specifiers.some((each) => !/^(?:node:|testsfor\b)/.test(each));
}

/** The scripts that Node has run, apart from CommonJS ones. Only the inspector knows, and it is slow to ask. */
function scriptsRun(): string[] {
  const main = realFile(require.main?.filename ?? process.argv[1] ?? '');
  const preloads = PRELOAD.test(`${process.execArgv.join(' ')} ${process.env['NODE_OPTIONS'] ?? ''}`);
  if (main !== undefined && !preloads && (isOurs(main) || !loadsOthers(main))) return [main];
  return filesRun();
}

/** Takes note of the project files that Node ran before testsfor started, such as a runner script and its imports. */
export function adoptLoadedFiles(): void {
  for (const file of [...Object.keys(require.cache), ...scriptsRun()]) {
    if (!isCompiled(file) || adopted.has(file) || !realFile(file)) continue;
    adopted.add(file);
    if (MAY_IMPORT_LATER.test(readText(file)) && loadsOthers(file)) expectImports();
  }
}
