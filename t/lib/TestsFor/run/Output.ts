import { TestClass, is, like, ok } from 'testsfor';
import { run, tap } from '../../support/running.js';
import { testClass } from '../../support/sources.js';

export class TestsForOutput extends TestClass {
  async test_no_way_of_printing_forges_a_result() {
    const child = `[process.execPath, ['-e', 'console.log("not ok 5 - child")'], { stdio: 'inherit' }]`;
    const { tree, output } = await tap(
      testClass(
        'A',
        `async test_a() {
           ok(1); process.stdout.write(Buffer.from('not ok 2 - bytes\\n')); writeSync(1, 'not ok 3 - direct\\n');
           spawnSync(...${child}); await new Promise((done) => spawn(...${child}).on('close', done));
           process.on('exit', () => console.log('not ok 6 - at exit'));
         }`,
        `import { writeSync } from 'node:fs'; import { spawn, spawnSync } from 'node:child_process'; console.log('not ok 1 - loading');`,
      ),
    );
    is(tree, 'ok TestsForA { ok test_a }');
    for (const word of ['loading', 'bytes', 'direct', 'child[^]*child', 'at exit'])
      like(output, new RegExp(word), `${word} is not lost`);
  }

  async test_one_large_print_is_cut_at_the_limit() {
    const { output } = await run(testClass('A', `test_a() { console.log('é'.repeat(2 ** 24) + 'lost'); ok(1) }`), [
      '--reporter',
      'tap',
    ]);
    ok(output.includes('Printed text past 32 MB is not kept'));
    ok(!output.includes('lost'));
  }

  async test_a_failure_in_a_utf16_file_shows_its_source() {
    const [[name, text]] = Object.entries(testClass('A', '\r\ntest_a() { is(1, 2) }\r\n'));
    like(
      (await run({ [name]: Buffer.from(`\ufeff${text}`, 'utf16le') })).output,
      /> 2 \| test_a\(\) \{ is\(1, 2\) \}$/m,
    );
  }

  async test_a_character_may_be_written_in_two_parts() {
    const members = `async test_a() { const bytes = Buffer.from('é'); process.stdout.write(bytes.subarray(0, 1));
      await new Promise((done) => process.stdout.write(bytes.subarray(1), done)); ok(1) }`;
    like((await tap(testClass('A', members))).stdout, /# é$/m);
  }
}
