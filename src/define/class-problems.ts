import { isGeneratorFunction } from 'node:util/types';
import { failureAt } from '../assert/failure.js';
import { briefly } from '../compare/format.js';
import { locateFunction } from '../load/stack.js';
import { didYouMean } from '../model/nearest.js';
import type { Failure, Place } from '../model/result.js';
import { isCount } from '../model/values.js';
import { asWritten, classMarks, memberMarks, type Class, type Marks } from './declarations.js';
import { layersOf, ownMethod, ownNames, staticOf } from './layers.js';
import { EACH_TEST, findMethod, modifiersOf } from './modifiers.js';
import { declares, originOf } from './origins.js';
import type { Conflict } from './roles/fields.js';
import { isHook } from './test-base.js';
import { isReserved, type TestMethod } from './test-methods.js';
import { isRole } from './roles/test-role.js';

type Tests = ReadonlyMap<string, TestMethod>;

/** Notes a mistake in a class or a role, at one of its members or at itself. */
type Note = (layer: Class, member: string | undefined, message: string) => void;

/** Where a member is written, or else its class. It may be slow. */
export function placeOf(layer: Class, member?: string): Place | undefined {
  const origin = originOf(layer);
  const declared = origin?.outline.members.findLast(({ name }) => name === member);
  if (origin) return { file: origin.file, line: (declared ?? origin.outline).line };
  const method = member === undefined ? undefined : ownMethod(layer, member);
  return locateFunction(method ? asWritten(method) : layer);
}

export function fieldMistake(name: string): string {
  return `is a field, which never runs. Write it as a method, ${name}() { ... }, or give it another name.`;
}

export function conflictMistake(Class: Class, { name, roles }: Conflict): string {
  const names = roles.map((role) => role.name).join(' and ');
  return `The roles ${names} both define '${name}'. Override it in ${Class.name}, or rename one.`;
}

const REPLACED =
  'is no longer a method once its decorators have run, so it never runs. Remove the one that replaces it.';

function markMistake(name: string, marks: Marks, tests: Tests): string | undefined {
  const onlyForTests = (marks.skip ?? marks.todo ?? marks.retries ?? marks.requires) !== undefined;
  if (isHook(name) && (marks.test || onlyForTests)) {
    return 'is a hook, so it can have no plan, tag or other mark of a test. Move the decorator to a test or to the class.';
  }
  if (marks.test && !tests.has(name) && !name.startsWith('test_')) return REPLACED;
  if (isHook(name) || tests.has(name) || marks.mistakes || !(onlyForTests || marks.timeout !== undefined))
    return undefined;
  return `has a test's decorator but is not a test. Add @Tests, or name it test_${name}.`;
}

function methodMistake(layer: Class, name: string, tests: Tests): string | undefined {
  if (!tests.has(name) && !isHook(name))
    return isReserved(name) ? 'replaces a member of TestClass and is not a test. Rename it.' : undefined;
  const test = tests.get(name);
  const method = test?.layer === layer ? test.method : ownMethod(layer, name);
  if (!method) return 'is a getter or setter in the place of a test or hook. Make it a method, or rename it.';
  return isGeneratorFunction(asWritten(method)) ? 'is a generator, whose body never runs. Remove the *.' : undefined;
}

function inMembers(layer: Class, tests: Tests, note: Note): void {
  classMarks(layer).mistakes?.forEach((message) => note(layer, undefined, `${layer.name}: ${message}`));
  memberMarks(layer).forEach((marks, name) => {
    marks.mistakes?.forEach((message) => note(layer, name, `${layer.name}.${name}: ${message}`));
    const mistake = markMistake(name, marks, tests);
    if (mistake) note(layer, name, `${layer.name}.${name} ${mistake}`);
  });
  for (const name of ownNames(layer)) {
    const mistake = methodMistake(layer, name, tests);
    if (mistake) note(layer, name, `${layer.name}.${name} ${mistake}`);
  }
  for (const name of Object.getOwnPropertyNames(layer)) {
    if (!name.startsWith('test_') || memberMarks(layer).get(name)?.mistakes) continue;
    note(layer, name, `${layer.name}.${name} is static, so it never runs. Remove 'static', or give it another name.`);
  }
}

function inSource(layer: Class, tests: Tests, file: string | undefined, note: Note): void {
  const seen = new Set<string>();
  for (const { name, kind, static: isStatic } of originOf(layer, file)?.outline.members ?? []) {
    if (isStatic || kind === 'accessor') continue;
    if (kind === 'field' && (name.startsWith('test_') || tests.has(name))) {
      note(layer, name, `${layer.name}.${name} ${fieldMistake(name)}`);
    } else if (kind === 'method' && seen.has(name)) {
      note(layer, name, `${layer.name}.${name} is defined twice, so the first one never runs. Rename one of them.`);
    } else if (
      !tests.has(name) &&
      name.startsWith('test_') &&
      Object.hasOwn(layer.prototype, name) &&
      !isReserved(name)
    ) {
      note(layer, name, `${layer.name}.${name} ${REPLACED}`);
    }
    seen.add(name);
  }
}

function inRoles(Class: Class, note: Note): void {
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
      note(Class, undefined, conflictMistake(Class, { name, roles: rivals }));
  }
}

function inSettings(Class: Class, note: Note): void {
  for (const { layer, method, target } of modifiersOf(Class)) {
    if (target === EACH_TEST || findMethod(Class.prototype, target)) continue;
    const hint = didYouMean(target, [...layersOf(Class).flatMap(ownNames), 'test_setup', 'test_teardown', EACH_TEST]);
    note(layer, method, `${layer.name}.${method} wraps '${target}', but ${Class.name} has no such method.${hint}`);
  }
  const concurrency = staticOf(Class, 'concurrency') ?? 1;
  if (concurrency === Infinity || (isCount(concurrency) && concurrency > 0)) return;
  note(
    Class,
    'concurrency',
    `${Class.name}.concurrency is ${briefly(concurrency)}. Make it a whole number, 1 or more.`,
  );
}

/** Every mistake that would keep a test of the class from running as its author meant. */
export function problemsOf(Class: Class, tests: Tests, file: string | undefined): Failure[] {
  const problems: Failure[] = [];
  const note: Note = (layer, member, message) => void problems.push(failureAt(message, placeOf(layer, member)));
  for (const layer of layersOf(Class)) {
    inSource(layer, tests, file, note);
    inMembers(layer, tests, note);
  }
  inRoles(Class, note);
  inSettings(Class, note);
  return problems;
}
