import { TestClass, is, isDeeply } from 'testsfor';
import { quotableTarget, shellCommand } from '../../../../src/report/shell.js';
import { runOrSkip } from '../../support/programs.js';

export class TestsForShellCommand extends TestClass {
  test_bash_gets_each_word_back() {
    const words = [
      'A.b',
      'A[x y].b',
      "it's",
      '$(echo no) `echo no` $HOME',
      '*',
      '~',
      '',
      "a\nb'\\\x1b",
      '!a;b&c',
      'é#',
    ];
    const command = shellCommand(['printf', '%s\\0', ...words], 'linux');
    isDeeply(runOrSkip(this, 'bash', ['-c', command]).stdout.split('\0'), [...words, '']);
    is(command.split('\n').length, 1);
  }

  test_plain_words_stay_plain() {
    is(
      shellCommand(['npx', 'testsfor', '--seed', '7', '--', 'A.test_b'], 'linux'),
      'npx testsfor --seed 7 -- A.test_b',
    );
  }

  test_a_name_is_quoted_alike_for_cmd_and_powershell() {
    const command = (name) => shellCommand([quotableTarget(name, 'win32')], 'win32');
    is(command('cart.adds 20% to "$5" & ^`more`!'), '"cart.adds 20* to **5* * **more**"');
    is(command('A[a|b].c\\'), '"A[a*b].c*"');
    is(command("it's"), `"it's"`);
    is(shellCommand(['7', '007', '1.0', '1kb'], 'win32'), '7 "007" "1.0" "1kb"');
    is(quotableTarget('$5', 'linux'), '$5');
  }

  test_windows() {
    is(shellCommand(['t\\suite.mjs', 'A[x y].b', "$it's"], 'win32'), `t\\suite.mjs "A[x y].b" '$it''s'`);
  }
}
