import { UserError } from '../model/errors.js';
import { anyRuleOf } from './foreign-rule.js';
import { isObject } from './kinds.js';
import { type Comparison, type Difference, differs, type ValuePair, ruleOf } from './matcher.js';
import { arePlainAndEqual } from './plain.js';
import { compareObjects, type Inherited } from './structure.js';

/** How a comparison is made. */
export interface Mode {
  /** Whether matchers in the expected value act. Without them, the verdict is that of `util.isDeepStrictEqual`. */
  matchers: boolean;
  /** Whether prototypes count. They do by default. */
  classes?: boolean;
  /** Whether two cycles of different lengths can be equal. The default is the value of `matchers`. */
  unrolls?: boolean;
}

export const EXACT: Mode = { matchers: false };
export const MATCHING: Mode = { matchers: true };

const DEEPEST = 500_000;
// Remembering equal pairs keeps shared references from costing exponential time, but small values gain nothing by it.
const REMEMBER_AFTER = 200;

interface StackFrame extends Inherited {
  pair: ValuePair;
  work: Comparison<unknown>;
  /** How many assumptions there were before it. */
  mark: number;
}

/** Pairs that are assumed to be equal. A comparison that fails removes the assumptions made inside it. */
class Assumptions {
  readonly #withClasses = new Map<unknown, Set<unknown>>();
  readonly #withoutClasses = new Map<unknown, Set<unknown>>();
  readonly #log: [Set<unknown>, unknown][] = [];

  get size(): number {
    return this.#log.length;
  }

  /** Returns false if the pair was there already. */
  add({ got, expected }: ValuePair, classes: boolean): boolean {
    const table = classes ? this.#withClasses : this.#withoutClasses;
    let partners = table.get(got);
    if (!partners) table.set(got, (partners = new Set()));
    if (partners.has(expected)) return false;
    this.#log.push([partners.add(expected), expected]);
    return true;
  }

  keepFirst(count: number): void {
    for (const [partners, expected] of this.#log.splice(count)) partners.delete(expected);
  }
}

const STARTED = Symbol('started');

/** Runs comparisons on its own stack, so that deeply nested values cannot overflow the call stack. */
export class Engine {
  /** How many pairs it has compared. */
  effort = 0;
  readonly #mode: Mode;
  readonly #levels: StackFrame[] = [];
  /** Each value that is being compared, and its partner. */
  readonly #open = new Map<unknown, unknown>();
  #assumed: Assumptions | undefined;

  constructor(mode: Mode) {
    this.#mode = mode;
  }

  compare(got: unknown, expected: unknown): Difference | undefined {
    this.#reset();
    const answer = this.#start({ got, expected }, { classes: this.#mode.classes ?? true, makers: [] });
    return answer === STARTED ? (this.#finish() as Difference | undefined) : answer;
  }

  /** Runs a comparison to its end and returns its result. */
  drive<Result>(work: Comparison<Result>): Result {
    this.#reset();
    const pair = { got: undefined, expected: undefined };
    this.#levels.push({ pair, work, mark: 0, classes: this.#mode.classes ?? true, makers: [] });
    return this.#finish() as Result;
  }

  // An earlier comparison may have thrown half way.
  #reset(): void {
    if (this.#levels.length === 0) return;
    this.#levels.length = 0;
    this.#open.clear();
    this.#assumed = undefined;
  }

  #finish(): unknown {
    const levels = this.#levels;
    let answer: Difference | undefined;
    for (;;) {
      const level = levels[levels.length - 1]!;
      const next = level.work.next(answer);
      let { pair } = level;
      if (next.done) {
        answer = next.value as Difference | undefined;
        this.#leave(level, answer !== undefined);
        if (levels.length === 0) return answer;
      } else {
        const started = this.#start((pair = next.value), level);
        answer = started === STARTED ? undefined : started;
      }
      if (answer && pair.step) answer.steps.push(pair.step);
    }
  }

  #start(pair: ValuePair, outer: Inherited): Difference | undefined | typeof STARTED {
    const { got, expected, classes = outer.classes, makers = outer.makers } = pair;
    const { matchers, unrolls = matchers } = this.#mode;
    this.effort++;
    if (Object.is(got, expected)) return undefined;
    const rule = matchers ? anyRuleOf(expected) : undefined;
    if (!rule && (!isObject(got) || !isObject(expected) || ruleOf(expected))) return differs(got, expected);
    if (this.#open.has(got) || this.#open.has(expected)) return this.#closeCycle(pair);
    const mark = this.#assumed?.size ?? 0;
    const remembers = unrolls ? isObject(got) : this.effort > REMEMBER_AFTER;
    if (remembers && !(this.#assumed ??= new Assumptions()).add(pair, classes)) return undefined;
    if (this.#levels.length >= DEEPEST) throw new UserError(`The values are nested more than ${DEEPEST} levels deep.`);
    if (!unrolls) this.#open.set(got, expected).set(expected, got);
    const work = rule ? rule.compare(got) : compareObjects(got as object, expected as object, { classes, makers });
    this.#levels.push({ pair, work, mark, classes, makers });
    return STARTED;
  }

  // As in Node, two cycles are equal when they close at the same step.
  #closeCycle({ got, expected }: ValuePair): Difference | undefined {
    if (this.#open.get(got) === expected) return undefined;
    // They lead back to different ancestors, which may still be equal.
    if (this.#open.has(got) && this.#open.has(expected))
      return compare(got, expected, { ...this.#mode, unrolls: true });
    const [closed, other] = this.#open.has(got) ? ['got', 'expected'] : ['expected', 'got'];
    return differs(got, expected, () => `the ${closed} value is circular here, and the ${other} one is not`);
  }

  #leave({ pair, mark }: StackFrame, failed: boolean): void {
    this.#levels.pop();
    this.#open.delete(pair.got);
    this.#open.delete(pair.expected);
    if (failed) this.#assumed?.keepFirst(mark);
  }
}

/** The first difference between two values, if they have one. */
export function compare(got: unknown, expected: unknown, mode: Mode): Difference | undefined {
  const isEqual = mode.matchers ? Object.is(got, expected) : arePlainAndEqual(got, expected);
  return isEqual ? undefined : new Engine(mode).compare(got, expected);
}
