import { Fixture, TestClass, is, isDeeply, like, throwsOk } from 'testsfor';
import { parseTagExpression } from '../../../../src/plan/tag-expression.js';
import { Project } from '../../support/project.js';
import { testClass } from '../../support/sources.js';

export class TestsForFilters extends TestClass {
  @Fixture() get project() {
    return new Project({
      ...testClass('A', `@Tags('slow') test_save() { ok(1) } test_load() { ok(1) }`),
      ...testClass('B', `constructor() { super(); log('made') } @Tags('slow', 'api') test_sync() { ok(1) }`),
    });
  }

  test_tag_expressions() {
    const sets = [[], ['a'], ['b'], ['a', 'b'], ['a', 'c']];
    const matching = (text) =>
      sets.filter((tags) => parseTagExpression(text).matches(tags)).map((tags) => tags.join(''));
    isDeeply(matching('b,c'), ['b', 'ab', 'ac']);
    isDeeply(matching('a and not b'), ['a', 'ac']);
    isDeeply(matching('b or a and c'), ['b', 'ab', 'ac']);
    isDeeply(matching('not (a or b)'), ['']);
    for (const text of ['', 'a b', 'a and', '(a', 'a)', 'a,,b', '!a', 'a && b'])
      throwsOk(() => parseTagExpression(text), /tag expression/, text);
  }

  async test_deselected_tests_are_counted_and_never_constructed() {
    const { stdout, log } = await this.project.run(['--exclude-tags', 'slow']);
    like(stdout, /2 (tests )?(deselected|left out)/);
    is(log, '');
  }

  async test_names() {
    const { tree } = await this.project.tap(['--include', '^test_s', '--exclude', 'sync']);
    is(tree, 'ok TestsForA { ok test_save }');
  }

  async test_bad_filters_are_usage_errors() {
    for (const [args, message] of [
      [['--include', '('], /--include '\(' is not a regular expression/],
      [['--tags', 'slow and'], /needs a tag before its end/],
      [['--tags', 'slwo'], /Did you mean 'slow'[^]*No test is selected/],
    ]) {
      const { status, stderr } = await this.project.run(args);
      is(status, 2);
      like(stderr, message);
    }
  }
}
