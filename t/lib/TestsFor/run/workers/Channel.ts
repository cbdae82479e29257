import { is, like, Requires, Tags, TestClass, Timeout } from 'testsfor';
import { Project } from '../../../support/project.js';
import { testClass } from '../../../support/sources.js';

const FS = `import fs from 'node:fs';`;

@Tags('slow')
@Timeout(60_000)
export class TestsForWorkerChannel extends TestClass {
  @Requires({ platform: ['linux', 'darwin'] })
  async test_a_message_that_is_lost_or_damaged_fails_the_run() {
    using project = new Project({
      ...testClass('Closes', `test_a() { fs.closeSync(4); ok(1) }`, FS),
      ...testClass('Fine', `test_a() { ok(1) }`),
      ...testClass('Writes', `test_a() { fs.writeSync(4, 'noise'); ok(1) }`, FS),
    });
    const { status, stdout } = await project.run(['--jobs', '2']);
    is(status, 1);
    like(stdout, /FAIL TestsForCloses\.test_a[^]*Cannot send a result to the main process/);
    like(stdout, /FAIL TestsForWrites\.test_a[^]*something else wrote to its file descriptor 4/);
    like(stdout, /1 passed, 2 failed/);
  }

  async test_a_toJSON_on_every_object_does_not_change_messages() {
    const pollutes = `Object.defineProperty(Object.prototype, 'toJSON', { value: () => 'x', writable: true })`;
    using project = new Project(testClass('A', `test_a() { ${pollutes}; is(1, 2) }`));
    like((await project.run(['--jobs', '2'])).stdout, /expected 2, got 1[^]*0 passed, 1 failed/);
  }
}
