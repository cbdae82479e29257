import { is, isDeeply, like, TestClass, unlike } from 'testsfor';
import { choosePart } from '../../../../src/plan/shard-choice.js';
import { nodeFlags } from '../../../../src/run/supervisor/node-flags.js';
import { cpuQuota } from '../../../../src/session/usable-cpus.js';
import { runOrSkip } from '../../support/programs.js';
import { Project } from '../../support/project.js';
import { testClass } from '../../support/sources.js';

const SUITE = { ...testClass('A', 'test_a() { ok(1) } test_b() { ok(1) }'), ...testClass('B', 'test_b() { fail() }') };

function quotaOf(groups, files) {
  using project = new Project({ 'proc/cgroup': groups, ...files });
  return cpuQuota(project.path('proc'), project.path('fs'));
}

export class TestsForServices extends TestClass {
  async test_a_gitlab_matrix_is_not_taken_for_shards() {
    const job = (name) => ({ CI_NODE_INDEX: '2', CI_NODE_TOTAL: '2', CI_JOB_NAME: name });
    for (const name of ['test 2/2', 'test: [unit] 2/2', undefined])
      isDeeply(choosePart('auto', job(name)), { index: 2, total: 2 }, name);
    isDeeply(choosePart('2/2', job('test: [22]')), { index: 2, total: 2 });

    using project = new Project(SUITE);
    const { output } = await project.run(['--shard', 'auto'], { env: job('test: [22, linux]') });
    like(output, /^2 passed, 1 failed/m);
    like(output, /one variant of a GitLab parallel:matrix/);
  }

  test_a_flag_of_node_is_passed_on_or_dropped_with_its_value() {
    const words = '--inspect-port 9333 -r ./a.cjs --test-reporter tap --expose-gc --watch-path=src -e 1 -C dev';
    is(nodeFlags(words.split(' ')).join(' '), '-r ./a.cjs --expose-gc -C dev');
  }

  async test_changed_in_a_git_hook_that_enters_a_package() {
    const files = Object.entries({ ...SUITE, 'package.json': '{ "type": "module" }' });
    using project = new Project(Object.fromEntries(files.map(([name, text]) => [`pkg/${name}`, text])));
    const identity = ['-c', 'user.name=t', '-c', 'user.email=t@example.com', '-c', 'commit.gpgsign=false'];
    project.write({ '.gitignore': 'log\nnode_modules\n' });
    for (const args of [['init'], ['add', '.'], ['commit', '-m', 'work']])
      runOrSkip(this, 'git', ['-C', project.dir, ...identity, ...args]);
    project.write({ 'pkg/t/TestsFor/A.ts': `${project.read('pkg/t/TestsFor/A.ts')}\n` });
    for (const env of [{ GIT_DIR: project.path('.git') }, { GIT_DIR: '.git', GIT_INDEX_FILE: '.git/index' }]) {
      const { output } = await project.run(['--changed', '--no-cache'], { cwd: 'pkg', env });
      like(output, /^2 passed, 0 failed/m, env.GIT_DIR);
    }
  }

  test_the_cpu_quota_of_a_container() {
    is(quotaOf('0::/\n', { 'fs/cpu.max': '150000 100000\n' }), 1.5);
    is(quotaOf('0::/\n', { 'fs/cpu.max': 'max 100000\n' }), Infinity);
    is(quotaOf('0::/pod/job\n', { 'fs/pod/cpu.max': '50000 100000\n', 'fs/pod/job/cpu.max': 'max 100000\n' }), 0.5);
    const version1 = (quota) => ({ 'fs/cpu/cpu.cfs_quota_us': `${quota}\n`, 'fs/cpu/cpu.cfs_period_us': '100000\n' });
    is(quotaOf('5:cpuset:/\n4:cpu,cpuacct:/docker/1f\n', version1(200_000)), 2);
    is(quotaOf('4:cpu,cpuacct:/\n', version1(-1)), Infinity);
    is(quotaOf('', {}), Infinity);
  }

  async test_bazel_gets_a_junit_report_and_its_filter_is_honoured() {
    using project = new Project(SUITE);
    const bazel = (filter) => ({
      env: { XML_OUTPUT_FILE: project.path('out/test.xml'), TESTBRIDGE_TEST_ONLY: filter },
    });
    like((await project.run(['t'], bazel('A.test_a,B'))).stdout, /^1 passed, 1 failed/m);
    like(project.read('out/test.xml'), /<testcase name="test_a"/);

    const { tree } = await project.tap(['--reporter', 'junit=out/test.xml'], bazel('test_b'));
    is(tree, 'ok TestsForA { ok test_b }, not ok TestsForB { not ok test_b }');
    unlike(project.read('out/test.xml'), /test_a"/);
  }
}
