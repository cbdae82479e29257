import { Requires, Tags, TestClass, is, like } from 'testsfor';
import { Project } from '../../support/project.js';
import { run } from '../../support/running.js';
import { testClass } from '../../support/sources.js';

async function underScript(leak, afterwards = '') {
  using project = new Project({
    ...testClass('A', `test_a() { ok(1); ${leak} }`, `import { Worker } from 'node:worker_threads';`),
    'suite.js': `import { runTests } from 'testsfor'; await runTests(); ${afterwards}`,
  });
  return await project.node(['suite.js']);
}

@Tags('slow')
export class TestsForLeaks extends TestClass {
  async test_what_node_does_not_list_is_warned_of_and_holds_no_script() {
    const { status, output } = await underScript(`new Worker('setInterval(() => {}, 100)', { eval: true })`);
    is(status, 0);
    like(output, /Still open.*1 worker thread/);
  }

  async test_a_leak_that_grows_holds_no_script() {
    is((await underScript('setInterval(() => setInterval(() => {}, 1000), 20)')).status, 0);
  }

  async test_a_script_finishes_its_own_work_first() {
    const { output } = await underScript('setInterval(() => {}, 20)', `setTimeout(() => console.log('uploaded'), 600)`);
    like(output, /uploaded/);
  }

  @Requires({ platform: ['linux', 'darwin'] })
  async test_a_read_that_never_returns_does_not_hang_the_exit() {
    const { signal, output } = await run(
      testClass(
        'A',
        `@Timeout(500) test_a() { execSync('mkfifo pipe'); return readFile('pipe') }`,
        `import { execSync } from 'node:child_process'; import { readFile } from 'node:fs/promises';`,
      ),
    );
    is(signal, 'SIGKILL');
    like(output, /0 passed, 1 failed[^]*Node cannot exit/);
  }
}
