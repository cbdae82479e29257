import fs from 'node:fs';
import path from 'node:path';
import { glob } from '../load/files.js';
import { importGraph } from '../load/modules/graph.js';
import { relativeToRoot } from '../load/root.js';
import { isTestFile, NAMED_AS_TEST, PREFIX } from '../model/test-files.js';
import { misnamedFilesIn } from './discover.js';
import { scan, textOf } from './scan.js';

const MOVE = `Move it to a folder named ${PREFIX}, start its name with that, or add it with --files.`;
const SEARCH_DEPTH = 6;

/** A warning for each file that is written for testsfor, but named for another runner, and that nothing has loaded. */
export function strayFileWarnings(folders: readonly string[]): string[] {
  const written = [...new Set(folders.flatMap(misnamedFilesIn))].filter(
    (file) => /(?:from|require\()\s*['"]testsfor\b/.test(textOf(file)) && scan(textOf(file)).names.length > 0,
  );
  const loaded = written.length > 0 ? importGraph() : undefined;
  return written
    .filter((file) => !loaded!.has(file))
    .map((file) => `${relativeToRoot(file)} is not a test file, so its tests do not run. ${MOVE}`);
}

/** For a run that found no test file: what the project has elsewhere, or under other names. */
export function adviceOnNoFiles(root: string): string | undefined {
  // Outside a project, the root may be any folder, however large.
  if (!fs.existsSync(path.join(root, 'package.json'))) return undefined;
  const files = glob('**', { cwd: root, deep: SEARCH_DEPTH, suppressErrors: true }).sort();
  const ours = files.find((file) => isTestFile(file) && file.includes('/'));
  if (ours) return `There is ${ours}. To run it and its like, add --dir ${ours.split('/', 1)[0]}.`;
  const misnamed = files.find((file) => NAMED_AS_TEST.test(file));
  return (
    misnamed &&
    `A name such as ${misnamed} is not enough: move the file to t/${PREFIX}/, or add --files '**/*${misnamed.match(NAMED_AS_TEST)![0]}'.`
  );
}
