import { isGeneratorFunction } from 'node:util/types';
import { failureAt } from '../assert/failure.js';
import { briefly } from '../compare/format.js';
import { sourceOf } from '../compare/kinds.js';
import { usesOf } from '../load/outline.js';
import { locateFunction } from '../load/stack.js';
import { safely } from '../model/errors.js';
import { didYouMean } from '../model/nearest.js';
import { CALLBACK_NAMES } from '../model/outline.js';
import type { Failure, Place } from '../model/result.js';
import { matches } from '../model/schema.js';
import { CONCURRENCY } from './blocks/options.js';
import { originalOf, classMarks, memberMarks, type Class, type Marks, type Method } from './declarations.js';
import { layersOf, ownMethod, ownNames, staticOf } from './layers.js';
import { EACH_TEST, findMethod, modifiersOf } from './modifiers.js';
import { declares, originOf } from './origins.js';
import type { Conflict } from './roles/fields.js';
import { isHook } from './test-base.js';
import { isReserved, type TestMethod } from './test-methods.js';
import { isRole } from './roles/test-role.js';

type Tests = ReadonlyMap<string, TestMethod>;

/** Reports a problem at a member, or else at the layer itself. */
type AddProblem = (layer: Class, member: string | undefined, message: string) => void;

/** Where a member is written, or else its class. It may be slow. */
export function placeOf(layer: Class, member?: string): Place | undefined {
  const origin = originOf(layer);
  const declared = origin?.outline.members.findLast(({ name }) => name === member);
  if (origin) return { file: origin.file, line: (declared ?? origin.outline).line };
  const method = member === undefined ? undefined : ownMethod(layer, member);
  return locateFunction(method ? originalOf(method) : layer);
}

export function fieldProblem(name: string): string {
  return `is a field, which never runs. Write it as a method, ${name}() { ... }, or give it another name.`;
}

export function conflictProblem(Class: Class, { name, roles }: Conflict): string {
  const names = roles.map((role) => role.name).join(' and ');
  return `The roles ${names} both define '${name}'. Override it in ${Class.name}, or rename one.`;
}

const MAY_DEFAULT_CALLBACK = new RegExp(`\\(\\s*(?:${CALLBACK_NAMES.join('|')})\\s*=[^=>]`);

const REPLACED =
  'is no longer a method once its decorators have run, so it never runs. Remove the one that replaces it.';

function markProblem(name: string, marks: Marks, tests: Tests): string | undefined {
  const onlyForTests = (marks.skip ?? marks.todo ?? marks.retries ?? marks.requires) !== undefined;
  if (isHook(name) && (marks.test || onlyForTests)) {
    return 'is a hook, so it cannot have a plan, a tag or another test decorator. Move the decorator to a test or to the class.';
  }
  if (marks.test && !tests.has(name) && !name.startsWith('test_')) return REPLACED;
  if (isHook(name) || tests.has(name) || marks.problems || !(onlyForTests || marks.timeout !== undefined))
    return undefined;
  return `has a test's decorator but is not a test. Add @Tests, or name it test_${name}.`;
}

function methodProblem(layer: Class, name: string, tests: Tests): string | undefined {
  if (!tests.has(name) && !isHook(name))
    return isReserved(name) ? 'replaces a member of TestClass and is not a test. Rename it.' : undefined;
  const test = tests.get(name);
  const method = test?.layer === layer ? test.method : ownMethod(layer, name);
  if (!method) return 'is a getter or setter in the place of a test or hook. Make it a method, or rename it.';
  if (isGeneratorFunction(originalOf(method))) return 'is a generator, whose body never runs. Remove the *.';
  return isHook(name) ? callbackProblem(layer, name, method) : undefined;
}

/** What is wrong with a test or hook that uses its first parameter as a callback. */
export function callbackProblem(layer: Class, name: string, method: Method): string | undefined {
  return originalOf(method).length === 0 ? undefined : callbackInSource(layer, name);
}

function callbackInSource(layer: Class, name: string): string | undefined {
  const { file, line = 0 } = placeOf(layer, name) ?? {};
  const methods = (file && safely(() => usesOf(file).takeCallbacks)) || [];
  const endLine = originOf(layer)?.outline.members.findLast((member) => member.name === name)?.endLine ?? line;
  const { parameter } = methods.find((one) => one.method === name && line <= one.line && one.line <= endLine) ?? {};
  return parameter && `takes ${parameter}. There is no done callback. Make it async, or return a promise.`;
}

/** A parameter with a default value is not counted in its method's `length`. */
function checkDefaultCallbacks(layer: Class, tests: Tests, report: AddProblem): void {
  if (!MAY_DEFAULT_CALLBACK.test(sourceOf(layer))) return;
  for (const name of ownNames(layer)) {
    const test = tests.get(name);
    const method = test?.layer === layer && !test.marks.cases ? test.method : isHook(name) && ownMethod(layer, name);
    const problem = method && originalOf(method).length === 0 && callbackInSource(layer, name);
    if (problem) report(layer, name, `${layer.name}.${name} ${problem}`);
  }
}

function checkMembers(layer: Class, tests: Tests, report: AddProblem): void {
  classMarks(layer).problems?.forEach((message) => report(layer, undefined, `${layer.name}: ${message}`));
  memberMarks(layer).forEach((marks, name) => {
    marks.problems?.forEach((message) => report(layer, name, `${layer.name}.${name}: ${message}`));
    const problem = markProblem(name, marks, tests);
    if (problem) report(layer, name, `${layer.name}.${name} ${problem}`);
  });
  for (const name of ownNames(layer)) {
    const problem = methodProblem(layer, name, tests);
    if (problem) report(layer, name, `${layer.name}.${name} ${problem}`);
  }
  for (const name of Object.getOwnPropertyNames(layer)) {
    if (!name.startsWith('test_') || memberMarks(layer).get(name)?.problems) continue;
    report(layer, name, `${layer.name}.${name} is static, so it never runs. Remove 'static', or give it another name.`);
  }
}

function checkSource(layer: Class, tests: Tests, file: string | undefined, report: AddProblem): void {
  const seen = new Set<string>();
  for (const { name, kind, static: isStatic, auto, decorators } of originOf(layer, file)?.outline.members ?? []) {
    if (isStatic || (kind === 'accessor' && (!auto || decorators.includes('Has')))) continue;
    if (kind !== 'method' && (name.startsWith('test_') || tests.has(name))) {
      report(layer, name, `${layer.name}.${name} ${fieldProblem(name)}`);
    } else if (kind === 'method' && seen.has(name)) {
      report(layer, name, `${layer.name}.${name} is defined twice, so the first one never runs. Rename one of them.`);
    } else if (
      !tests.has(name) &&
      name.startsWith('test_') &&
      Object.hasOwn(layer.prototype, name) &&
      !isReserved(name)
    ) {
      report(layer, name, `${layer.name}.${name} ${REPLACED}`);
    }
    seen.add(name);
  }
}

function checkRoles(Class: Class, report: AddProblem): void {
  const layers = layersOf(Class);
  const roles = layers.filter(isRole);
  if (roles.length < 2) return;
  for (const name of new Set(roles.flatMap(ownNames))) {
    const definers = roles.filter((role) => Object.hasOwn(role.prototype, name));
    const rivals = definers.filter(
      (role) => !definers.some((other) => other !== role && layersOf(other).includes(role)),
    );
    if (rivals.length < 2 || isHook(name)) continue;
    const later = layers.slice(layers.indexOf(rivals.at(-1)!) + 1);
    if (!later.some((layer) => declares(layer, name)))
      report(Class, undefined, conflictProblem(Class, { name, roles: rivals }));
  }
}

function checkSettings(Class: Class, report: AddProblem): void {
  for (const { layer, method, target } of modifiersOf(Class)) {
    if (target === EACH_TEST || findMethod(Class.prototype, target)) continue;
    const hint = didYouMean(target, [...layersOf(Class).flatMap(ownNames), 'test_setup', 'test_teardown', EACH_TEST]);
    report(layer, method, `${layer.name}.${method} wraps '${target}', but ${Class.name} has no such method.${hint}`);
  }
  const perTest = staticOf(Class, 'instancePerTest') ?? false;
  if (typeof perTest !== 'boolean')
    report(Class, 'instancePerTest', `${Class.name}.instancePerTest is ${briefly(perTest)}. Make it true or false.`);
  const concurrency = staticOf(Class, 'concurrency') ?? 1;
  if (matches(CONCURRENCY, concurrency)) return;
  report(Class, 'concurrency', `${Class.name}.concurrency is ${briefly(concurrency)}. Make it ${CONCURRENCY.wanted}.`);
}

/** Every problem that would keep a test of the class from running as its author meant. */
export function problemsOf(Class: Class, tests: Tests, file: string | undefined): Failure[] {
  const problems: Failure[] = [];
  const report: AddProblem = (layer, member, message) => void problems.push(failureAt(message, placeOf(layer, member)));
  for (const layer of layersOf(Class)) {
    checkSource(layer, tests, file, report);
    checkMembers(layer, tests, report);
    checkDefaultCallbacks(layer, tests, report);
  }
  checkRoles(Class, report);
  checkSettings(Class, report);
  return problems;
}
