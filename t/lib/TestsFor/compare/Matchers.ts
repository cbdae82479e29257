import { ArrayRef, Int } from 'testsfor/types';
import { z } from 'zod';
import { intercept, isDeeply, TestClass, throwsOk } from 'testsfor';
import {
  all,
  any,
  arrayEach,
  bag,
  bool,
  cmpBag,
  cmpDeeply,
  cmpMethods,
  cmpSet,
  code,
  eqDeeply,
  hashEach,
  ignore,
  methods,
  noclass,
  none,
  num,
  objIsa,
  re,
  set,
  shallow,
  str,
  subbagof,
  subhashof,
  subsetof,
  superbagof,
  superhashof,
  supersetof,
  useclass,
} from 'testsfor/deep';
import { fails, failureOf, passes } from '../../support/verdicts.js';

class Point {
  x = 1;
  get size() {
    return 2;
  }
  plus(n = 0) {
    return this.x + n;
  }
}

const point = new Point();

// A matcher, the values that it takes, and the values that it refuses.
const TABLE = {
  ignore: [{ a: ignore() }, [{ a: undefined }, { a: [] }], [{}]],
  shallow: [shallow(point), [point], [new Point()]],
  re: [re(/^\d+$|undefined/g), ['12', '12', 12], ['a', undefined, [1]]],
  captures: [re(/(\d)-(\d)/, ['1', ignore()]), ['1-2'], ['2-2']],
  allCaptures: [re(/(\d)/g, bag('2', '1')), ['a1b2'], ['a1']],
  str: [str('1'), [1, '1', { toString: () => '1' }], [2, Object.create(null)]],
  num: [num(0, 0.1), [0.1, -0.05, '0.0', 0n], [0.2, NaN, '', null, [], 'a']],
  bool: [bool(true), [1, 'a'], [0, null]],
  code: [code((n) => [n > 0, 'not positive']), [1], [0]],
  all: [all(re(/a/), re(/b/)), ['ab'], ['a']],
  any: [any(1, [2]), [1, [2]], [2]],
  none: [none(1, [2]), [2], [1, [2]]],
  objIsa: [objIsa(Point), [point], [{ x: 1 }, Point, null]],
  noclass: [noclass([{ x: 1 }]), [[point]], [[{ x: 2 }], { 0: point }]],
  useclass: [noclass([useclass({ x: 1 })]), [[{ x: 1 }]], [[point]]],
  methods: [
    methods({ size: 2, plus: 1 }, [['plus', 2], 3]),
    [point],
    [{ size: 2 }, null, { size: 2, plus: () => null.x }],
  ],
  superhashof: [
    superhashof({ x: 1, size: ignore() }),
    [point, { x: 1, size: 0, y: 2 }],
    [{ x: 1 }, { x: 2, size: 0 }, null],
  ],
  subhashof: [
    subhashof({ x: 1, y: 2 }),
    [{}, point, new Map([['y', 2]])],
    [{ z: 1 }, { x: 2 }, [], new Map([['z', 1]])],
  ],
  hashEach: [hashEach(1), [{}, { a: 1 }, new Map([[0, 1]])], [{ a: 2 }, [1], new Set([2])]],
  arrayEach: [arrayEach(1), [[], [1, 1]], [[1, 2], {}, '']],
  bag: [bag(re(/a/), re(/b/)), [['ab', 'a'], new Set(['b', 'a'])], [['ab'], ['a', 'a'], 'ab']],
  superbagof: [superbagof(1, 1), [[1, 2, 1]], [[1, 2]]],
  subbagof: [subbagof(1, 2), [[], [2]], [[1, 1]]],
  set: [set(1, 2, 2), [[2, 1, 1]], [[1], [1, 2, 3]]],
  supersetof: [supersetof(1, 1), [[2, 1]], [[2]]],
  subsetof: [subsetof(1, 2), [[1, 1]], [[3]]],
  inSet: [new Set([ignore(), 1]), [new Set([1, 2])], [new Set([2, 3])]],
  type: [
    { n: Int, list: ArrayRef },
    [{ n: 1, list: [] }],
    [
      { n: 1.5, list: [] },
      { n: 1, list: 1 },
    ],
  ],
  schema: [bag(z.string(), 1, 2, 3, 4), [[1, 2, 'a', 3, 4]], [[1, 2, 5, 3, 4]]],
};

export class TestsForMatchers extends TestClass {
  test_each_matcher_both_ways() {
    for (const [name, [matcher, taken, refused]] of Object.entries(TABLE)) {
      passes(() => taken.map((value) => cmpDeeply(value, matcher)), name);
      for (const value of refused) fails(() => cmpDeeply(value, matcher), /^(?!the check threw)/, name);
    }
  }

  test_shorthands() {
    passes(() => [cmpBag([2, 1], [1, 2]), cmpSet([1, 1], [1]), cmpMethods(point, { size: 2 })]);
    passes(() => cmpMethods(point, [[['plus', 1], 2]]));
    fails(() => cmpBag([1, 1, 2], [1, 2, 2]), '1 missing item: 2; 1 extra item: 1');
    fails(() => cmpSet([1, 3], [1]), '1 extra item: 3');
    fails(() => cmpMethods(point, [[['plus', 1], 3]]), 'plus(1): expected 3, got 2');
    fails(() => cmpBag([1], 1), /needs an array/);
  }

  test_eqDeeply_records_nothing() {
    let verdicts;
    isDeeply(
      intercept(() => void (verdicts = [eqDeeply([1], [num(1)]), eqDeeply([1], [2])])),
      [],
    );
    isDeeply(verdicts, [true, false]);
    throwsOk(() => eqDeeply(Promise.resolve(1), none(1)), /await/);
  }

  test_a_misused_matcher_fails_even_under_none() {
    for (const matcher of [
      re(),
      num('a'),
      num(1, -1),
      code(true),
      objIsa(),
      superhashof(1),
      subhashof([]),
      methods(),
    ]) {
      fails(() => cmpDeeply(1, none(matcher)), /^\w+ needs .* Write /);
    }
    fails(
      () =>
        cmpDeeply(
          1,
          code(async () => false),
        ),
      /returned a promise/,
    );
  }

  test_matchers_do_not_act_in_isDeeply() {
    isDeeply(failureOf(() => isDeeply([1], [ignore()])).notes, ['Matchers and types work only in cmpDeeply.']);
    fails(() => isDeeply(re(/a/), re(/b/)), 'expected re(/b/), got re(/a/)');
  }

  test_methods_takes_a_flat_list() {
    passes(() => [cmpDeeply(point, methods('size', 2, ['plus', 2], 3)), cmpMethods(point, ['size', 2])]);
    fails(() => cmpDeeply(point, methods('size', 2, ['plus', 2], 4)), 'plus(2): expected 4, got 3');
    fails(() => cmpDeeply(point, methods('size', 2, 'plus')), /needs names and results/);
  }

  test_code_refuses_an_answer_that_is_only_truthy() {
    fails(
      () =>
        cmpDeeply(
          1,
          code((got) => z.string().safeParse(got)),
        ),
      /an object with success: false/,
    );
    fails(
      () =>
        cmpDeeply(
          1,
          code(() => () => false),
        ),
      /returned a function/,
    );
  }
}
