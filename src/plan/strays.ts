import fs from 'node:fs';
import path from 'node:path';
import { glob } from '../load/files.js';
import { isTestFile, NAMED_AS_TEST, PREFIX } from '../model/test-files.js';

const SEARCH_DEPTH = 6;

/** For a run that found no test file: what the project has elsewhere, or under other names. */
export function adviceOnNoFiles(root: string, oldRunner: string | undefined): string | undefined {
  // Outside a project, the root may be any folder, however large.
  if (!fs.existsSync(path.join(root, 'package.json'))) return undefined;
  const files = glob('**', { cwd: root, deep: SEARCH_DEPTH, suppressErrors: true }).sort();
  const ours = files.find((file) => isTestFile(file) && file.includes('/'));
  if (ours) return `There is ${ours}. To run it and similar files, add --dir ${ours.split('/', 1)[0]}.`;
  if (oldRunner) return `To run the project's ${oldRunner} tests as they are, add --compat ${oldRunner}.`;
  const misnamed = files.find((file) => NAMED_AS_TEST.test(file));
  return (
    misnamed &&
    `A name such as ${misnamed} is not enough: move the file to t/${PREFIX}/, or add --files '**/*${misnamed.match(NAMED_AS_TEST)![0]}'.`
  );
}
