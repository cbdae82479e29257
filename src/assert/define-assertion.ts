import { explainUnequal, type Problem } from '../compare/explain.js';
import { briefly, formatValue } from '../compare/format.js';
import { UserError } from '../model/errors.js';
import { type Entry, type Failure, isFailing } from '../model/result.js';
import { misuse, type NowOrLater, record, unexpected, whenEnded } from './record.js';
import { ForwardingScope } from './forwarding-scope.js';
import { currentScope } from './scope.js';
import { tryCallIn, type Completion } from './settle.js';

/** A check's verdict, with what to show if it failed. */
export interface CheckResult {
  passed: boolean;
  /** The assertion's name if the caller gives no description. */
  name?: string;
  /** What is wrong, in a sentence that can stand alone. */
  message?: string;
  /** Any value. With `expected`, the two are shown as a diff. */
  got?: unknown;
  expected?: unknown;
  /** Further sentences, such as a fix. */
  notes?: string[];
}

type Verdict = boolean | CheckResult | void;

function isCheckResult(value: unknown): value is CheckResult {
  return typeof (value as CheckResult | undefined)?.passed === 'boolean';
}

function problemIn(result: CheckResult, args: unknown[]): Problem {
  const hasBoth = 'got' in result && 'expected' in result;
  const problem: Problem = hasBoth
    ? explainUnequal(result.got, result.expected)
    : { message: `the check failed${args.length > 0 ? ` for ${briefly(args[0])}` : ''}` };
  if (!hasBoth && 'got' in result) problem.got = formatValue(result.got);
  if (!hasBoth && 'expected' in result) problem.expected = formatValue(result.expected);
  if (result.message) problem.message = String(result.message);
  if (Array.isArray(result.notes)) problem.notes = [...result.notes.map(String), ...(problem.notes ?? [])];
  return problem;
}

function failuresIn(entries: Entry[]): Failure[] {
  return entries
    .filter(isFailing)
    .flatMap((entry) => (entry.kind === 'subtest' ? failuresIn(entry.entries) : (entry.failure ?? [])));
}

function problemOf(completion: Completion, inner: Entry[], args: unknown[]): Problem | undefined {
  if (completion.threw) return unexpected('the check threw', completion.error);
  if (inner.some(isFailing)) {
    const [first = { message: 'the check failed' }, ...others] = failuresIn(inner);
    const { place: _place, source: _source, stack: _stack, ...problem } = first;
    return others.length > 0 ? { ...problem, causes: [...(problem.causes ?? []), ...others] } : problem;
  }
  const result = typeof completion.value === 'boolean' ? { passed: completion.value } : completion.value;
  if (isCheckResult(result)) return result.passed ? undefined : problemIn(result, args);
  if (result === undefined && inner.length > 0) return undefined;
  return misuse(`the check returned ${briefly(result)}`, 'one that returns true, false or { passed, message }');
}

/**
 * Makes an assertion that counts once and reports its caller's line. `check` returns true, false or a `CheckResult`, or
 * makes assertions of its own, and may be async. The assertion takes its arguments and then a description.
 *
 * @example const isEven = defineAssertion((n: number) => ({ passed: n % 2 === 0, message: `${n} is odd` }));
 */
export function defineAssertion<Args extends unknown[], Result extends Verdict | PromiseLike<Verdict>>(
  check: (...args: Args) => Result,
): (...args: [...args: Args, description?: string]) => NowOrLater<Result> {
  if (typeof check !== 'function') throw new UserError(`defineAssertion needs a function, not ${briefly(check)}.`);
  return (...args) => {
    const description = args.length > check.length && typeof args.at(-1) === 'string' ? args.at(-1) : undefined;
    let inner: Entry[] | undefined = [];
    const scope = new ForwardingScope(currentScope(), (entry) => {
      if (!inner || (entry.kind !== 'assertion' && entry.kind !== 'subtest')) return entry;
      inner.push(entry);
      return undefined;
    });
    scope.onFailure = undefined;
    const completion = tryCallIn(scope, () => check(...(args as unknown as Args)));
    return whenEnded(completion, (ended, site) => {
      const problem = problemOf(ended, inner!, args);
      inner = undefined;
      const name = !ended.threw && isCheckResult(ended.value) ? ended.value.name : undefined;
      return record(problem, description ?? name, site);
    }) as never;
  };
}
