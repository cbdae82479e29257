import { is, TestClass, throwsOk } from 'testsfor';
import { windowsRealPath, withForwardSlashes } from '../../../../src/model/windows-paths.js';

const failing = (code) => () => {
  throw new Error(code);
};

/** The real path of a file, on a system whose native call rewrites `spelled` to `canonical`. */
function realPath(spelled, canonical, file) {
  const native = (given) =>
    given.toLowerCase().startsWith(spelled.toLowerCase()) ? canonical + given.slice(spelled.length) : given;
  return windowsRealPath(native, failing('unused'), `${spelled}\\node_modules\\testsfor\\dist`)(file);
}

export class TestsForWindowsPaths extends TestClass {
  test_every_spelling_becomes_the_one_that_node_uses() {
    is(realPath('c:\\app', 'C:\\app', 'C:\\APP\\a.ts'), 'c:\\app\\a.ts');
    is(realPath('c:\\app', 'C:\\App', 'C:\\App'), 'c:\\app');
    is(realPath('X:', 'C:\\work\\app', 'C:\\work\\app\\t\\a.ts'), 'X:\\t\\a.ts');
    is(realPath('X:', 'C:\\work\\app', 'C:\\work\\app'), 'X:\\');
    is(realPath('Z:\\app', '\\\\server\\share\\app', 'Z:\\app\\a.ts'), 'Z:\\app\\a.ts');
    is(realPath('C:\\RUNNER~1\\app', 'C:\\runneradmin\\app', 'C:\\runneradmin\\b.ts'), 'C:\\RUNNER~1\\b.ts');
  }

  test_other_folders_keep_their_native_path() {
    is(realPath('X:', 'C:\\work\\app', 'C:\\work\\apple\\a.ts'), 'C:\\work\\apple\\a.ts');
    is(realPath('C:\\app', 'C:\\app', 'D:\\a.ts'), 'D:\\a.ts');
  }

  test_a_glob_may_have_backslashes() {
    is(withForwardSlashes('C:\\t\\**\\a\\[1\\].ts', '\\'), 'C:/t/**/a\\[1\\].ts');
    is(withForwardSlashes('a\\*', '/'), 'a\\*');
  }

  test_a_volume_without_the_native_call() {
    const portable = (file) => (file.endsWith('missing') ? failing('ENOENT')() : file);
    const real = windowsRealPath(failing('EISDIR'), portable, 'R:\\app\\dist');
    is(real('R:\\app\\a.ts'), 'R:\\app\\a.ts');
    throwsOk(() => real('R:\\missing'), /ENOENT/);
  }
}
