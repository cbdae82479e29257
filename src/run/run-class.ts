import { failureFromError } from '../assert/failure.js';
import { misuse, record } from '../assert/record.js';
import { currentScope, type Scope } from '../assert/scope.js';
import { track } from '../assert/settle.js';
import { briefly } from '../compare/format.js';
import { asName, descriptionIn } from '../data/case-names.js';
import { classSuite } from '../define/class-suite.js';
import { computedDescription, computesDescription } from '../define/description.js';
import { isTestClass, type TestClass } from '../define/test-class.js';
import { Promise } from '../model/originals.js';
import type { SubtestEntry } from '../model/result.js';
import { suiteAsSubtest } from './suite-as-subtest.js';

async function describedName(Class: typeof TestClass, args: object | undefined): Promise<string> {
  const isOneObject = args !== undefined || Class.instances === undefined;
  return descriptionIn(args) || (isOneObject ? asName(await computedDescription(Class, args ?? {})) : '');
}

async function runAsSubtest(
  Class: typeof TestClass,
  description: string | undefined,
  args: object | undefined,
  outer: Scope,
): Promise<boolean> {
  let name = description ?? (descriptionIn(args) || Class.name);
  let entry: SubtestEntry;
  try {
    if (description === undefined && computesDescription(Class)) name = (await describedName(Class, args)) || name;
    entry = { ...(await suiteAsSubtest(outer, (file) => classSuite(Class, Class.name, file, args))), name };
  } catch (error) {
    entry = { kind: 'subtest', name, passed: false, entries: [{ kind: 'error', failure: failureFromError(error) }] };
  }
  outer.record(entry);
  return entry.passed;
}

/**
 * Runs a test class as a subtest, from a test or from a plain script, and resolves to whether it passed.
 * @param description The subtest's name. The default is the object's `description`, or else the class's name.
 * @param args Values for its `@Has` fields. With them it runs once, and not for each of its `instances`.
 */
export function runClass<T extends TestClass>(
  Class: new () => T,
  description?: string,
  args?: Partial<T>,
): Promise<boolean>;
/** Runs a test class once, with these values for its `@Has` fields, as a subtest. */
export function runClass<T extends TestClass>(
  Class: new () => T,
  args: Partial<T> & { description?: string },
): Promise<boolean>;
export function runClass(Class: new () => TestClass, ...rest: unknown[]): Promise<boolean> {
  const isUnnamed = rest.length === 1 && typeof rest[0] === 'object';
  const [description, args] = (isUnnamed ? [undefined, ...rest] : rest) as [string?, object?];
  const outer = currentScope();
  if (isTestClass(Class) && typeof description !== 'object')
    return track(outer, runAsSubtest(Class, description, args, outer));
  const fault = `runClass needs a class that extends TestClass and then a description, not ${briefly(Class)} and ${briefly(description)}`;
  return Promise.resolve(record(misuse(fault, `runClass(Class, 'description', { field: value })`), description));
}
