import { isCompiled, isOurs, readText } from '../files.js';
import { realFile } from '../resolve/find-file.js';
import { adopted } from '../modules/foreign.js';
import { expectImports } from './import-hook.js';
import { filesRun } from '../inspect.js';

const PRELOAD = /(?:^|\s)(?:--import|--require|-r)\b/;
const OTHER_MODULE = String.raw`(?!\s*['"](?:node:|testsfor\b))`;
const IMPORTS_LATER = new RegExp(String.raw`\bimport\s*\(${OTHER_MODULE}`);
const LOADS_OTHERS = new RegExp(
  String.raw`\b(?:(?:from|import)${OTHER_MODULE}\s*['"]|(?:import|require)\s*\(${OTHER_MODULE})`,
);

/** The scripts that Node has run, apart from CommonJS ones. Only the inspector knows, and it is slow to ask. */
function scriptsRun(): string[] {
  const main = realFile(require.main?.filename ?? process.argv[1] ?? '');
  const preloads = PRELOAD.test(`${process.execArgv.join(' ')} ${process.env['NODE_OPTIONS'] ?? ''}`);
  if (main !== undefined && !preloads && (isOurs(main) || !LOADS_OTHERS.test(readText(main)))) return [main];
  return filesRun();
}

/** Takes note of the project files that Node ran before testsfor started, such as a runner script and its imports. */
export function adoptLoadedFiles(): void {
  for (const file of [...Object.keys(require.cache), ...scriptsRun()]) {
    if (!isCompiled(file) || adopted.has(file) || !realFile(file)) continue;
    adopted.add(file);
    if (IMPORTS_LATER.test(readText(file))) expectImports();
  }
}
