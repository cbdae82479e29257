import path from 'node:path';
import { existsSync, isFolder, isWithin } from '../load/files.js';
import { CONFIG_FILES, findRoot } from '../load/root.js';
import { DEFAULT_FOLDERS } from '../model/test-files.js';
import type { RunnerScript } from '../options/settings.js';
import { realPath } from '../plan/discover.js';

const STARTED_IN = process.cwd();

/**
 * The running script, if it has a project of its own and was started from outside that project. A shared tool has
 * none: it is installed as a package, changes folder itself, or has no tests in its project.
 */
export function scriptFromElsewhere(dir: unknown): RunnerScript | undefined {
  const given = process.argv[1];
  if (!given || !path.isAbsolute(given) || given.split(path.sep).includes('node_modules')) return undefined;
  if (process.cwd() !== STARTED_IN) return undefined;
  const file = realPath(given);
  const root = findRoot(path.dirname(file));
  const current = realPath(findRoot(STARTED_IN));
  if (root === current) return undefined;

  const named = [dir].flat().filter((name): name is string => typeof name === 'string');
  const folders = [...DEFAULT_FOLDERS, ...named].map((name) => path.resolve(root, name));
  const testFolders = folders.filter((folder) => isFolder(folder) && isWithin(folder, root));
  // A monorepo's script that is outside its test folders serves each of its packages.
  if (isWithin(current, root) && !testFolders.some((folder) => isWithin(file, folder))) return undefined;
  const hasTests = testFolders.length > 0 || CONFIG_FILES.some((name) => existsSync(path.join(root, name)));
  return hasTests ? { file, root } : undefined;
}
