import { is, like, TestClass } from 'testsfor';
import { Project } from '../lib/support/project.js';
import { testClass } from '../lib/support/sources.js';
import { Watching } from '../lib/support/watching.js';

export class TestsForTheLoopOnWindows extends TestClass {
  async test_watch_reruns_what_a_save_reaches() {
    const project = new Project({
      'src/n.ts': 'export const n = 1;',
      ...testClass('A', `test_a() { log('a' + n); ok(1) }`, `import { n } from '../../src/n.js';`),
      ...testClass('B', `test_a() { log('b'); ok(1) }`),
    });
    const watching = new Watching(this, project);
    is((await watching.next()).log, 'a1 b');
    is((await watching.save({ 'src/n.ts': 'export const n = 22;' })).log, 'a22');
    watching.child.stdin.write('q');
    is((await watching.done).status, 0);
  }

  async test_cancelling_a_watch_run_cleans_up() {
    const members = `test_teardown() { log('cleaned') }
      @Timeout(0) async test_a() { log('started'); await sleep(1e9); }`;
    const watching = new Watching(this, new Project(testClass('A', members)));
    await watching.logs(/started/);
    watching.child.stdin.write('q');
    is((await watching.done).log, 'started cleaned');
  }

  async test_bisect_names_the_polluter_and_exits() {
    using project = new Project({
      ...testClass('A', 'test_a() { ok(1) }'),
      ...testClass('B', 'test_a() { globalThis.dirty = 1; ok(1) }'),
      ...testClass('C', 'test_a() { ok(!globalThis.dirty) }'),
    });
    const { status, stdout } = await project.run(['--bisect']);
    like(stdout, /^Polluter: +TestsForB\.test_a\nVictim: +TestsForC\.test_a$/m);
    is(status, 1);
  }

  async test_failed_reruns_only_the_failure() {
    using project = new Project(testClass('A', `test_a() { log('a'); ok(1) } test_b() { log('b'); fail() }`));
    await project.run();
    is((await project.run(['--failed'])).log, 'b');
  }
}
