import { TestClass, is, isDeeply, like } from 'testsfor';
import { commonIds } from '../../../../src/plan/id-list.js';
import { Project } from '../../support/project.js';

const spec = (file) => `import { ok } from 'testsfor';
  import { describe, it } from 'testsfor/spec';
  console.error('loaded ${file}');
  describe('t', () => { it('*', () => ok(1)); it('b', () => ok(1)); it('b', () => ok(0)); });`;

export class TestsForIds extends TestClass {
  project!: Project;

  override test_setup() {
    this.project = new Project({ 't/TestsForA.ts': spec('A'), 't/TestsForB.ts': spec('B'), 't/helper.ts': spec('C') });
    this.test_defer(() => this.project[Symbol.dispose]());
  }

  run(ids, ...args) {
    this.project.write({ 'ids.json': typeof ids === 'string' ? ids : JSON.stringify(ids) });
    return this.project.run([...args, '--ids', 'ids.json']);
  }

  async ran(ids, ...args) {
    const { tests, output } = JSON.parse((await this.run(ids, '--reporter', 'json', ...args)).stdout);
    return [...output.map(({ text }) => text.trim()), ...tests.map(({ id }) => id)];
  }

  async test_an_id_is_exact_where_a_name_is_ambiguous() {
    const ids = ['t/TestsForB.ts::t.*', 't/TestsForB.ts::t.b#2'];
    isDeeply(await this.ran(ids), ['loaded B', ...ids]);
  }

  async test_a_file_or_a_suite_stands_for_all_in_it() {
    is((await this.run(['t/TestsForA.ts'], 'list')).stdout, 't.*\nt.b\nt.b\n');
    like((await this.run(['t/TestsForA.ts::t', 't/TestsForB.ts::t.b'], '--jobs', '2')).stdout, /^3 passed, 1 failed/m);
  }

  async test_it_narrows_what_failed_last_time() {
    await this.project.run();
    is(
      (await this.ran(['t/TestsForB.ts::t'], '--failed')).filter((line) => line.includes('::')).join(),
      't/TestsForB.ts::t.b#2',
    );
    isDeeply(
      commonIds(new Set(['a.ts::A', 'b.ts::B.x', 'c.ts']), new Set(['a.ts::A[i].x', 'a.ts::AB', 'b.ts'])),
      new Set(['b.ts::B.x', 'a.ts::A[i].x']),
    );
  }

  async test_ids_are_found_in_files_that_would_load_at_their_turn() {
    const files = Array.from({ length: 60 }, (_, n) => `t/TestsFor${n}.ts`);
    this.project.write(Object.fromEntries(files.map((file) => [file, spec(file)])));
    like(
      (
        await this.run(
          files.map((file) => `${file}::t.b`),
          '--isolate',
        )
      ).stdout,
      /^60 passed, 0 failed/m,
    );
  }

  async test_a_wrong_list_is_refused() {
    for (const [ids, reason] of [
      [['t/TestsForA.ts::t.b', 't/TestsForA.ts::t.c'], /No test has the id 't\/TestsForA.ts::t.c'/],
      [[], /ids.json selects no test/],
      ['{ "a": 1 }', /ids.json is not a list of ids/],
      ['[', /Cannot read the ids in .*ids.json/],
    ]) {
      const { status, stderr } = await this.run(ids);
      is(status, 2);
      like(stderr, reason);
    }
    const { status, output } = await this.run(['t/helper.ts', 't/gone.ts'], 'list', '--pass-with-no-tests');
    isDeeply([status, output], [0, ''], 'a file that is not a test file is never loaded');
  }
}
