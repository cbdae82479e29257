/** One step from a value to a part of it, such as `.name` or `[1]`. It is computed only for a failure. */
export type PathStep = () => string;

/** Why two values differ. */
export interface Difference {
  /** The path to the difference, innermost step first. */
  steps: PathStep[];
  got: unknown;
  expected: unknown;
  /** A sentence that says more than the two values do. */
  reason?: () => string;
  /** How to get a comparison that can succeed. */
  advice?: string;
}

/** Marks a key or an item that one side does not have. */
export const ABSENT = Symbol('absent');

/** Marks a hole in an array. */
export const HOLE = Symbol('hole');

/** A request to compare two parts. */
export interface ValuePair {
  got: unknown;
  expected: unknown;
  step?: PathStep;
  /** Whether prototypes count from here down. Inherited by default. */
  classes?: boolean;
  /** The classes whose getters made these parts. Inherited by default. */
  makers?: readonly unknown[];
}

/** Yields each pair that it needs compared and receives the result, so that nesting uses no call stack. */
export type Comparison<Result = Difference | undefined> = Generator<ValuePair, Result, Difference | undefined>;

/** What a matcher does. */
export interface MatchRule {
  /** How the matcher is printed: `re(/a/)`, `Int`. */
  describe(): string;
  compare(got: unknown): Comparison;
  /** Two values for a diff to show in place of `got` and the matcher, so that it can fold what matches. */
  forDiff?(got: unknown): ValuePair | undefined;
}

const rules = new WeakMap<object, MatchRule>();

/** Makes `target` a matcher that follows `rule`. */
export function withRule<T extends object>(target: T, rule: MatchRule): T {
  rules.set(target, rule);
  return target;
}

/** The rule that a value was given. It reads nothing from the value, so it is safe on any proxy. */
export function ruleOf(value: unknown): MatchRule | undefined {
  return rules.get(value as object);
}

/** Tests a whole value: true for a match, false for none, or a sentence that says why not. */
export type ValueTest = (got: unknown) => boolean | string;

/** The rule of a matcher that needs no comparison of parts. */
export function testRule(self: unknown, describe: () => string, test: ValueTest): MatchRule {
  return {
    describe,
    // oxlint-disable-next-line require-yield
    *compare(got) {
      const verdict = test(got);
      if (verdict === true) return undefined;
      return differs(got, self, verdict === false ? undefined : () => verdict);
    },
  };
}

/** Makes `target`, such as a type, a matcher that is printed as `name`. */
export function asMatcher<T extends object>(target: T, name: string | (() => string), test: ValueTest): T {
  return withRule(target, testRule(target, typeof name === 'string' ? () => name : name, test));
}

/** A difference between these two values themselves. */
export function differs(got: unknown, expected: unknown, reason?: () => string): Difference {
  return { steps: [], got, expected, reason };
}

/** A difference one step inside the compared values. */
export function differsAt(step: PathStep, got: unknown, expected: unknown, reason?: () => string): Difference {
  return { steps: [step], got, expected, reason };
}
