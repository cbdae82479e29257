import path from 'node:path';
import { TestClass, is, isDeeply, like } from 'testsfor';
import { takeover } from 'testsfor/mock';
import { github } from '../../../../src/report/reporters/github.js';
import { AWKWARD, aSuite, aTest, awkwardRun, eventsOf, failing, mixedRun, reportOf } from '../../support/events.js';

export class TestsForGitHubReporter extends TestClass {
  override test_setup() {
    takeover(process, { env: { ...process.env, GITHUB_WORKSPACE: path.resolve('/repository') } });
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

  test_a_green_run_is_silent() {
    isDeeply(
      this.lines((run) => eventsOf([aSuite('A', [aTest('a')])], run)),
      [],
    );
  }
}
