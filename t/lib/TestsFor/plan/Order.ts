import { Fixture, TestClass, is, isDeeply, isnt, like } from 'testsfor';
import { Project } from '../../support/project.js';
import { testClass } from '../../support/sources.js';

const METHODS = [...'hgfedcba'].map((letter) => `test_${letter}() { ok(1) }`).join(' ');

export class TestsForOrder extends TestClass {
  @Fixture({ scope: 'test' }) get project() {
    return new Project({ ...testClass('B', METHODS), ...testClass('A', 'test_z() { fail() } test_y() { ok(1) }') });
  }

  async order(args, env = {}) {
    const { stdout } = await this.project.run(['list', ...args], { env });
    return stdout.replace(/.*test_|\n/g, '');
  }

  async test_declared_sorted_and_by_comparator() {
    is(await this.order([]), 'zyhgfedcba');
    is(await this.order(['--order', 'sorted']), 'yzabcdefgh');
    this.project.write({ 'testsfor.config.js': 'export default { order: (a, b) => b.name.localeCompare(a.name) }' });
    is(await this.order([]), 'hgfedcbazy');
  }

  async test_a_seed_replays_and_keeps_the_order_of_a_part() {
    const whole = await this.order(['--order', 'random', '--seed', '7']);
    isnt(whole, await this.order(['--order', 'random', '--seed', '8']));
    is(await this.order(['--order', 'random'], { TESTSFOR_SEED: '7' }), whole);
    is(await this.order(['--seed', '7', '--exclude', '_[cdz]']), whole.replace(/[cdz]/g, ''));
    isDeeply([...whole].sort().join(''), 'abcdefghyz');
  }

  async test_the_seed_is_printed_and_in_the_rerun_command() {
    const { stdout } = await this.project.run(['--order', 'random']);
    like(stdout, /testsfor --order random --seed 20\d{6} -- TestsForA\.test_z/);
  }
}
