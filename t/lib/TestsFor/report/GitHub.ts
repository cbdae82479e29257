import path from 'node:path';
import { marked } from 'marked';
import { TestClass, cmpOk, is, isDeeply, like, unlike } from 'testsfor';
import { takeover } from 'testsfor/mock';
import { github } from '../../../../src/report/reporters/github.js';
import { AWKWARD, aSuite, aTest, awkwardRun, eventsOf, failing, mixedRun, reportOf } from '../../support/events.js';
import { Project } from '../../support/project.js';

export class TestsForGitHubReporter extends TestClass {
  project!: Project;

  override test_setup() {
    this.project = new Project();
    this.test_defer(() => this.project[Symbol.dispose]());
    const env = { GITHUB_WORKSPACE: path.resolve('/repository'), GITHUB_STEP_SUMMARY: this.project.path('summary.md') };
    takeover(process, { env: { ...process.env, ...env } });
  }

  summaryOf(makeRun) {
    this.lines(makeRun);
    return this.project.read('summary.md');
  }

  lines(makeRun) {
    return reportOf(github, makeRun({ root: path.resolve('/repository/packages/shop') }))
      .split('\n')
      .slice(0, -1);
  }

  test_an_annotation_is_at_the_failing_line_from_the_top_of_the_repository() {
    const tests = [aTest('a, b: 5%', [failing('50%\r\nmore')])];
    isDeeply(
      this.lines((run) => eventsOf([aSuite('A', tests)], run)),
      [
        '::error file=packages/shop/t/TestsFor/A.ts,line=4,col=3,title=A.a%2C b%3A 5%25::✗ 50%25%0A  more%0A  The values differ%0A  at t/TestsFor/A.ts:4:3',
      ],
    );
  }

  test_failures_are_errors_and_flaky_tests_are_warnings() {
    const lines = this.lines((run) => mixedRun({ ...run, stopped: 'no disk' }));
    isDeeply(
      lines.map((line) => line.split(' ')[0]),
      [...Array(5).fill('::error'), '::warning', '::warning'],
    );
    like(lines[4], /stopped early::no disk/);
    like(lines[5], /test_flaky is flaky::.*first try/);
  }

  test_text_cannot_start_another_command() {
    const lines = this.lines(awkwardRun);
    is(lines.length, AWKWARD.length);
    for (const line of lines) like(line, /^::error file=[^:,]+,line=4,col=3,title=[^:,]+::[^\r]+$/);
  }

  test_each_failed_test_is_annotated_before_any_gets_a_second() {
    const many = Array.from({ length: 12 }, (_, index) => failing(`check ${index}`));
    const tests = [aTest('many', many), aTest('few', many.slice(0, 2)), aTest('one', many.slice(0, 1))];
    const lines = this.lines((run) => eventsOf([aSuite('A', tests)], { ...run, stopped: 'no disk' }));
    isDeeply(
      lines.map((line) => /title=(.*?)::/.exec(line)[1]),
      ['A.many', 'A.few', 'A.one', 'The run stopped early', ...Array(9).fill('A.many'), 'A.few'],
    );
  }

  test_the_job_summary_has_totals_failures_flaky_tests_and_warnings() {
    this.project.write({ 'summary.md': 'an earlier line' });
    const summary = this.summaryOf((run) => mixedRun({ ...run, stopped: 'no disk' }));
    like(summary, /^an earlier line\n<h3>❌ shop: 4 passed, 5 failed, 3 skipped<\/h3>/);
    like(summary, /Stopped early: <samp>no disk/);
    like(summary, /<code>TestsForA.test_fails<[^]*?got: +41[^]*?To run again: testsfor -- TestsForA.test_fails<\/pre>/);
    like(summary, /test_late[^]*stray[^]*test_flaky<\/code> is flaky[^]*first try[^]*1 warning[^]*testSaves/);
    like(
      this.summaryOf((run) => eventsOf([aSuite('A', [aTest('a')])], run)),
      /<h3>✅ shop: 1 passed, 0 failed, 0 skipped<\/h3>\n<p>Took 250 ms<\/p>\n\n$/,
    );
  }

  test_text_stays_text_in_the_job_summary() {
    const texts = [...AWKWARD, '**bold** [a](b)\n\n# heading\n\n```\n</pre></details>'];
    const tests = texts.map((text) => aTest(text, [failing(text, { message: text })]));
    const html = marked.parse(this.summaryOf((run) => eventsOf([aSuite('A', tests)], run)));
    const tags = [...html.matchAll(/<(\w+)/g)].map((match) => match[1]);
    isDeeply(tags, ['h3', 'p', ...texts.flatMap(() => ['details', 'summary', 'code', 'samp', 'pre'])]);
  }

  test_the_job_summary_stays_within_the_limit_of_a_step() {
    const testsOf = (length, message) => Array.from({ length }, (_, n) => aTest(`t${n}`, [failing('x', { message })]));
    const runOf = (tests) => (run) => eventsOf([aSuite('A', tests)], run);
    const long = this.summaryOf(runOf(testsOf(8, `${'é'.repeat(900)}\n`.repeat(100))));
    is(long.match(/<code>A\.t\d+/g).length, 8, 'each failure is named, even with no room for its detail');
    is(long.match(/<details>/g).length, 2);
    const many = this.summaryOf(runOf(testsOf(3000, 'é'.repeat(150))));
    const left = Number(/… and (\d+) more/.exec(many)[1]);
    is(many.match(/<code>A\.t\d+/g).length + left, 3008);
    cmpOk(Buffer.byteLength(this.summaryOf(runOf(testsOf(3000, 'é'.repeat(150))))), '<=', 1024 * 1024);
  }

  test_a_job_summary_that_cannot_be_written_is_a_warning() {
    this.project.write({ 'summary.md/in-a-folder': '' });
    const lines = this.lines((run) => eventsOf([aSuite('A', [aTest('a')])], run));
    like(lines.join('\n'), /^::warning title=testsfor::Cannot write the job summary/);
    unlike(lines.join('\n'), /::error/);
  }

  test_a_green_run_is_silent() {
    isDeeply(
      this.lines((run) => eventsOf([aSuite('A', [aTest('a')])], run)),
      [],
    );
  }
}
