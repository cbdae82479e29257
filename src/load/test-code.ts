import { safely } from '../model/errors.js';
import { isProjectFile, readText } from './files.js';
import { memo } from './memo.js';
import { usesOf } from './outline.js';
import { relativeToRoot } from './root.js';

const TEST_FOLDER = /^(?:t|specs?|e2e)$/;
const TEST_WORD = /^(?:tests?|testing|testutils?)$/i;

/** `t/lib/checks.ts`, `src/__tests__/a.ts` and `src/testUtils.ts` are; `test/app/src/a.ts` is not. */
function isNamedAsTestCode(file: string): boolean {
  const all = relativeToRoot(file).split('/');
  const names = all.slice(all.lastIndexOf('src') + 1);
  const words = names.flatMap((name) => name.split(/[^A-Za-z\d]+|(?<=[a-z])(?=[A-Z])/));
  return (
    names.slice(0, -1).some((name) => TEST_FOLDER.test(name)) ||
    words.some((word) => TEST_WORD.test(word)) ||
    /[.-]spec\.\w+$/.test(file)
  );
}

function importsTestsfor(file: string): boolean {
  return readText(file).includes('testsfor') && usesOf(file).specifiers.some((name) => /^testsfor(?:\/|$)/.test(name));
}

/** Whether a file is a test or a test's helper, as opposed to the code under test. */
export const isTestCode = memo(
  (file) => isProjectFile(file) && (isNamedAsTestCode(file) || safely(() => importsTestsfor(file)) === true),
);
