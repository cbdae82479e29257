import fs from 'node:fs';
import { is, like, note, ok, TestClass } from 'testsfor';
import { isAlive, until } from '../lib/support/processes.js';
import { CHECKOUT, Project } from '../lib/support/project.js';
import { source, testClass } from '../lib/support/sources.js';

const COUNTER = {
  'src/counter.ts':
    'let n = 0;\r\nexport function next() {\r\n  return ++n;\r\n}\r\nexport function unused() {\r\n  return 0;\r\n}\r\n',
};
const counting = (name) =>
  testClass(
    name,
    `test_a() { log(process.env.TESTSFOR_WORKER + ':' + next()); ok(1) }`,
    `import { next } from '../../src/counter.js';`,
  );
const TWO_FILES = { ...COUNTER, ...counting('A'), ...counting('B') };

const FETCHES = `const server = require('http').createServer((_, reply) => reply.end()).listen(0, '127.0.0.1', async () => {
  await fetch('http://127.0.0.1:' + server.address().port);
  process.exit(0);
});`;

export class TestsForRunningOnWindows extends TestClass {
  test_this_is_windows() {
    is(process.platform, 'win32');
  }

  async test_the_examples() {
    using project = new Project();
    // Under Wine 8, fetch cannot connect even in plain Node.
    const canFetch = (await project.node(['-e', FETCHES])).status === 0;
    ok(canFetch || process.env.UNDER_WINE, 'fetch works, unless this is Wine');
    if (!canFetch) note('Plain Node cannot fetch here, so the examples tagged network are left out.');
    const filter = canFetch ? [] : ['--exclude-tags', 'network'];
    const { status, output } = await project.run(['--dir', 'examples', ...filter], { cwd: CHECKOUT });
    like(output, /^\d\d+ passed, 0 failed, 0 skipped/m);
    is(status, 0);
  }

  async test_workers_and_isolation() {
    using project = new Project(TWO_FILES);
    is((await project.run()).log, '1:1 1:2');
    is((await project.run(['--isolate'])).log, '1:1 1:1');
    const { log, tree } = await project.tap(['--jobs', '2', '--isolate']);
    is(tree, 'ok TestsForA { ok test_a }, ok TestsForB { ok test_a }');
    like(log, /^[12]:1 [12]:1$/);
  }

  async test_a_worker_that_dies_fails_only_its_test() {
    using project = new Project({
      ...TWO_FILES,
      ...testClass('A', `test_a() { process.kill(process.pid, 'SIGKILL'); for (;;); }`),
    });
    is((await project.tap(['--jobs', '2'])).tree, 'not ok TestsForA { not ok test_a }, ok TestsForB { ok test_a }');
  }

  async test_coverage() {
    using project = new Project(TWO_FILES);
    for (const jobs of ['1', '2']) {
      fs.rmSync(project.path('coverage'), { recursive: true, force: true });
      like((await project.run(['--coverage', '--jobs', jobs])).output, /counter\.ts/);
      like(project.read('coverage/lcov.info'), /^SF:src[\\/]counter\.ts\r?$[^]*^DA:3,2\r?\nDA:6,0\r?$/m);
    }
  }

  async test_shards_merge_into_one_verdict() {
    using project = new Project({ ...TWO_FILES, ...testClass('C', 'test_a() { is(1, 2) }') });
    for (const part of [1, 2]) await project.run(['--shard', `${part}/2`, '--reporter', `tap=out\\${part}.tap`]);
    const { status, output } = await project.run(['merge', 'out\\*.tap']);
    like(output, /at t\/TestsFor\/C\.ts:1[^]*^2 passed, 1 failed/m);
    is(status, 1);
  }

  async test_an_endless_loop_is_ended() {
    using project = new Project({ ...TWO_FILES, ...testClass('A', '@Timeout(200) test_a() { for (;;); }') });
    for (const jobs of ['1', '2']) {
      const { status, output } = await project.run(['--jobs', jobs]);
      like(output, /FAIL TestsForA\.test_a[^]*200 ms/);
      is(status, 1);
    }
  }

  async test_workers_end_with_their_parent() {
    const endless = (name) => testClass(name, '@Timeout(0) test_a() { log(process.pid); for (;;); }');
    using project = new Project({
      ...endless('A'),
      ...endless('B'),
      't/suite.mjs': source('await runTests({ jobs: 2 });'),
    });
    const { child, done } = project.start(process.execPath, ['t\\suite.mjs']);
    const [, ...workers] = await until(() => /(\d+) (\d+) /.exec(project.read('log')), this.test_signal);
    child.kill();
    await done;
    ok(await until(() => !workers.some(isAlive), this.test_signal));
  }
}
