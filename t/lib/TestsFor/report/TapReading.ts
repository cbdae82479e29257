import { TestClass, is, isDeeply, like, ok } from 'testsfor';
import { isFailing } from '../../../../src/model/result.js';
import { TapLevel } from '../../../../src/report/tap/write.js';
import { readTap } from '../../../../src/report/tap/read.js';
import { AWKWARD, failing, passing, printed, thrown } from '../../support/events.js';
import { runOrSkip } from '../../support/programs.js';
import { Project } from '../../support/project.js';

function isGreen(text) {
  const { entries, problems, bailOut } = readTap(text);
  return !entries.some(isFailing) && problems.length === 0 && bailOut === undefined;
}

function written(entries, options?) {
  let text = '';
  const level = new TapLevel((more) => (text += more), options);
  level.entries(entries);
  level.plan();
  return text;
}

export class TestsForTapReading extends TestClass {
  test_good_streams_pass() {
    for (const text of [
      '1..1\nok',
      '\ufeffTAP version 14\r\nok 1\r\n1..1\r\n',
      'building\r50%\rok 1 - a\u2028b\n1..1\n',
      '\x1b[32mok\x1b[0m 1\n1..1\n',
      'not ok 1 # TODO later\n1..1\n',
      '# Subtest: a\n    not ok 1\n    1..1\nnot ok 1 - a # TODO later\n1..1\n',
      'ok 1 - buffered {\n    ok 1\n    1..1\n}\n1..1\n',
    ]) {
      ok(isGreen(text), JSON.stringify(text));
    }
  }

  test_broken_streams_never_pass() {
    for (const text of [
      '',
      'hello\n',
      'ok 1\n',
      '1..2\nok 1\n',
      '1..1\nok 1\nok 2\n',
      '1..2\nok 1\nok 1\n',
      '1..0\nnot ok 1\n',
      'ok 1\n1..1\nnot ok 2\n',
      'ok 1\n1..1\nBail out!\n',
      '1..1\nok 1\nBail out!\n',
      '1..1\nok 1\n1..1\n',
      '1..1\nnot ok 1 # SKIP\n',
      '1..1\n# Subtest: a\n    not ok 1\n    1..1\nok 1 - a\n',
      '1..1\n# Subtest: a\n    1..2\n    ok 1\nok 1 - a\n',
      '1..1\nok 1\n# Subtest: a\n    ok 1\n    1..1\n',
      '1..1\nnot ok 1\n#@ {"entry":{"kind":"assertion","passed":true}}\n',
    ]) {
      ok(!isGreen(text), JSON.stringify(text));
    }
  }

  test_it_says_what_is_wrong() {
    isDeeply(readTap('ok 1\nok 2\n').problems, ['printed no plan after 2 results']);
    isDeeply(readTap('1..3\nnot ok 1\n').problems, ['planned 3 results but printed 1']);
    is(readTap('# Subtest: a\n    ok 1\n    Bail out! no disk\n').bailOut, 'no disk');
    is(readTap('1..0 # SKIP no database\n').skip, 'no database');
    is(readTap('').skip, undefined);
  }

  test_exact_tap_comes_back_as_it_was() {
    const diff = [{ side: 'got', text: 'a', span: [0, 1] }];
    const inner = [failing('deep', { diff }), printed('said', 'diag')];
    const entries = [
      passing(),
      { kind: 'subtest', passed: false, name: 'inner', entries: inner },
      ...AWKWARD.flatMap((text) => [printed(text), failing(text, { message: text })]),
      { kind: 'error', failure: { message: 'Error: the end' } },
    ];
    isDeeply(readTap(written(entries, { exact: true })).entries, entries);
  }

  test_ordinary_tap_keeps_place_values_and_detail() {
    const text = written([failing('sum', { got: '1', expected: '2', notes: ['a hint'] }), thrown('Error: a\nb')]);
    const [first, second] = readTap(text).entries;
    isDeeply(JSON.parse(JSON.stringify(first)), failing('sum', { got: '1', expected: '2', notes: ['a hint'] }));
    isDeeply([second.failure.message, second.failure.notes], ['Error: a', ['b']]);
  }

  test_a_place_may_be_a_map() {
    const placeIn = (yaml) => readTap(`1..1\nnot ok 1\n  ---\n  at: ${yaml}\n  ...\n`).entries[0].failure.place;
    isDeeply(placeIn('{ file: dns.c, line: 142 }'), { file: 'dns.c', line: 142 });
    isDeeply(placeIn('{ fileName: a.js, lineNumber: "3", columnNumber: 5 }'), { file: 'a.js', line: 3, column: 5 });
    isDeeply(placeIn('{ file: a.c, line: -1, column: 2 }'), { file: 'a.c' });
    is(placeIn('{ line: 3 }'), undefined);
  }

  test_perl() {
    const script =
      'subtest inner => sub { is 1, 2, "sum"; done_testing }; note "aside"; SKIP: { skip "why", 1 } done_testing';
    const { entries, problems } = readTap(runOrSkip(this, 'perl', ['-MTest::More', '-e', script]).stdout);
    isDeeply(problems, []);
    isDeeply([entries[0].name, entries[0].passed, entries[0].entries[0].name], ['inner', false, 'sum']);
    isDeeply(entries.slice(1), [printed('aside', 'note'), { kind: 'assertion', passed: true, skip: 'why' }]);
  }

  async test_node_test() {
    const script = `require('node:test')('sum', () => require('node:assert').strictEqual(41, 42));`;
    using project = new Project({ 'a.cjs': script });
    const [{ failure }] = readTap((await project.node(['--test-reporter=tap', 'a.cjs'])).stdout).entries;
    isDeeply([failure.got, failure.expected, failure.place.line], ['41', '42', 1]);
    like(failure.message, /strictly equal/);
  }
}
