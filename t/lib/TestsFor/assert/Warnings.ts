import { setTimeout as sleep } from 'node:timers/promises';
import {
  hadNoWarnings,
  is,
  isDeeply,
  shouldntWarn,
  TestClass,
  throwsOk,
  warningIs,
  warningLike,
  warnings,
  warningsAre,
  warningsExist,
  warningsLike,
} from 'testsfor';
import { fails, passes } from '../../support/verdicts.js';

const warn =
  (...texts) =>
  () =>
    texts.forEach((text) => console.warn(text));

export class TestsForWarnings extends TestClass {
  test_matches_by_category_and_code() {
    const old = () => process.emitWarning('old', 'DeprecationWarning', 'DEP1');
    const error = Object.assign(new Error('hot'), { name: 'HeatWarning', code: 'H1' });
    warningLike(old, { name: 'DeprecationWarning', code: /^DEP/, message: 'old' });
    warningLike(() => process.emitWarning('new', { type: 'ExperimentalWarning', code: 'X' }), {
      name: /^Exp/,
      code: 'X',
    });
    warningsLike(
      () => [error, 'plain'].map((each) => process.emitWarning(each)),
      [{ code: 'H1' }, { name: 'Warning' }],
    );
    fails(() => warningLike(old, { name: 'ExperimentalWarning' }), /got \{.*name: 'DeprecationWarning'/);
    fails(() => warningLike(warn('old'), { name: /./ }), /got \{ message: 'old' \}/);
    fails(() => warningLike(old, { type: 'DeprecationWarning' }), /\{ name, code, message \}/);
    fails(() => warningLike(old, {}), /\{ name, code, message \}/);
  }

  test_collects_both_kinds() {
    const caught = warnings(() => {
      console.warn('%d left', 2);
      process.emitWarning('old', 'DeprecationWarning');
      process.emitWarning(new Error('older'));
    });
    isDeeply(caught, ['2 left', 'old', 'older']);
  }

  test_one_warning() {
    passes(() => [warningIs(warn('a'), 'a'), warningIs(warn(), undefined), warningLike(warn('old api'), /old/)]);
    fails(() => warningIs(warn('ab'), 'a'), "expected 'a', got 'ab'");
    fails(() => warningLike(warn(), /a/), 'expected 1 warning (/a/), got no warnings');
    fails(() => warningLike(warn('a', 'a'), /a/), /got 2 warnings/);
    fails(() => warningLike(warn('a')), /needs text or a pattern/);
    fails(() => warningLike(undefined, /a/), /needs a function/);
  }

  test_several_warnings() {
    passes(() => [warningsAre(warn('a', 'b'), ['a', 'b']), warningsLike(warn('a', 'b'), [/a/, /b/])]);
    passes(() => warningsExist(warn('a', 'x', 'b'), [/a/, /b/]));
    fails(() => warningsAre(warn('a', 'b'), ['a', 'c']), "warning 2: expected 'c', got 'b'");
    fails(() => warningsLike(warn('a', 'x'), [/a/]), /got 2 warnings/);
    fails(() => warningsExist(warn('b', 'a'), [/a/, /b/]), /the warning \/b\/ after \/a\//);
  }

  test_no_warnings() {
    passes(() => [shouldntWarn(warn()), warningIs(warn('caught'), 'caught'), hadNoWarnings()]);
    fails(() => shouldntWarn(warn('a')), "expected no warnings, got 1 warning ('a')");
    fails(() => [warn('stray')(), hadNoWarnings()], "expected no warnings, got 1 warning ('stray')");
  }

  async test_overlapping_bodies_keep_their_own_warnings() {
    const later = (ms, text) => warnings(() => sleep(ms).then(warn(text)));
    isDeeply(await Promise.all([later(5, 'slow'), later(1, 'quick')]), [['slow'], ['quick']]);
  }

  test_an_error_is_not_lost_and_the_console_comes_back() {
    const before = console.warn;
    fails(() => shouldntWarn(() => JSON.parse('{')), /^the code threw: SyntaxError/);
    throwsOk(() => warnings(() => JSON.parse('{')), SyntaxError);
    is(console.warn, before);
  }
}
