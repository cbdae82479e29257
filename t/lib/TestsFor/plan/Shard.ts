import fs from 'node:fs';
import fc from 'fast-check';
import { cmpOk, is, isDeeply, ok, pass, TestClass, throwsOk } from 'testsfor';
import { choosePart } from '../../../../src/plan/shard-choice.js';
import { divide } from '../../../../src/plan/shard.js';
import { hashOf } from '../../../../src/model/text.js';
import { Project } from '../../support/project.js';

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const auto = (env) => Object.values(choosePart('auto', env)).join('/');

export class TestsForDividing extends TestClass {
  test_parts_are_disjoint_complete_and_blind_to_the_order_given() {
    const property = fc.property(fc.uniqueArray(fc.string()), fc.integer({ min: 1, max: 20 }), (names, total) => {
      const partsOf = (given) => divide(given, total, (name) => 1 + (name.length % 3));
      const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
      const parts = partsOf(names);
      return (
        parts.length <= total && same(parts.flat().sort(), names.toSorted()) && same(parts, partsOf(names.toReversed()))
      );
    });
    fc.assert(property, { seed: 1 });
    pass();
  }

  // No division can beat the mean or the dearest class, so being near the greater of them is being near the best.
  test_10000_skewed_classes_over_64_shards() {
    const names = Array.from({ length: 10_000 }, (_, index) => `t/TestsFor/${index}.ts`);
    const costOf = (name) => Math.round(Math.min(60_000, 20 / ((hashOf(name) + 1) / 2 ** 32)));
    const best = Math.max(sum(names.map(costOf)) / 64, ...names.map(costOf));
    const slowest = (parts) => Math.max(...parts.map((part) => sum(part.map(costOf))));
    cmpOk(slowest(divide(names, 64, costOf)), '<=', 1.05 * best);
    cmpOk(slowest(divide(names, 64, () => 1)), '>', 1.2 * best, 'which it is not without timings');
  }
}

export class TestsForChoosingAPart extends TestClass {
  test_by_hand() {
    isDeeply(choosePart('2/4', {}), { index: 2, total: 4 });
    for (const text of ['0/4', '5/4', '1/0', '1', '1/2/3', '-1/2', '1.5/2', 'a/b', '', '1/100001'])
      throwsOk(() => choosePart(text, {}), /must be auto or i\/n/, text);
  }

  test_each_system_counts_in_its_own_way() {
    is(auto({ CI_NODE_INDEX: '1', CI_NODE_TOTAL: '3' }), '1/3');
    is(auto({ CIRCLE_NODE_INDEX: '0', CIRCLE_NODE_TOTAL: '3' }), '1/3');
    is(auto({ BUILDKITE_PARALLEL_JOB: '2', BUILDKITE_PARALLEL_JOB_COUNT: '3' }), '3/3');
    is(auto({ JOB_COMPLETION_INDEX: '1', JOB_COMPLETIONS: '3' }), '2/3');
  }

  test_bazel_wins_and_is_told() {
    using project = new Project();
    const bazel = { TEST_SHARD_INDEX: '0', TEST_TOTAL_SHARDS: '2', TEST_SHARD_STATUS_FILE: project.path('status') };
    is(auto({ ...bazel, CI_NODE_INDEX: '3', CI_NODE_TOTAL: '3' }), '1/2');
    ok(fs.existsSync(project.path('status')));
  }

  test_a_job_that_is_not_parallel_runs_everything() {
    is(auto({ GITLAB_CI: 'true', CI_NODE_TOTAL: '1' }), '1/1');
    is(auto({ BUILDKITE: 'true' }), '1/1');
  }

  test_it_does_not_guess() {
    throwsOk(() => auto({}), /found none of/);
    throwsOk(() => auto({ JOB_COMPLETION_INDEX: '0' }), /but not JOB_COMPLETIONS/);
    throwsOk(() => auto({ CI_NODE_INDEX: '0', CI_NODE_TOTAL: '2' }), /GitLab counts from 1/);
    throwsOk(() => auto({ CI_NODE_TOTAL: '3' }), /but not CI_NODE_INDEX/);
  }
}
