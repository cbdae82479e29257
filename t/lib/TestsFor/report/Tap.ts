import fc from 'fast-check';
import { Parser } from 'tap-parser';
import { TestClass, is, isDeeply, like, livesOk, unlike } from 'testsfor';
import { tap } from '../../../../src/report/reporters/tap.js';
import {
  AWKWARD,
  aSuite,
  aTest,
  awkwardRun,
  eventsOf,
  failing,
  mixedRun,
  passing,
  printed,
  reportOf,
} from '../../support/events.js';
import { runOrSkip } from '../../support/programs.js';
import { Project, treeOf } from '../../support/project.js';

const SHARD = { shard: { index: 1, total: 1, selection: 'x' } };
const PIECES = [...AWKWARD, '\n', '\\', '#', ' ', '{', '"', "'", ':', '-', '...', 'ok', 'TODO', 'time=1ms', '\t', 'é'];
const anyText = fc.array(fc.constantFrom(...PIECES), { maxLength: 5 }).map((pieces) => pieces.join(''));

function suiteOf([name, text, reason], fails) {
  const failure = { message: text, got: reason, expected: name, notes: [text] };
  const entries = [printed(text), fails ? failing(name, failure) : passing(name), printed(reason, 'diag')];
  return aSuite(name, [aTest(text, entries), aTest(name, [], { status: 'skipped', reason })]);
}

const verdictsOf = (events) =>
  events.flatMap(([kind, data]) => {
    if (kind === 'child') return [verdictsOf(data)];
    return kind === 'assert' ? (data.skip ? 'skip' : data.todo ? 'todo' : data.ok) : [];
  });

export class TestsForTapReporter extends TestClass {
  test_results_nest() {
    const text = reportOf(tap, mixedRun());
    like(text, /^TAP version 13\n/);
    isDeeply(treeOf(text).split(/(?<=}), /), [
      'not ok TestsForA { ok test_passes, not ok test_fails, skip test_skips, todo test_todo, todo test_done, ok test_flaky, ok test_late }',
      'not ok TestsForB { not ok test_startup: Error: no server, not ok test_one, not ok test_two }',
      'not ok TestsForC { ok test_fine, not ok test_shutdown: Error: leak }',
      'skip TestsForD, not ok TestsForA.test_late, after it had ended { not ok Error: stray }',
    ]);
    like(text, /# TestsForA.test_flaky is flaky[^]*first try/);
  }

  test_a_todo_does_not_fail_the_stream() {
    const inner = { kind: 'subtest', passed: false, name: 'inner', entries: [failing('deep')] };
    const events = eventsOf([aSuite('TestsForA', [aTest('test_a', [inner], { status: 'todo', reason: '' })])]);
    is(Parser.parse(reportOf(tap, events), { strict: true }).find(([kind]) => kind === 'complete')[1].ok, true);
  }

  test_a_top_test_asserts_in_its_class() {
    const events = eventsOf([aSuite('TestsForA', [aTest('test_a', [passing('one'), passing('two')], { top: true })])]);
    is(treeOf(reportOf(tap, events)), 'ok TestsForA { ok one, ok two }');
  }

  test_a_stopped_run_bails_out() {
    like(reportOf(tap, mixedRun({ stopped: 'disk\nis gone' })), /\nBail out! disk.*is gone\n$/);
    like(reportOf(tap, mixedRun({ tests: 11 })), /\nBail out! 1 test did not run\n$/);
  }

  test_a_run_that_ends_inside_a_class_is_still_valid() {
    const events = mixedRun({ stopped: 'killed' });
    const text = reportOf(tap, [...events.slice(0, 4), events.at(-1)]);
    is(treeOf(text), 'not ok TestsForA { ok test_passes }');
  }

  test_timing_statistics_and_seed() {
    const text = reportOf(tap, mixedRun({ seed: 7, deselected: 1 }), { showTiming: true, statistics: true });
    like(text, /seed 7[^]*ok 1 - test_passes # time=12.500ms[^]*# 1 test deselected[^]*# Test methods: 10/);
  }

  test_no_text_changes_a_verdict() {
    const property = fc.property(fc.tuple(anyText, anyText, anyText), fc.boolean(), (texts, fails) => {
      const text = reportOf(tap, eventsOf([suiteOf(texts, fails)], SHARD));
      treeOf(text);
      const verdicts = verdictsOf(Parser.parse(text, { strict: true }));
      return JSON.stringify(verdicts) === JSON.stringify([[[!fails], !fails, 'skip'], !fails]);
    });
    livesOk(() => fc.assert(property, { seed: 1, numRuns: 300 }));
  }

  test_prove_reads_failing_runs() {
    const samples = fc.sample(fc.tuple(anyText, anyText, anyText), { seed: 2, numRuns: 300 });
    const random = eventsOf(samples.map((texts, index) => suiteOf(texts, index % 2 === 0)));
    const runs = { 'mixed.tap': mixedRun(SHARD), 'awkward.tap': awkwardRun(), 'random.tap': random };
    using project = new Project(
      Object.fromEntries(Object.entries(runs).map(([file, run]) => [file, reportOf(tap, run)])),
    );
    const { stdout } = runOrSkip(this, 'prove', ['--source', 'File', ...Object.keys(runs)], { cwd: project.dir });
    isDeeply(stdout.match(/Tests: \d+ Failed: \d+/g), [
      'Tests: 5 Failed: 4',
      'Tests: 1 Failed: 1',
      'Tests: 300 Failed: 150',
    ]);
    unlike(stdout, /Parse errors/);
  }
}
