import { cmpOk, fail, is, isDeeply, isnt, like, TestClass } from 'testsfor';
import { bag, cmpDeeply, ignore, re, superhashof } from 'testsfor/deep';
import { diffText, fails, failureOf } from '../../support/verdicts.js';

const range = (count, make = (n) => n) => Array.from({ length: count }, (_, n) => make(n));
const diffOf = (got, expected) => diffText(failureOf(() => cmpDeeply(got, expected)));

export class TestsForDiffs extends TestClass {
  test_names_the_path_of_the_first_difference() {
    const pathOf = (wrap) => failureOf(() => isDeeply(wrap(1), wrap(2))).path;
    is(
      pathOf((n) => ({ user: { roles: [0, n] } })),
      'user.roles[1]',
    );
    is(
      pathOf((n) => ({ 'odd key': new Map([['k', n]]) })),
      "['odd key'].get('k')",
    );
  }

  test_missing_and_extra_keys() {
    fails(() => isDeeply({}, { a: undefined }), 'a: missing, expected undefined');
    fails(() => isDeeply({ a: 1 }, {}), 'a: not expected, got 1');
    isDeeply(diffOf({ b: 1, c: 2 }, { a: 0, b: 1 }), ['  {', '    b: 1', '+   c: 2', '-   a: 0', '  }']);
  }

  test_an_insertion_is_one_line_and_the_rest_is_folded() {
    const failure = failureOf(() => isDeeply(range(20).toSpliced(10, 0, 'new'), range(20)));
    is(failure.message, "[10]: 1 extra item, 'new' (expected 20 items, got 21)");
    isDeeply(diffText(failure).slice(1, -1), [
      '    … 8 equal items',
      '    8',
      '    9',
      "+   'new'",
      '    10',
      '    11',
      '    … 8 equal items',
    ]);
  }

  test_what_a_matcher_accepts_is_not_shown_as_a_difference() {
    const changed = (got, expected) => diffOf(got, expected).filter((line) => /^[-+]/.test(line));
    isDeeply(changed({ id: 7, n: 1, more: 0 }, superhashof({ id: ignore(), n: 2 })), ['-   n: 2', '+   n: 1']);
    isDeeply(changed(['b', 'z', 'a'], bag('a', 'y', re(/b/))), ["-   'y'", "+   'z'"]);
  }

  test_text_is_compared_by_line_and_the_change_is_marked() {
    const text = (word) => range(30, (n) => (n === 20 ? `a ${word} day` : `line ${n}`)).join('\n');
    const failure = failureOf(() => is(text('wet'), text('dry')));
    is(failure.message, 'the text differs at line 21, column 3');
    isDeeply(
      failure.diff.filter((line) => line.span).map(({ text, span }) => text.slice(...span)),
      ['dry', 'wet'],
    );
    is(failure.diff[0].text, '… 18 equal lines');
  }

  test_invisible_differences_are_shown() {
    isDeeply(diffOf('a \nb\tc\nd\r\ne', 'a\nb c\nd\ne').slice(0, 6), [
      '- a',
      '- b·c',
      '- d',
      '+ a·',
      '+ b\\tc',
      '+ d\\r',
    ]);
    fails(() => is('a\u00a0b', 'a b'), "expected 'a b', got 'a\\u00A0b'");
    like(failureOf(() => is('\u0430', 'a')).notes[0], /U\+0430, where U\+0061/);
    like(failureOf(() => is('e\u0301', '\u00e9')).notes[0], /normalization/);
    like(failureOf(() => is('a\nb\n', 'a\nb')).notes[0], /ends with a newline/);
  }

  test_huge_values_give_a_short_failure_that_says_so() {
    const makers = [
      (k) => range(200_000, (n) => n * k),
      (k) => `${k}\n`.repeat(200_000),
      (k) => `${'x'.repeat(1e6)}${k}${'x'.repeat(1e6)}`,
      (k) => Object.fromEntries(range(20_000, (n) => [`k${n}`, n * k])),
      (k) => (k === 2 ? Buffer.alloc(5e7) : 'none'),
    ];
    for (const make of makers) {
      const failure = failureOf(() => isDeeply(make(2), make(3)));
      cmpOk(JSON.stringify(failure).length, '<', 12_000);
      like(failure.notes.at(-1), /--verbose/);
    }
  }

  test_printing_never_throws_and_calls_no_getter() {
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    const loop = {
      get trap() {
        return fail('called');
      },
    };
    loop.self = loop;
    const wide = range(50).reduce((inner) => range(50, () => inner), 0);
    fails(() => isnt(loop, loop), 'expected anything but { trap: <getter>, self: <circular> }');
    fails(() => is(proxy, 1), /<Revoked Proxy>/);
    fails(() => is([proxy], 1), /\[ <Revoked Proxy> \]/);
    fails(() => is(Object.create(null), 1), 'expected 1, got [null prototype] {}');
    fails(
      () =>
        is(
          {
            get a() {
              return null.x;
            },
          },
          1,
        ),
      'expected 1, got { a: <throws> }',
    );
    cmpOk(failureOf(() => is(wide, 1)).got.length, '<', 5000);
  }
}
