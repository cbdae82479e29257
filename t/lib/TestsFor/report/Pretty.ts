import { TestClass, containsString, eqOrDiff, is, isDeeply, lacksString, like, ok, unlike } from 'testsfor';
import { dot } from '../../../../src/report/reporters/dot.js';
import { pretty } from '../../../../src/report/reporters/pretty.js';
import {
  aSuite,
  aTest,
  awkwardRun,
  eventsOf,
  failing,
  mixedRun,
  passing,
  printed,
  reportOf,
  thrown,
} from '../../support/events.js';

const oneTest = (entries, more) => eventsOf([aSuite('TestsForA', [aTest('test_a', entries, more)])]);

abstract class ReportForPeople extends TestClass {
  abstract reporter;

  report(events, context?) {
    return reportOf(this.reporter, events, context);
  }

  test_the_totals_are_the_last_line() {
    like(this.report(mixedRun(), { statistics: true, showTiming: true }), /\n4 passed, 5 failed, 3 skipped\n$/);
  }

  test_a_failure_is_understood_without_the_file() {
    const failure = {
      source: { start: 3, lines: ['test_a() {', '  isDeeply(got, expected);', '}'] },
      path: 'roles[1]',
      diff: [
        { side: 'gap', text: '… 2 equal lines' },
        { side: 'expected', text: `'ops'` },
        { side: 'got', text: `'dev'` },
      ],
      notes: ['A note.'],
    };
    const cause = { message: 'Error: inner', stack: [{ name: 'save', file: 'src/store.ts', line: 8, column: 2 }] };
    const entries = [
      failing('roles', failure),
      printed('clue\n'),
      thrown('Error: outer', 'test_teardown', { causes: [cause] }),
    ];
    const report = this.report(oneTest(entries, { origin: 'Contract', writtenAt: { file: 't/contract.ts', line: 2 } }));
    eqOrDiff(
      report.slice(report.indexOf('FAIL')),
      `FAIL TestsForA.test_a
  written in Contract at t/contract.ts:2

  ✗ roles
    The values differ
    at t/TestsFor/A.ts:4:3
      3 | test_a() {
    > 4 |   isDeeply(got, expected);
      5 | }

    path:     roles[1]

    - expected  + got
      … 2 equal lines
    - 'ops'
    + 'dev'

    A note.

  ✗ in test_teardown: Error: outer
    caused by Error: inner
      at save (src/store.ts:8:2)

  stdout | clue

To run again:
  testsfor -- TestsForA.test_a

Took 250 ms
0 passed, 1 failed, 0 skipped
`,
    );
  }

  test_a_caret_marks_a_call_inside_a_line() {
    const failure = { place: { file: 'a.ts', line: 1, column: 9 }, source: { start: 1, lines: ['\tif (a) fail();'] } };
    containsString(this.report(oneTest([failing('a', failure)])), '> 1 |   if (a) fail();\n        |          ^\n');
  }

  test_values_are_not_said_twice() {
    const reportFor = (got) =>
      this.report(oneTest([failing('a', { message: `expected 1, got ${got}`, got, expected: '1' })]));
    unlike(reportFor('2'), /got:/);
    like(reportFor('2'.repeat(40)), /got: +2{40}\n +expected: 1\n/);
  }

  test_a_line_that_fails_again_is_shown_once() {
    const failure = { source: { start: 4, lines: ['for (const row of rows) ok(row);'] } };
    const report = this.report(oneTest([failing('first', failure), failing('second', failure)]));
    isDeeply(report.match(/first|second|of rows/g), ['first', 'of rows', 'second']);
  }

  test_it_points_out_what_a_count_hides() {
    const report = this.report(mixedRun({ seed: 7, deselected: 2, stopped: 'disk is gone' }));
    like(report, /test_done \(todo, but passed: was broken\)/);
    like(report, /FLAKY TestsForA.test_flaky passed on try 2\n.*\n.*first try/);
    like(report, /FAIL TestsForA.test_late\n.*After it had ended:\n.*stray/);
    like(report, /no server\n\n.*2 tests failed without running/);
    like(report, /Warning: testSaves is not a test\n {2}at t\/TestsFor\/A.ts:9/);
    like(report, /Stopped early: disk is gone\n.*seed 7, 2 tests deselected, 1 flaky/);
    like(report, /^loading$/m);
  }

  test_a_shutdown_failure_is_not_blamed_for_an_inner_startup() {
    const tests = [aTest('test_a', [], { status: 'failed', blocked: true })];
    const inner = aSuite('inner', tests, { entries: [thrown('first', 'beforeAll')], entriesBefore: 1 });
    const report = this.report(eventsOf([aSuite('outer', [inner], { entries: [thrown('second', 'afterAll')] })]));
    isDeeply(report.match(/first|second|Because of this/g), ['first', 'Because of this', 'second']);
  }

  test_notes_and_passes_wait_for_verbose() {
    const events = oneTest([passing('it holds'), printed('aside', 'note'), printed('always', 'diag')]);
    isDeeply(this.report(events).match(/it holds|aside|always/g), ['always']);
    isDeeply(this.report(events, { verbose: true }).match(/it holds|aside|always/g), ['it holds', 'aside', 'always']);
  }

  test_what_is_cut_is_counted() {
    const lines = Array.from({ length: 1000 }, (_, index) => printed(`line ${index}\n`));
    const events = oneTest([...lines, ...Array.from({ length: 30 }, (_, index) => failing(`check ${index}`))]);
    const report = this.report(events);
    like(report, /line 99\n.*… 800 more lines \(--verbose shows all\)\n.*line 900\n/);
    like(report, /… 20 more failures \(--verbose shows all\)\n\n.*check 29/);
    like(this.report(events, { verbose: true }), /check 15[^]*line 500/);
  }

  test_timing_and_statistics() {
    const report = this.report(mixedRun(), { showTiming: true, statistics: true });
    like(report, /Slowest tests:\n +13 ms {2}TestsForA.test_passes\n/);
    like(report, /Test classes: 4\nTest methods: 10\nAssertions: +8\n/);
  }

  test_only_its_own_colours_reach_the_terminal() {
    lacksString(this.report(awkwardRun()), '\x1b');
    lacksString(this.report(awkwardRun(), { color: true }), '\x1b[2J');
    containsString(this.report(mixedRun(), { color: true }), '\x1b[31m5 failed\x1b[39m');
  }
}

export class TestsForPretty extends ReportForPeople {
  reporter = pretty;

  test_a_passing_class_takes_one_line() {
    is(this.report(oneTest([passing()])), '✓ TestsForA (1 test)\n\nTook 250 ms\n1 passed, 0 failed, 0 skipped\n');
  }

  test_skips_give_their_reasons() {
    like(this.report(mixedRun()), /test_skips \(skipped: no database\)[^]*TestsForD \(skipped: no tests\)/);
  }

  test_progress_names_the_running_test_and_fits_the_terminal() {
    if (process.env.TERM === 'dumb') this.test_skip('a dumb terminal gets no progress line');
    const [start, ...rest] = oneTest([passing()]);
    const events = [start, { type: 'test:start', test: { id: 'a', fullName: `${'Long'.repeat(30)}.test_a` } }, ...rest];
    for (const width of [20, 120]) {
      const frame = this.report(events, { columns: () => width }).split('\r\x1b[K')[1];
      like(frame, /0\/1 ….*\.test_a$/);
      ok(frame.length < width, `fits ${width} columns`);
    }
    unlike(this.report(events), /0\/1/);
  }

  test_progress_goes_on_while_results_wait_for_an_earlier_class() {
    if (process.env.TERM === 'dumb') this.test_skip('a dumb terminal gets no progress line');
    const [start, open, ...rest] = eventsOf([aSuite('A', [aTest('slow')])], { jobs: 2, tests: 5 });
    const starts = ['A.slow', 'B.a', 'B.b', 'B.c', 'B.d'].map((id) => ({
      type: 'test:start',
      test: { id, fullName: id, suite: id[0] },
    }));
    like(this.report([start, open, ...starts, ...rest], { columns: () => 40 }), /3\/5 A\.slow/);
  }
}

export class TestsForDot extends ReportForPeople {
  reporter = dot;

  test_a_character_for_each_test() {
    like(this.report(mixedRun()), /^\.Fst\.R\.FF\.\n/);
  }

  test_rows_wrap() {
    const tests = Array.from({ length: 100 }, (_, index) => aTest(`test_${index}`));
    like(this.report(eventsOf([aSuite('TestsForA', tests)])), /^\.{80}\n\.{20}\n\nTook/);
  }
}
