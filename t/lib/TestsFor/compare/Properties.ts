import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { cmpOk, intercept, is, isDeeply, livesOk, TestClass } from 'testsfor';
import { any, bag, cmpBag, cmpSet, eqDeeply, set, subbagof, subsetof, superbagof, supersetof } from 'testsfor/deep';
import { passes } from '../../support/verdicts.js';

const RUNS = { seed: 20_240_229, numRuns: 1500 };
// Older Nodes judge these values otherwise.
const IS_NEWEST = Number.parseInt(process.versions.node) >= 26;

const symbol = Symbol('key');
class Point {}

const pick = (next, choices) => choices[next() % choices.length];
const several = (next, make) => Array.from({ length: pick(next, [0, 1, 2, 2, 3, 7]) }, make);
const keyed = (next, target, part) =>
  Object.assign(target, Object.fromEntries(several(next, () => [pick(next, ['a', 'b', symbol]), part()])));

const LEAVES = [
  (next) => pick(next, [0, -0, 1, NaN, '1', 1n, null, undefined, true, symbol, Point]),
  (next) => new Date(pick(next, [0, 1, IS_NEWEST ? NaN : 2])),
  (next) => new RegExp('a', pick(next, ['', 'g'])),
  (next) => Object(pick(next, [0, -0, 'a', false, 1n])),
  (next) => pick(next, [Uint8Array, Int8Array, Float64Array]).of(pick(next, [0, -0, 1])),
];

const BRANCHES = [
  (next, part) => several(next, part),
  (next, part) => Object.assign([], { [pick(next, [0, 1, 'a'])]: part() }),
  (next, part) => keyed(next, {}, part),
  (next, part) => keyed(next, pick(next, [new Point(), Object.create(null), new Date(0)]), part),
  (next, part) => new Set(several(next, part)),
  (next, part) => new Map(several(next, () => [part(), part()])),
  (next, part) => new (pick(next, [Error, TypeError]))('x', IS_NEWEST && next() % 2 ? { cause: part() } : {}),
];

/** Builds a value from a list of choices, so that two lists that are nearly the same give values that are too. */
function build(choices, reversed) {
  let at = 0;
  const next = () => choices[at++] ?? 0;
  const value = (depth) => {
    const made = pick(next, depth < 4 ? [...LEAVES, ...BRANCHES] : LEAVES)(next, () => value(depth + 1));
    return reversed && (made instanceof Set || made instanceof Map) ? new made.constructor([...made].reverse()) : made;
  };
  return pick(next, BRANCHES)(next, () => value(1));
}

function largestPairing(items, wanted) {
  if (wanted.length === 0) return 0;
  const rest = wanted.slice(1);
  const sizes = items.map((item, at) =>
    wanted[0].includes(item) ? 1 + largestPairing(items.toSpliced(at, 1), rest) : 0,
  );
  return Math.max(largestPairing(items, rest), ...sizes);
}

// Node 22 itself throws on some maps that have both `null` and objects as keys.
function nodesVerdict(a, b) {
  try {
    return isDeepStrictEqual(a, b);
  } catch {
    return fc.pre(false);
  }
}

const holds = (...property) => livesOk(() => fc.assert(fc.property(...property), RUNS));
const digit = fc.nat(4);
const items = fc.array(digit, { maxLength: 6 });
const choiceLists = fc.array(fc.array(digit, { minLength: 1, maxLength: 3 }), { maxLength: 6 });
const asMatchers = (wanted) => wanted.map((choices) => ({ n: choices.length === 1 ? choices[0] : any(...choices) }));
const asObjects = (numbers) => numbers.map((n) => ({ n }));

export class TestsForProperties extends TestClass {
  test_the_verdict_is_that_of_node() {
    const verdicts = new Set();
    holds(fc.array(fc.nat(923), { minLength: 30, maxLength: 60 }), fc.nat(40), fc.nat(923), (choices, at, other) => {
      const [a, b] = [build(choices), build(choices.toSpliced(at, 1, other), true)];
      const verdict = nodesVerdict(a, b);
      const [{ passed, failure }] = intercept(() => isDeeply(a, b));
      verdicts.add(verdict);
      return passed === verdict && eqDeeply(a, b) === verdict && !failure?.message.startsWith('the check threw');
    });
    is(verdicts.size, 2, 'saw equal and unequal values');
  }

  test_bags_pair_whenever_brute_force_can() {
    holds(items, choiceLists, (got, wanted) => {
      const size = largestPairing(got, wanted);
      const verdicts = [bag, superbagof, subbagof].map((kind) => eqDeeply(asObjects(got), kind(...asMatchers(wanted))));
      return isDeepStrictEqual(verdicts, [
        size === got.length && size === wanted.length,
        size === wanted.length,
        size === got.length,
      ]);
    });
  }

  test_a_bag_that_is_known_to_fit_is_found_to() {
    holds(
      fc.array(fc.tuple(fc.nat(30), fc.array(fc.nat(30), { maxLength: 3 })), { maxLength: 40, size: 'max' }),
      (rows) => {
        const got = asObjects(rows.map(([n]) => n).sort());
        return eqDeeply(got, bag(...asMatchers(rows.map(([n, decoys]) => [...decoys, n]))));
      },
    );
  }

  test_sets_follow_their_definition() {
    holds(items, choiceLists, (got, wanted) => {
      const hasAll = wanted.every((choices) => got.some((n) => choices.includes(n)));
      const hasOnly = got.every((n) => wanted.flat().includes(n));
      const verdicts = [set, supersetof, subsetof].map((kind) => eqDeeply(asObjects(got), kind(...asMatchers(wanted))));
      return isDeepStrictEqual(verdicts, [hasAll && hasOnly, hasAll, hasOnly]);
    });
  }

  test_ten_thousand_plain_values_are_each_read_a_few_times() {
    let reads = 0;
    const rows = (step) =>
      Array.from({ length: 10_000 }, (_, at) => ({
        get id() {
          reads++;
          return (at * step) % 10_000;
        },
      }));
    passes(() => [cmpBag(rows(1), rows(7)), cmpSet(rows(1), rows(7)), isDeeply(new Set(rows(1)), new Set(rows(7)))]);
    cmpOk(reads, '<', 200_000);
  }
}
