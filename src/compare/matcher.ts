/** One step from a value to a part of it, such as `.name` or `[1]`. It is a function so that only a failure pays for it. */
export type Step = () => string;

/** Why two values differ. */
export interface Difference {
  /** The way to the difference, innermost step first. */
  steps: Step[];
  got: unknown;
  expected: unknown;
  /** A sentence that says more than the two values do. */
  reason?: () => string;
  /** How to get a comparison that can succeed. */
  advice?: string;
}

/** Stands for a key or an item that one side does not have. */
export const ABSENT = Symbol('absent');

/** Stands for a hole in an array. */
export const HOLE = Symbol('hole');

/** A request to compare two parts. */
export interface Pair {
  got: unknown;
  expected: unknown;
  step?: Step;
  /** Whether prototypes count from here down. By default, as they do round it. */
  classes?: boolean;
  /** The classes whose getters made these parts. By default, as round it. */
  makers?: readonly unknown[];
}

/** Work that yields each pair that it needs compared and is sent the answer, so that nesting costs no stack. */
export type Comparing<Result = Difference | undefined> = Generator<Pair, Result, Difference | undefined>;

/** What a matcher does. */
export interface MatchRule {
  /** How the matcher is printed: `re(/a/)`, `Int`. */
  describe(): string;
  compare(got: unknown): Comparing;
  /** Two values for a diff to show in place of `got` and the matcher, so that it can fold what matches. */
  standIn?(got: unknown): Pair | undefined;
}

const rules = new WeakMap<object, MatchRule>();

/** Makes `target` act by `rule` wherever it stands in an expected value. */
export function withRule<T extends object>(target: T, rule: MatchRule): T {
  rules.set(target, rule);
  return target;
}

/** The rule that a value was given. It reads nothing from the value, so it is safe on any proxy. */
export function ruleOf(value: unknown): MatchRule | undefined {
  return rules.get(value as object);
}

/** Judges a whole value: true for a match, false for none, or a sentence that says why not. */
export type Test = (got: unknown) => boolean | string;

/** The rule of a matcher that needs no comparison of parts. */
export function testRule(self: unknown, describe: () => string, test: Test): MatchRule {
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
export function asMatcher<T extends object>(target: T, name: string | (() => string), test: Test): T {
  return withRule(target, testRule(target, typeof name === 'string' ? () => name : name, test));
}

/** A difference between these two values themselves. */
export function differs(got: unknown, expected: unknown, reason?: () => string): Difference {
  return { steps: [], got, expected, reason };
}

/** A difference between two parts, as one between the values that hold them. */
export function differsAt(step: Step, got: unknown, expected: unknown, reason?: () => string): Difference {
  return { steps: [step], got, expected, reason };
}
