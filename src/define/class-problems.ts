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

/** A mistake in a class or a role, at one of its members or at itself. */
type Found = [layer: Class, member: string | undefined, message: string];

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
  const onlyForTests = [marks.skip, marks.todo, marks.retries, marks.requires].some((mark) => mark !== undefined);
  if (isHook(name) && (marks.test || onlyForTests)) {
    return 'is a hook, so it can have no plan, tag or other mark of a test. Move the decorator to a test or to the class.';
  }
  if (marks.test && !tests.has(name) && !name.startsWith('test_')) return REPLACED;
  if (isHook(name) || tests.has(name) || marks.mistakes || !(onlyForTests || marks.timeout !== undefined))
    return undefined;
  return `has a test's decorator but is not a test. Add @Tests, or name it test_${name}.`;
}

function* inMembers(layer: Class, tests: Tests): Generator<Found> {
  for (const message of classMarks(layer).mistakes ?? []) yield [layer, undefined, `${layer.name}: ${message}`];
  for (const [name, marks] of memberMarks(layer)) {
    for (const message of marks.mistakes ?? []) yield [layer, name, `${layer.name}.${name}: ${message}`];
    const mistake = markMistake(name, marks, tests);
    if (mistake) yield [layer, name, `${layer.name}.${name} ${mistake}`];
  }
  for (const name of ownNames(layer)) {
    const method = ownMethod(layer, name);
    const say = (text: string): Found => [layer, name, `${layer.name}.${name} ${text}`];
    if (isReserved(name) && !isHook(name)) yield say('replaces a member of TestClass and is not a test. Rename it.');
    else if (!tests.has(name) && !isHook(name)) continue;
    else if (!method)
      yield say('is a getter or setter in the place of a test or hook. Make it a method, or rename it.');
    else if (isGeneratorFunction(asWritten(method))) yield say('is a generator, whose body never runs. Remove the *.');
  }
  for (const name of Object.getOwnPropertyNames(layer)) {
    if (!name.startsWith('test_') || memberMarks(layer).get(name)?.mistakes) continue;
    yield [layer, name, `${layer.name}.${name} is static, so it never runs. Remove 'static', or give it another name.`];
  }
}

function* inSource(layer: Class, tests: Tests, file: string | undefined): Generator<Found> {
  const seen = new Set<string>();
  for (const { name, kind, static: isStatic } of originOf(layer, file)?.outline.members ?? []) {
    if (isStatic || kind === 'accessor') continue;
    if (kind === 'field' && (name.startsWith('test_') || tests.has(name))) {
      yield [layer, name, `${layer.name}.${name} ${fieldMistake(name)}`];
    } else if (kind === 'method' && seen.has(name)) {
      yield [layer, name, `${layer.name}.${name} is defined twice, so the first one never runs. Rename one of them.`];
    } else if (
      name.startsWith('test_') &&
      Object.hasOwn(layer.prototype, name) &&
      !tests.has(name) &&
      !isReserved(name)
    ) {
      yield [layer, name, `${layer.name}.${name} ${REPLACED}`];
    }
    seen.add(name);
  }
}

function* inRoles(Class: Class): Generator<Found> {
  const layers = layersOf(Class);
  const roles = layers.filter(isRole);
  for (const name of new Set(roles.length > 1 ? roles.flatMap(ownNames) : [])) {
    const definers = roles.filter((role) => Object.hasOwn(role.prototype, name));
    const rivals = definers.filter(
      (role) => !definers.some((other) => other !== role && layersOf(other).includes(role)),
    );
    if (rivals.length < 2 || isHook(name)) continue;
    const later = layers.slice(layers.indexOf(rivals.at(-1)!) + 1);
    if (!later.some((layer) => declares(layer, name)))
      yield [Class, undefined, conflictMistake(Class, { name, roles: rivals })];
  }
}

function* inSettings(Class: Class): Generator<Found> {
  for (const { layer, method, target } of modifiersOf(Class)) {
    if (target === EACH_TEST || findMethod(Class.prototype, target)) continue;
    const hint = didYouMean(target, [...layersOf(Class).flatMap(ownNames), 'test_setup', 'test_teardown', EACH_TEST]);
    yield [layer, method, `${layer.name}.${method} wraps '${target}', but ${Class.name} has no such method.${hint}`];
  }
  const concurrency = staticOf(Class, 'concurrency') ?? 1;
  if (concurrency !== Infinity && !(isCount(concurrency) && concurrency > 0)) {
    yield [
      Class,
      'concurrency',
      `${Class.name}.concurrency is ${briefly(concurrency)}. Make it a whole number, 1 or more.`,
    ];
  }
}

/** Every mistake that would keep a test of the class from running as its author meant. */
export function problemsOf(Class: Class, tests: Tests, file: string | undefined): Failure[] {
  const found = layersOf(Class).flatMap((layer) => [...inSource(layer, tests, file), ...inMembers(layer, tests)]);
  found.push(...inRoles(Class), ...inSettings(Class));
  return found.map(([layer, member, message]) => failureAt(message, placeOf(layer, member)));
}
