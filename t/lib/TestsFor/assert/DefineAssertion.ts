import { cmpOk, defineAssertion, intercept, is, like, TestClass } from 'testsfor';
import { cmpDeeply, re } from 'testsfor/deep';
import { failureOf, outline } from '../../support/verdicts.js';

const isEven = defineAssertion((n) => ({ passed: n % 2 === 0, message: `${n} is odd` }));

export class TestsForDefineAssertion extends TestClass {
  test_counts_once_and_reports_its_caller() {
    const [even, odd] = intercept(() => {
      isEven(2, 'two');
      isEven(3);
    });
    is(outline([even, odd]), 'ok two, not ok isEven(3)');
    is(odd.failure.message, '3 is odd');
    like(odd.failure.source.lines[odd.failure.place.line - odd.failure.source.start], /isEven\(3\)/);
  }

  async test_a_check_may_be_a_boolean_or_async() {
    const isPositive = defineAssertion(async (n) => n > 0);
    is(outline(await intercept(() => void [isPositive(1, 'a'), isPositive(-1, 'b')])), 'ok a, not ok b');
  }

  test_a_check_may_make_assertions() {
    const isPort = defineAssertion((n) => void [cmpOk(n, '>', 0), cmpOk(n, '<', 65536)]);
    is(outline(intercept(() => [isPort(80, 'a'), isPort(0, 'b')])), 'ok a, not ok b');
  }

  test_got_and_expected_become_a_diff() {
    const isOrigin = defineAssertion((point) => ({ passed: false, got: point, expected: { x: 0 } }));
    is(failureOf(() => isOrigin({ x: 1 })).path, 'x');
  }

  test_a_check_with_no_verdict_fails() {
    const messages = [() => {}, () => 'yes', () => null.x].map((check) => failureOf(defineAssertion(check)).message);
    cmpDeeply(messages, [re(/returned undefined/), re(/returned 'yes'/), re(/the check threw: TypeError/)]);
  }
}
