import { TestClass, is, isDeeply } from 'testsfor';
import { json } from '../../../../src/report/reporters/json.js';
import {
  AWKWARD,
  aSuite,
  aTest,
  awkwardRun,
  eventsOf,
  lateIn,
  mixedRun,
  reportOf,
  thrown,
} from '../../support/events.js';

const documentOf = (events) => JSON.parse(reportOf(json, events));

export class TestsForJsonReporter extends TestClass {
  test_the_shape() {
    const { suites, tests, run, ...rest } = documentOf(mixedRun());
    isDeeply(rest, {
      version: 1,
      passed: false,
      counts: { classes: 4, methods: 10, assertions: 8, passed: 4, failed: 5, skipped: 3, flaky: 1 },
      notRun: 0,
      duration: 250,
      stray: [],
      warnings: [{ message: 'testSaves is not a test', place: { file: 't/TestsFor/A.ts', line: 9 } }],
      output: [{ kind: 'stdout', text: 'loading\n' }],
    });
    is(run.tests, tests.length);
    isDeeply(
      suites.map(({ status }) => status),
      ['failed', 'failed', 'failed', 'skipped'],
    );
    isDeeply(
      tests.filter(({ flaky }) => flaky).map(({ retries }) => retries[0][0].name),
      ['first try'],
    );
    isDeeply(
      tests[1].entries.map(({ failure, text }) => failure?.got ?? text),
      ['41', 'clue\n'],
    );
  }

  test_a_late_failure_fails_its_test_and_suites() {
    const suite = aSuite('a', [aSuite('b', [aTest('c')])]);
    const events = eventsOf([suite, lateIn('a.b.c', thrown('late')), { type: 'late', entry: thrown('nobody') }]);
    const { suites, tests, stray } = documentOf(events);
    isDeeply(
      [...tests, ...suites].map(({ id, parent, status }) => [id, parent, status]),
      [
        ['a.b.c', 'a.b', 'failed'],
        ['a.b', 'a', 'failed'],
        ['a', undefined, 'failed'],
      ],
    );
    isDeeply(
      [tests[0].late[0], stray[0].entry].map(({ failure }) => failure.message),
      ['late', 'nobody'],
    );
  }

  test_text_is_kept_exactly() {
    isDeeply(
      documentOf(awkwardRun()).tests.map(({ name }) => name),
      AWKWARD,
    );
  }
}
