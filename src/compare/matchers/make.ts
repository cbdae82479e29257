import { UserError } from '../../model/errors.js';
import { briefly, listed } from '../format.js';
import { type MatchRule, type ValueTest, testRule, withRule } from '../matcher.js';

/** A placeholder in an expected value, such as `re(/a/)`. It matches any value that it accepts. */
export class Matcher {
  /** Stops `tsc` from accepting other objects as matchers. */
  declare protected readonly isMatcher: true;
}

function describer(name: string, args: readonly unknown[]): () => string {
  return () => `${name}(${listed(args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1), 8)})`;
}

/** A matcher that compares parts. It is printed as the call that made it. */
export function deepMatcher(
  name: string,
  args: readonly unknown[],
  rule: (self: Matcher) => Omit<MatchRule, 'describe'>,
): Matcher {
  const self = new Matcher();
  return withRule(self, { describe: describer(name, args), ...rule(self) });
}

/** A matcher that tests a value as a whole. */
export function flatMatcher(name: string, args: readonly unknown[], test: ValueTest): Matcher {
  const self = new Matcher();
  return withRule(self, testRule(self, describer(name, args), test));
}

/** A matcher that was given a wrong argument. It throws when it is used, so that not even `none` can pass with it. */
export function misused(name: string, needs: string, given: unknown, usage: string): Matcher {
  return flatMatcher(name, [given], () => {
    throw new UserError(`${name} needs ${needs}, not ${briefly(given)}. Write ${usage}.`);
  });
}
