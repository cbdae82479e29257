import {
  containsString,
  eqOrDiff,
  isString,
  isStringNoWs,
  lacksString,
  like,
  likeString,
  TestClass,
  unlike,
  unlikeString,
} from 'testsfor';
import { fails, passes } from '../../support/verdicts.js';

export class TestsForText extends TestClass {
  test_patterns() {
    for (const [matches, differs] of [
      [like, unlike],
      [likeString, unlikeString],
    ]) {
      passes(() => [matches('abc', /b/), differs('abc', /z/)]);
      fails(() => matches('abc', /z/), "expected 'abc' to match /z/");
      fails(() => differs('a\nbc', /c/), 'expected the text not to match /c/, but it does at line 2, column 2');
      fails(() => matches('abc'), /needs a regular expression, not undefined\. Write \w+\(got, \/pattern\/\)/);
      fails(() => differs('abc', 'z'), /lacksString/);
    }
  }

  test_a_global_pattern_keeps_no_state() {
    const pattern = /a/g;
    passes(() => [like('a', pattern), like('a', pattern), likeString('a', pattern), unlikeString('b', pattern)]);
  }

  test_what_is_not_text_fails_both_ways() {
    fails(() => like(undefined, /undefined/), 'expected a string, got undefined');
    fails(() => unlike(undefined, /x/), 'expected a string, got undefined');
    fails(() => lacksString(null, 'x'), 'expected a string, got null');
  }

  test_equal_texts() {
    passes(() => [isString('a', 'a'), isStringNoWs('a b\n', ' ab'), eqOrDiff('a\n', 'a\n'), eqOrDiff([1], [1])]);
    fails(() => isString('a\nbc', 'a\nbd'), 'the text differs at line 2, column 2');
    fails(() => isString('1', 1), /needs a string/);
    fails(() => isStringNoWs('a b', 'a c'), "expected 'ac', got 'ab'");
    fails(() => eqOrDiff('a\nb', 'a\nc'), /line 2/);
    fails(() => eqOrDiff([1], [2]), '[0]: expected 2, got 1');
  }

  test_parts() {
    passes(() => [containsString('a.c', '.'), lacksString('abc', '.')]);
    fails(() => containsString('abc', '.'), "expected 'abc' to contain '.'");
    fails(() => lacksString('abc', 'c'), /at column 3/);
    fails(() => lacksString('abc', undefined), /needs a string/);
  }
}
