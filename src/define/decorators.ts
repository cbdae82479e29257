import { currentScope } from '../assert/scope.js';
import { formatValue } from '../compare/format.js';
import type { Requirements } from '../model/suite.js';
import { isCount } from '../model/values.js';
import { addProblem, memberMarks, wrapping, type Class, type Marks, type Method } from './declarations.js';
import { bracketsOptional, decorator, decoratorFrom, type ForMethod, type ForMethodOrClass } from './decorate.js';
import { layersOf, ownMethod } from './layers.js';
import { tagProblem } from './tags.js';
import { TestBase } from './test-base.js';

/** Whether a later layer of the object's class overrides the method with these marks, and declares no plan. */
function hasUnplannedOverride(subject: unknown, name: string, marks: Marks): boolean {
  if (!(subject instanceof TestBase)) return false;
  const layers = layersOf(subject.constructor as Class);
  const index = layers.findIndex((layer) => memberMarks(layer).get(name) === marks);
  const isUnplanned = (layer: Class): boolean => !!ownMethod(layer, name) && !memberMarks(layer).get(name)?.hasPlan;
  return index >= 0 && layers.slice(index + 1).some(isUnplanned);
}

function withPlan(method: Method, count: number, name: string, marks: Marks): Method {
  marks.hasPlan = true;
  return wrapping(method, function (...args) {
    const scope = currentScope();
    if (scope.phase === undefined) {
      scope.plan(count);
      if (hasUnplannedOverride(this, name, marks)) scope.planIsMinimum ??= true;
    }
    return method.apply(this, args);
  });
}

function testDecorator(label: string, plan: readonly unknown[], top = false): (...args: unknown[]) => unknown {
  return decorator(label, ['method'], ({ name, marks, value }) => {
    marks.test = true;
    if (top) marks.top = true;
    if (plan.length === 0) return;
    if (isCount(plan[0])) return withPlan(value, plan[0], name, marks);
    addProblem(
      marks,
      `${label}(${formatValue(plan[0])}) has a plan that is not a whole number. Give it a count of assertions.`,
    );
  });
}

/** Marks a method as a test that makes exactly one assertion. */
export const Test = bracketsOptional((...args) => {
  if (args.length === 0) return testDecorator('@Test', [1]);
  return decorator('@Test', ['method'], ({ marks }) =>
    addProblem(marks, '@Test takes no arguments. Write @Test for one assertion, or @Tests(n) for n.'),
  );
}) as ForMethod & (() => ForMethod);

/** Marks a method as a test: `@Tests(3)` must make exactly three assertions, and a bare `@Tests` at least one. */
export const Tests = bracketsOptional((...args) => testDecorator('@Tests', args)) as ForMethod &
  ((plan?: number) => ForMethod);

/** Marks a method as a test whose assertions are reported directly under its class, not in a subtest. */
export const TopTest = bracketsOptional((...args) => testDecorator('@TopTest', args, true)) as ForMethod &
  ((plan?: number) => ForMethod);

function marking(label: string, args: readonly unknown[], mark: (marks: Marks) => void): ForMethodOrClass {
  return decoratorFrom(label, ['method', 'class'], args, ({ marks }) => void mark(marks));
}

/**
 * Tags a method, which makes it a test, or every test of a class. On an override, plain tags replace the parent's, and
 * `'+slow'` and `'-slow'` edit them.
 */
export function Tags(...tags: string[]): ForMethodOrClass {
  return marking('@Tags', tags, (marks) => {
    marks.test = true;
    const problem = tagProblem(tags);
    if (problem) addProblem(marks, problem);
    else marks.tags = [...tags, ...(marks.tags ?? [])];
  });
}

/** Skips a test or a class. The report shows the reason. */
export function Skip(...args: [reason: string]): ForMethodOrClass {
  return marking('@Skip', args, (marks) => (marks.skip = String(args[0] || 'skipped')));
}

/** Expects a test, or each test of a class, to fail. It still runs, and the report points out when it passes. */
export function Todo(...args: [reason: string]): ForMethodOrClass {
  return marking('@Todo', args, (marks) => (marks.todo = String(args[0] || 'not done yet')));
}

function counting(label: string, key: 'timeout' | 'retries', args: readonly unknown[]): ForMethodOrClass {
  return marking(label, args, (marks) => {
    if (isCount(args[0])) marks[key] = args[0];
    else addProblem(marks, `${label}(${formatValue(args[0])}) needs a whole number, 0 or more.`);
  });
}

/** Sets the time limit of a test or a hook, or of each one in a class, in milliseconds. 0 means no limit. */
export function Timeout(...args: [milliseconds: number]): ForMethodOrClass {
  return counting('@Timeout', 'timeout', args);
}

/** Tries a failed test again, up to `count` more times. A test that then passes is reported as flaky. */
export function Retry(...args: [count: number]): ForMethodOrClass {
  return counting('@Retry', 'retries', args);
}

/** Skips a test or a class unless every requirement is met. The report says what is missing. */
export function Requires(...args: [requirements: Requirements]): ForMethodOrClass {
  return marking('@Requires', args, (marks) => (marks.requires = [...(marks.requires ?? []), args[0]]));
}
