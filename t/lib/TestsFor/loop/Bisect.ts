import { is, isDeeply, like, Tags, TestClass, Timeout, unlike } from 'testsfor';
import { minimise } from '../../../../src/loop/bisect/minimise.js';
import { Project } from '../../support/project.js';
import { testClass, testFile } from '../../support/sources.js';

const one = (name, body = '', preamble = '') => testClass(name, `test_it() { ${body}; ok(1) }`, preamble);
const BYSTANDERS = { ...one('A'), ...one('C'), ...one('Y') };
const VICTIM = one('V', 'ok(!globalThis.dirty)');

async function bisect(files, args = []) {
  using project = new Project({ ...BYSTANDERS, ...files });
  const result = await project.run(['--bisect', ...args]);
  const named = (label) =>
    Array.from(result.stdout.matchAll(new RegExp(`^${label}: +(.*)`, 'gm')), (match) => match[1]).join(' + ');
  const command = /^ {2}npx testsfor (.*)/m.exec(result.stdout)?.[1];
  const replay = command && (await project.run(command.split(' ')));
  return { ...result, command, replay, verdict: `${named('Polluter')} -> ${named('Victim')}` };
}

@Timeout(120_000)
@Tags('slow')
export class TestsForBisect extends TestClass {
  async test_ends_with_the_polluter_the_victim_and_a_command() {
    const { status, verdict, stdout, stderr, replay } = await bisect({
      ...one('B', 'globalThis.dirty = 1'),
      ...VICTIM,
    });
    is(status, 1);
    is(verdict, 'TestsForB.test_it -> TestsForV.test_it');
    unlike(stdout, /TestsFor[ACY]/);
    like(stderr, /run 2, alone: passes/);
    like(replay.stdout, /FAIL TestsForV\.test_it[^]*1 passed, 1 failed/);
  }

  async test_a_target_that_passes_alone_is_the_victim() {
    const { verdict } = await bisect({ ...one('B', 'ok(0); globalThis.dirty = 1'), ...VICTIM }, ['V']);
    is(verdict, 'TestsForB.test_it -> TestsForV.test_it');
  }

  async test_two_polluters_one_in_the_same_class() {
    const { verdict, replay } = await bisect({
      ...one('B', 'globalThis.half = 1'),
      ...testClass(
        'V',
        'test_a() { ok(this.half = 1) } test_b() { ok(1) } test_c() { ok(!(this.half && globalThis.half)) }',
      ),
    });
    is(verdict, 'TestsForB.test_it + TestsForV.test_a -> TestsForV.test_c');
    like(replay.stdout, /2 passed, 1 failed/);
  }

  async test_pollution_at_load_time() {
    const later = await bisect({ ...one('Z', '', 'globalThis.dirty = 1;'), ...VICTIM });
    is(later.verdict, 't/TestsFor/Z.ts, when it loads -> TestsForV.test_it');
    is(later.replay.status, 1);
    const noTests = await bisect({ ...testFile('helper', 'globalThis.dirty = 1;'), ...VICTIM });
    like(noTests.replay.stdout, /FAIL TestsForV/);
  }

  async test_a_victim_that_is_a_file_a_hook_or_a_crash() {
    const dirty = { ...one('B', 'globalThis.dirty = 1', 'globalThis.loaded = 1;') };
    const file = await bisect({ ...dirty, ...one('V', '', `if (globalThis.loaded) throw new Error('x');`) });
    is(file.verdict, 't/TestsFor/B.ts, when it loads -> t/TestsFor/V.ts');
    const hook = await bisect({
      ...dirty,
      ...testClass('V', `test_startup() { if (globalThis.dirty) throw 1 } test_it() { ok(1) }`),
    });
    is(hook.verdict, 'TestsForB.test_it -> TestsForV');
    const crash = await bisect({ ...dirty, ...one('V', `if (globalThis.dirty) process.kill(process.pid, 'SIGKILL')`) });
    is(crash.verdict, 'TestsForB.test_it -> TestsForV.test_it');
  }

  async test_random_order_keeps_its_seed() {
    const files = { ...one('Z', 'globalThis.dirty = 1'), ...VICTIM };
    using project = new Project(files);
    let seed = 1;
    while ((await project.run(['--seed', String(seed)])).status === 0) seed++;
    const { command, replay } = await bisect(files, ['--seed', String(seed)]);
    is(command, `--order random --seed ${seed} -- TestsForZ.test_it TestsForV.test_it`);
    is(replay.status, 1);
  }

  async test_looks_past_a_failure_that_does_not_depend_on_order() {
    const { stdout, verdict } = await bisect({ ...one('B', 'ok(0); globalThis.dirty = 1'), ...VICTIM });
    like(stdout, /The failure of TestsForB\.test_it does not depend on order/);
    is(verdict, 'TestsForB.test_it -> TestsForV.test_it');
  }

  async test_says_when_a_test_is_flaky() {
    const counting = `import fs from 'node:fs'; const count = () => { log('x'); return fs.readFileSync('log').length / 2 };`;
    for (const passes of ['count() > 1', 'count() % 2 === 0', 'count() % 3 === 0']) {
      const { status, stdout } = await bisect(one('V', `ok(${passes})`, counting));
      is(status, 1);
      like(stdout, /TestsForV\.test_it is flaky/, passes);
    }
  }

  async test_nothing_to_bisect() {
    const green = await bisect({});
    is(`${green.status} ${green.stdout}`, '0 Nothing fails, so there is nothing to bisect: 3 tests passed.\n');
    const wrong = await bisect({}, ['Nobody']);
    is(wrong.status, 2);
    like(wrong.stderr, /^testsfor: No test matches 'Nobody'/m);
    const setUp = await bisect({ 'up.ts': `export default () => { throw new Error('no database') };` }, [
      '--global-setup',
      'up.ts',
    ]);
    like(setUp.stdout, /No test is to blame.*no database/);
  }

  async test_finds_the_smallest_set_in_few_runs() {
    const all = Array.from({ length: 1000 }, (_, index) => index);
    let runs = 0;
    const find = (fails) =>
      minimise(all, async (some) => (runs++, fails((...wanted) => wanted.every((n) => some.includes(n)))));
    isDeeply(await find((has) => has(617)), [617]);
    is(runs <= 11, true, 'a binary search');
    isDeeply(await find((has) => has(0, 500, 999)), [0, 500, 999]);
    isDeeply(await find((has) => has(1, 2) || has(900)), [900]);
    isDeeply(await find((has) => (has(10) && !has(20)) || has(700)), [700], 'a later test cleans up after an earlier');
  }
}
