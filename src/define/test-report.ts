import { currentScope, type Scope } from '../assert/scope.js';
import { formatValue } from '../compare/format.js';
import { UserError } from '../model/errors.js';
import type { SuiteInfo, TestInfo } from '../model/result.js';
import { isCount } from '../model/values.js';

/** The test that is running. */
export interface CurrentMethod {
  readonly name: string;
  readonly tags: readonly string[];
  /** Whether nothing has failed so far. In `test_teardown` it is the verdict of the setup and the body. */
  readonly passed: boolean;
  hasTag(tag: string): boolean;
}

/** The class that is running. */
export interface CurrentClass {
  readonly name: string;
  /** The name of the running instance, where the class has `instances`. */
  readonly instance: string | undefined;
}

/** Information about the current test and class. */
export interface TestReport {
  /** `undefined` in `test_startup` and `test_shutdown`. */
  readonly currentMethod: CurrentMethod;
  readonly currentClass: CurrentClass;
  /** Adds to the number of assertions that the current test must make. */
  plan(count: number): void;
}

function methodOf(scope: Scope): CurrentMethod {
  const { name, tags } = scope.owner as TestInfo;
  return {
    name,
    tags: [...tags],
    hasTag: (tag) => tags.includes(tag),
    get passed() {
      return !scope.failed;
    },
  };
}

function classOf(scope: Scope): CurrentClass {
  const { kind, name } = scope.owner as SuiteInfo;
  return kind === 'instance' ? { name: scope.parent!.owner!.name, instance: name } : { name, instance: undefined };
}

/** It reads the async context, so concurrent tests of one object each see their own. */
export const testReport: TestReport = {
  get currentMethod() {
    const scope = currentScope().closest('test', 'suite');
    return (scope?.kind === 'test' ? methodOf(scope) : undefined)!;
  },
  get currentClass() {
    const scope = currentScope().closest('suite');
    return (scope && classOf(scope))!;
  },
  plan(count) {
    const scope = currentScope().lifetime;
    if (!isCount(count)) throw new UserError(`plan(${formatValue(count)}) needs a whole number of assertions.`);
    if (scope.kind !== 'test') throw new UserError('A plan belongs to a test. Call plan() in a test or in test_setup.');
    scope.plan(count);
    scope.planIsMinimum = false;
  },
};
