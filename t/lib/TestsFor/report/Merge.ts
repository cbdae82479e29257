import { TestClass, is, isDeeply, like, ok, throwsOk } from 'testsfor';
import { mergeShards } from '../../../../src/report/tap/merge.js';
import { pretty } from '../../../../src/report/reporters/pretty.js';
import { tap } from '../../../../src/report/reporters/tap.js';
import { aSuite, aTest, awkwardRun, eventsOf, mixedRun, passing, reportOf } from '../../support/events.js';
import { Project } from '../../support/project.js';

const part = (index, total, selection = 'same') => ({ shard: { index, total, selection } });
const green = (name, run) =>
  reportOf(
    tap,
    eventsOf([aSuite(name, [aTest('test_a'), aTest('test_b')], { timeline: { worker: 1, start: 0 } })], run),
  );

export class TestsForMergeShards extends TestClass {
  project!: Project;

  override test_setup() {
    this.project = new Project({ 1: green('TestsForB', part(1, 2)), 2: green('TestsForA', part(2, 2)) });
    this.test_defer(() => this.project[Symbol.dispose]());
  }

  merge(names, files = {}) {
    const events = [];
    this.project.write(files);
    const { summary } = mergeShards(
      names.map((name) => this.project.path(String(name))),
      '/project',
      (event) => events.push(event),
    );
    return { ...summary, events, report: reportOf(pretty, events) };
  }

  refuses(names, files, reason) {
    const { passed, report } = this.merge(names, files);
    is(passed, false);
    like(report, reason);
  }

  test_whole_shards_read_as_one_run() {
    const { passed, report, events } = this.merge([1, 2]);
    ok(passed);
    like(report, /^✓ TestsForA.*\n✓ TestsForB[^]*\n4 passed, 0 failed, 0 skipped\n$/);
    isDeeply(
      events.flatMap(({ timeline }) => timeline?.worker ?? []),
      [2, 1],
    );
  }

  test_nothing_is_lost_on_the_way() {
    const nested = aSuite('outer', [aSuite('inner', [aTest('top', [passing()], { top: true })]), aSuite('empty', [])]);
    for (const original of [mixedRun(part(1, 1)), awkwardRun(part(1, 1)), eventsOf([nested], part(1, 1))]) {
      const { events } = this.merge([1], { 1: reportOf(tap, original) });
      const view = (run) => reportOf(pretty, run, { showTiming: true }).replace(/loading\n|, shard 1\/1/g, '');
      is(view(events), view(original));
      const ids = (run) => run.flatMap(({ result }) => result?.id ?? []);
      isDeeply(ids(events), ids(original));
    }
  }

  test_an_empty_shard_passes() {
    ok(this.merge([1, 2], { 2: reportOf(tap, eventsOf([], part(2, 2))) }).passed);
  }

  test_files_as_shells_save_them() {
    const saved = {
      1: `\n> project@1.0.0 test\n> testsfor\n\n${this.project.read('1')}`,
      2: Buffer.from(`\ufeff${this.project.read('2').replaceAll('\n', '\r\n')}`, 'utf16le'),
    };
    like(this.merge([1, 2], saved).report, /^4 passed, 0 failed/m);
  }

  test_a_missing_shard() {
    this.refuses([1], {}, /shard 2\/2 is missing/);
    this.refuses([1, 'gone.tap'], {}, /Cannot read .*gone\.tap/);
    throwsOk(() => this.merge([]), /Name the TAP files/);
  }

  test_a_repeated_shard() {
    this.refuses([1, 2, 1], {}, /repeats shard 1\/2[^]*\n4 passed, 1 failed/);
    this.refuses([1, 2], { 2: green('TestsForB', part(2, 2)) }, /TestsForB.test_a ran in both/);
    this.refuses([1, 2], { 2: green('TestsForA', part(2, 2)).repeat(2) }, /holds 2 runs/);
  }

  test_another_selection() {
    this.refuses([1, 2], { 2: green('TestsForA', part(2, 2, 'other')) }, /different selection/);
    this.refuses(
      [3, 1, 2],
      { 2: green('TestsForA', part(2, 2)), 3: green('TestsForC', part(3, 3)) },
      /3 \(shard 3\/3\) is from a different/,
    );
  }

  test_a_shard_cut_anywhere_never_passes() {
    const whole = this.project.read('2').trimEnd();
    const lengths = [...whole.matchAll(/\n/g)].flatMap(({ index }) => [index - 3, index, index + 1, index + 3]);
    isDeeply(
      [0, ...lengths].filter((length) => this.merge([1, 2], { 2: whole.slice(0, length) }).passed),
      [],
    );
    this.refuses([1, 2], { 2: whole.replace(/1\.\.1$/, '') }, /2 is cut short/);
  }

  test_a_shard_that_was_edited() {
    const whole = this.project.read('2');
    this.refuses([1, 2], { 2: whole.replace('ok 1 - holds', 'not ok 1 - holds') }, /damaged/);
    this.refuses([1, 2], { 2: whole.replace(/.*"test".*\n/, '') }, /damaged/);
    this.refuses([1, 2], { 2: whole.replace('"entries":[]', '"entries":7') }, /damaged/);
    this.refuses([1, 2], { 2: whole.replace(/.*#@ \{"suite".*\n/, '') }, /damaged/);
  }

  test_other_kinds_of_file() {
    this.refuses([1, 2], { 2: this.project.read('2').replace('"version":1', '"version":2') }, /format version 2/);
    this.refuses([1], { 1: green('TestsForA', {}) }, /not the TAP of a shard.*--shard/);
  }

  test_a_stopped_shard_stops_the_run() {
    this.refuses(
      [1, 2],
      { 2: green('TestsForA', { ...part(2, 2), stopped: 'no disk' }) },
      /Stopped early: shard 2\/2: no disk\n.*\n4 passed, 0 failed/,
    );
  }
}
