import { fingerprint, WILDCARD } from './fingerprint.js';
import type { Comparison } from './matcher.js';

/** The indexes of the items on each side that found no partner. */
export interface Leftovers {
  extra: number[];
  missing: number[];
  /** The search stopped once failure was certain, so `missing` is only a start and `extra` is unknown. */
  partial?: boolean;
}

/** The got items that some expected items might match, last first. */
interface Candidates {
  all: number[];
  free: number[];
}

const FEW = 4;
const NONE = -1;
// After the first missing item, more comparisons only add detail to the message.
const COMPARISONS_AFTER_FAILURE = 50_000;

/** The pool of each expected item. Fingerprints keep pools small, which makes plain values take linear time. */
function poolsFor(
  got: readonly unknown[],
  expected: readonly unknown[],
): { pools: Candidates[]; everything: Candidates } {
  const all = got.map((_, index) => index).reverse();
  const everything = { all, free: [...all] };
  if (got.length <= FEW) return { pools: expected.map(() => everything), everything };
  const byPrint = new Map<unknown, Candidates>();
  const poolAt = (print: unknown): Candidates =>
    byPrint.get(print) ?? byPrint.set(print, { all: [], free: [] }).get(print)!;
  for (const index of all) {
    const pool = poolAt(fingerprint(got[index]));
    pool.all.push(index);
    pool.free.push(index);
  }
  byPrint.set(WILDCARD, everything);
  return { pools: expected.map((item) => poolAt(fingerprint(item))), everything };
}

/** Maximum bipartite matching, by augmenting paths. */
class Pairing {
  comparisons = 0;
  /** For each got item, its expected item. */
  readonly owners: Int32Array;
  readonly #held: Int32Array;
  /** Got items that a failed search reached. No later search can succeed through them. */
  readonly #settled = new Set<number>();

  constructor(
    readonly got: readonly unknown[],
    readonly expected: readonly unknown[],
    readonly pools: Candidates[],
  ) {
    this.owners = new Int32Array(got.length).fill(NONE);
    this.#held = new Int32Array(expected.length).fill(NONE);
  }

  *#fits(item: number, wanted: number): Comparison<boolean> {
    this.comparisons++;
    return !(yield { got: this.got[item], expected: this.expected[wanted] });
  }

  #give(item: number, wanted: number): void {
    this.owners[item] = wanted;
    this.#held[wanted] = item;
  }

  *takeFree(wanted: number): Comparison<boolean> {
    const { free } = this.pools[wanted]!;
    for (let at = free.length - 1; at >= 0; at--) {
      const item = free[at]!;
      const wasFree = this.owners[item] === NONE;
      if (wasFree && !(yield* this.#fits(item, wanted))) continue;
      free.splice(at, 1);
      if (!wasFree) continue;
      this.#give(item, wanted);
      return true;
    }
    return false;
  }

  /** Finds an item for `start`, which fits no free one, by moving others on to items that they also fit. */
  *displace(start: number): Comparison<boolean> {
    const reachedBy = new Map<number, number>();
    const unreached = new Map<Candidates, number[]>();
    const queue = [start];
    for (const wanted of queue) {
      const pool = this.pools[wanted]!;
      const rest: number[] = [];
      for (const item of unreached.get(pool) ?? pool.all) {
        if (this.#settled.has(item) || reachedBy.has(item)) continue;
        const isFree = this.owners[item] === NONE;
        if ((isFree && wanted === start) || !(yield* this.#fits(item, wanted))) {
          rest.push(item);
          continue;
        }
        reachedBy.set(item, wanted);
        if (isFree) return this.#shift(item, reachedBy);
        queue.push(this.owners[item]!);
      }
      unreached.set(pool, rest);
    }
    for (const item of reachedBy.keys()) this.#settled.add(item);
    for (const [pool, rest] of unreached) pool.all = rest;
    return false;
  }

  #shift(last: number, reachedBy: Map<number, number>): true {
    for (let item = last; item !== NONE;) {
      const wanted = reachedBy.get(item)!;
      const released = this.#held[wanted]!;
      this.#give(item, wanted);
      item = released;
    }
    return true;
  }
}

/** Pairs as many items as possible, one to one. With `needsAll`, it may stop soon after an expected item is missing. */
export function* pairUp(got: readonly unknown[], expected: readonly unknown[], needsAll = true): Comparison<Leftovers> {
  const { pools, everything } = poolsFor(got, expected);
  const pairing = new Pairing(got, expected, pools);
  const indexes = [...expected.keys()];
  // Plain values choose first: a matcher that took their item would only have to give it back.
  const queue = [
    ...indexes.filter((at) => pools[at] !== everything),
    ...indexes.filter((at) => pools[at] === everything),
  ];
  const missing: number[] = [];
  let stopAt = Infinity;
  for (const wanted of queue) {
    if (pairing.comparisons > stopAt) return { extra: [], missing, partial: true };
    if ((yield* pairing.takeFree(wanted)) || (yield* pairing.displace(wanted))) continue;
    if (missing.push(wanted) === 1 && needsAll) stopAt = pairing.comparisons + COMPARISONS_AFTER_FAILURE;
  }
  return { extra: [...got.keys()].filter((item) => pairing.owners[item] === NONE), missing };
}

/** Like `pairUp`, but an item may be the partner of many, so repeats do not count. */
export function* pairWithRepeats(got: readonly unknown[], expected: readonly unknown[]): Comparison<Leftovers> {
  const { pools } = poolsFor(got, expected);
  const covered = new Set<number>();
  const missing: number[] = [];
  for (const [wanted, pool] of pools.entries()) {
    const rest: number[] = [];
    let found = false;
    for (const item of pool.free) {
      if (covered.has(item)) continue;
      if (yield { got: got[item], expected: expected[wanted] }) rest.push(item);
      else found = Boolean(covered.add(item));
    }
    pool.free = rest;
    for (let at = 0; !found && at < pool.all.length; at++) {
      const item = pool.all[at]!;
      found = covered.has(item) && !(yield { got: got[item], expected: expected[wanted] });
    }
    if (!found) missing.push(wanted);
  }
  return { extra: [...got.keys()].filter((item) => !covered.has(item)), missing };
}
