import assert from 'node:assert';
import * as chai from 'chai';
import { expect } from 'expect';
import { intercept, is, isDeeply, like, subtest, TestClass } from 'testsfor';
import { diffText } from '../../support/verdicts.js';

const failureFrom = (body) => intercept(() => subtest('throws', body))[0].entries[0].failure;
const failureFor = (value) =>
  failureFrom(() => {
    throw value;
  });
const lineOf = ({ source, place }) => source.lines[place.line - source.start];

export class TestsForThrown extends TestClass {
  test_any_value_is_a_failure() {
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    is(failureFor(undefined).message, 'threw undefined, which is not an Error');
    is(failureFor('').message, "threw '', which is not an Error");
    like(failureFor(proxy).message, /Revoked Proxy/);
    like(failureFor(Object.create(null)).message, /null prototype/);
    const trap = { get: () => null.x, enumerable: true };
    is(
      failureFor(Object.defineProperties(new RangeError(), { stack: trap, message: trap, cause: trap })).message,
      'RangeError',
    );
  }

  test_an_error_shows_its_class_and_properties() {
    class DiskError extends Error {}
    const failure = failureFor(Object.assign(new DiskError('full'), { code: 'ENOSPC' }));
    is(failure.message, 'DiskError: full');
    isDeeply(failure.notes, ["code: 'ENOSPC'"]);
  }

  test_causes_and_members() {
    const { causes } = failureFor(new AggregateError([new Error('a', { cause: 'why' }), new Error('b')]));
    isDeeply([causes[0].message, causes[0].causes[0].message, causes[1].message], ['Error: a', "'why'", 'Error: b']);
  }

  test_endless_causes_end() {
    const loop = new Error('loop');
    loop.cause = loop;
    is(failureFor(loop).causes, undefined);
    const many = failureFor(new AggregateError(Array.from({ length: 5000 }, () => new Error('x'))));
    is(many.causes.length, 20);
    like(many.notes[0], /first 20 causes/);
  }

  test_a_stack_in_the_message_is_not_the_place() {
    like(lineOf(failureFor(new Error(`child failed\n    at main (${import.meta.filename}:1:1)`))), /child failed/);
  }

  test_other_libraries_get_our_place_and_diff() {
    const [got, wanted] = [{ roles: ['dev'] }, { roles: ['ops'] }];
    const checks = [
      () => assert.deepStrictEqual(got, wanted),
      () => assert.deepEqual(got, wanted),
      () => chai.expect(got).to.deep.equal(wanted),
      () => chai.assert.deepEqual(got, wanted),
      () => expect(got).toEqual(wanted),
      () => expect(got).toStrictEqual(wanted),
    ];
    for (const failure of checks.map(failureFrom)) {
      is(failure.message, "roles[0]: expected 'ops', got 'dev'");
      isDeeply(diffText(failure).slice(2, 4), ["-     'ops'", "+     'dev'"]);
      like(lineOf(failure), /wanted\),$/);
    }
  }

  test_their_own_words_are_kept_where_they_say_more() {
    is(failureFrom(() => assert.strictEqual(1, 2, 'the count')).message, 'the count\nexpected 2, got 1');
    is(failureFrom(() => assert.deepStrictEqual([1], [2], 'the list')).message, 'the list\n[0]: expected 2, got 1');
    is(failureFrom(() => assert.ok(0, 'is stored')).message, 'is stored');
    is(failureFrom(() => chai.expect(3).to.be.above(5)).message, 'expected 3 to be above 5');
    is(failureFrom(() => chai.expect([1]).to.not.deep.equal([1])).got, undefined);
    like(failureFrom(() => expect(1).not.toBe(1)).message, /not\.toBe/);
    is(failureFrom(() => expect({ a: 1, b: 2 }).toEqual({ a: expect.any(Number), b: 3 })).path, 'b');
  }
}
