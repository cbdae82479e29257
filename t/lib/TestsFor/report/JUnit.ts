import { TestClass, is, like } from 'testsfor';
import { junit } from '../../../../src/report/reporters/junit.js';
import {
  AWKWARD,
  aSuite,
  aTest,
  awkwardRun,
  eventsOf,
  failing,
  mixedRun,
  reportOf,
  thrown,
} from '../../support/events.js';
import { runOrSkip } from '../../support/programs.js';

export class TestsForJUnit extends TestClass {
  query(events, path) {
    const { stdout, stderr } = runOrSkip(this, 'xmllint', ['--xpath', path, '-'], { input: reportOf(junit, events) });
    return stderr || stdout.replace(/\n$/, '');
  }

  test_the_cases_are_those_of_the_totals() {
    const counts =
      'concat(count(//testcase[failure or error]), " ", count(//testcase[skipped]), " ", count(//testcase))';
    is(this.query(mixedRun(), counts), '5 3 12');
    is(this.query(mixedRun(), 'concat(/*/@failures + /*/@errors, " ", sum(//@skipped), " ", /*/@tests)'), '5 3 12');
  }

  test_a_case_has_class_file_time_and_output() {
    const fields = ['@classname', '@file', '@time', 'system-out'].map((field) => `//testcase[1]/${field}`);
    is(this.query(mixedRun(), `concat(${fields.join(', " ", ')})`), 'TestsForA t/TestsFor/A.ts 0.013 hello');
  }

  test_each_kind_of_failure_has_its_cause() {
    const text = (name, child) => this.query(mixedRun(), `string(//testcase[@name="${name}"]/${child})`);
    like(text('test_fails', 'failure'), /A\.ts:4[^]*41[^]*42/);
    like(text('test_two', 'error'), /no server/);
    like(text('test_shutdown', 'error'), /leak/);
    like(text('test_late', 'failure'), /stray/);
    like(text('test_flaky', 'flakyFailure'), /first try/);
    is(text('test_skips', 'skipped/@message'), 'no database');
  }

  test_a_red_run_always_has_a_failing_case() {
    const green = aSuite('TestsForA', [aTest('test_a')]);
    const unloaded = aSuite('t/B.ts', [], { kind: 'file', entries: [thrown('SyntaxError')] });
    for (const events of [
      eventsOf([green, unloaded]),
      eventsOf([green, { type: 'late', entry: thrown('stray') }]),
      eventsOf([green], { stopped: 'interrupted' }),
      eventsOf([green], { tests: 2 }),
    ]) {
      is(this.query(events, 'count(//testcase[failure or error])'), '1');
    }
  }

  test_cases_of_one_name_are_told_apart() {
    const events = eventsOf([aSuite('a', [aTest('b'), aTest('b', [failing('x')], { id: 'second' })])]);
    is(this.query(events, 'string(//testcase[failure]/@name)'), 'b (2)');
  }

  test_a_numbered_name_is_never_another_cases_name() {
    const tests = ['a', 'a', 'a (2)', 'a', 'a (2)'].map((name, id) => aTest(name, [], { id: String(id) }));
    const xml = reportOf(junit, eventsOf([aSuite('A', tests)]));
    is([...xml.matchAll(/<testcase name="(.*?)"/g)].map((match) => match[1]).join(), 'a,a (3),a (2),a (4),a (2) (2)');
  }

  test_text_stays_text() {
    is(this.query(awkwardRun(), 'count(//testcase[failure])'), String(AWKWARD.length));
    is(this.query(awkwardRun(), 'string(//testcase[9]/@name)'), AWKWARD[8]);
  }
}
