import { type Fields, isObject } from './kinds.js';
import { type MatchRule, ruleOf, testRule } from './matcher.js';
import { isStandardSchema, matcherTest, typeRuleOf } from './types/make-type.js';

interface AsymmetricMatcher {
  asymmetricMatch(got: unknown): unknown;
  toAsymmetricMatcher?(): string;
}

/** The rule of anything that acts as a matcher: ours, a Standard Schema, or one such as `expect.any(Number)`. */
export function anyRuleOf(value: unknown): MatchRule | undefined {
  if (!isObject(value) && typeof value !== 'function') return undefined;
  const own = ruleOf(value);
  if (own) return own;
  if ('~standard' in value && isStandardSchema(value)) {
    const rule = typeRuleOf(value);
    return testRule(value, () => rule.name, matcherTest(rule));
  }
  if (!('asymmetricMatch' in value) || (value as Fields).$$typeof !== Symbol.for('jest.asymmetricMatcher'))
    return undefined;
  const matcher = value as unknown as AsymmetricMatcher;
  const describe = (): string => matcher.toAsymmetricMatcher?.() ?? String(matcher);
  return testRule(value, describe, (got) => Boolean(matcher.asymmetricMatch(got)));
}
