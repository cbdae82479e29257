import { fileURLToPath } from 'node:url';
import { isCompiled, isOurs, readText, statOf } from './files.js';
import { adopted } from './foreign.js';
import { expectImports } from './import-hook.js';
import { scriptsIn, withInspector } from './inspect.js';

const PRELOAD = /(?:^|\s)(?:--import|--require|-r)\b/;

/** Takes note of the project files that Node ran before testsfor started, such as a runner script and its imports. */
export function adoptLoadedFiles(): void {
  const flags = `${process.execArgv.join(' ')} ${process.env['NODE_OPTIONS'] ?? ''}`;
  if (isOurs(require.main?.filename ?? '') && !PRELOAD.test(flags)) return;
  // Only the inspector can list the ES modules.
  const urls = [...(withInspector(scriptsIn)?.values() ?? [])].filter((url) => url.startsWith('file:'));
  for (const file of [...Object.keys(require.cache), ...urls.map((url) => fileURLToPath(url))]) {
    if (!isCompiled(file) || adopted.has(file) || !statOf(file)?.isFile()) continue;
    adopted.add(file);
    if (/\bimport\s*\((?!\s*['"](?:node:|testsfor))/.test(readText(file))) expectImports();
  }
}
