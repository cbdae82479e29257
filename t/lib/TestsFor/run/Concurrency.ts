import { TestClass, is, like } from 'testsfor';
import { tap } from '../../support/running.js';
import { testClass, testFile } from '../../support/sources.js';

export class TestsForConcurrency extends TestClass {
  async test_tests_overlap_up_to_the_limit_and_keep_what_is_theirs() {
    const body = (time) => `{
      const mine = this.own; most = Math.max(most, ++running); await sleep(${time}); running--;
      console.log('from', this.test_report.currentMethod.name); is(this.own, mine); is(mine.name, this.test_report.currentMethod.name) }`;
    const { tree, stdout, log } = await tap(
      testClass(
        'A',
        `static concurrency = 2; test_shutdown() { log(most) }
         @Fixture({ scope: 'test' }) get own() { return { name: this.test_report.currentMethod.name } }
         @Tests(2) async a() ${body(150)} @Tests(2) async b() ${body(10)} @Tests(3) async c() ${body(10)}`,
        'let running = 0, most = 0;',
      ),
    );
    is(tree, 'not ok TestsForA { ok a, ok b, not ok c }');
    is(log, '2');
    like(stdout, /from a[^]*ok 1 - a[^]*from b[^]*ok 2 - b[^]*from c/);
  }

  async test_blocks_overlap_too() {
    const { tree } = await tap(
      testFile(
        'A',
        `let open; const opened = new Promise((resolve) => (open = resolve));
         describe('a', { concurrency: 2 }, () => { it('waits', async () => { await opened; ok(1) }); it('opens', () => { open(); ok(1) }) })`,
      ),
    );
    is(tree, 'ok a { ok waits, ok opens }');
  }
}
