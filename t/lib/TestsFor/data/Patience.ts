import { is, like, Tags, TestClass, Timeout } from 'testsfor';
import { run } from '../../support/running.js';
import { testFile } from '../../support/sources.js';

const suite = (filter) =>
  testFile(
    'A',
    `@Timeout(30_000) export class TestsForA extends TestClass {
       static instances = dataFiles('t/data', { filter: ${filter} });
       @Has() age;
       test_age() { ok(this.age > 0) }
     }`,
  );

const ages = (count) => '- age: 1\n'.repeat(count);

@Timeout(120_000)
@Tags('slow')
export class TestsForPatienceWithData extends TestClass {
  async test_parsing_a_large_file_counts_toward_no_limit() {
    const firstOnly = 'async (data, file, index) => (index === 0 ? (await sleep(5), data) : null)';
    const { output } = await run({ ...suite(firstOnly), 't/data/a.yaml': ages(150_000) }, ['--timeout', '1000']);
    like(output, /^1 passed, 0 failed/m);
  }

  async test_each_case_has_the_whole_limit() {
    const slow = 'async (data) => (await sleep(100), data)';
    const { output } = await run({ ...suite(slow), 't/data/a.yaml': ages(15) }, ['--timeout', '1000']);
    like(output, /^15 passed, 0 failed/m);
  }

  async test_a_filter_that_never_ends_still_fails() {
    const endless = ['() => new Promise(() => setInterval(() => {}, 1000))', '() => { for (;;); }'];
    for (const filter of endless) {
      const { output, status } = await run({ ...suite(filter), 't/data/a.yaml': ages(2) }, ['--timeout', '1000']);
      like(output, /in instances: timed out after 1000 ms/);
      is(status, 1);
    }
  }
}
