import { UserError } from '../model/errors.js';
import { withoutTimeLimit } from '../model/heartbeat.js';
import type { Place } from '../model/result.js';
import { NO_EACH_HOOKS, type Suite, type Test } from '../model/suite.js';
import { readCases, type Case } from './cases.js';
import type { Class } from './declarations.js';
import { callMethod } from './modifiers.js';

/** A test that may be one case of `@Each`. */
export interface CaseTest extends Test {
  /** The data file and line that the case came from. */
  source?: Place | undefined;
}

function failing(test: Test, problem: unknown, place = test.locate): Test {
  const body = (): never => {
    throw problem instanceof UserError && !problem.place ? new UserError(problem.message, place(), problem) : problem;
  };
  // A case that cannot be read must fail even in a todo test, and a retry would not help.
  return { ...test, todo: undefined, retries: 0, construct: undefined, hooks: NO_EACH_HOOKS, body };
}

function testFor(method: Test, one: Case): CaseTest {
  const name = `${method.name} [${one.name}]`;
  const test = { ...method, name, variant: one.name, method: method.name, source: one.place };
  if ('problem' in one) return failing(test, one.problem, () => one.place ?? method.locate());
  const args = Array.isArray(one.args) ? one.args : [one.args];
  return { ...test, body: (subject) => callMethod(subject, method.name, args) };
}

/** The tests of a method that has `@Each`. Reading its cases may call the user's code. */
async function caseTests(Class: Class, method: Test, declared: unknown): Promise<Test[]> {
  try {
    // The gate comes first, since finding the cases may need what it asks for.
    const skip = method.skip ?? (await method.gate?.());
    if (skip !== undefined) return [{ ...method, skip }];
    const { cases } = await readCases(declared, Class, { label: `What @Each of ${method.name} gives`, noun: 'case' });
    if (cases.length === 0) return [{ ...method, skip: 'no cases' }];
    return withoutTimeLimit(() => cases.map((one) => testFor(method, one)));
  } catch (problem) {
    return [failing(method, problem)];
  }
}

/** Makes a suite's `expandCases`. `tests` is changed in place, since the class's instances share that list. */
export function caseExpander(Class: Class, tests: Test[], declared: Map<Test, unknown>): Suite['expandCases'] {
  return async (isWanted) => {
    for (const [method, cases] of declared) {
      if (!isWanted(method)) continue;
      const expanded = await caseTests(Class, method, cases);
      declared.delete(method);
      const later = tests.splice(tests.indexOf(method)).slice(1);
      for (const test of expanded.concat(later)) tests.push(test);
    }
  };
}
