import { failureAt } from '../assert/failure.js';
import { startingScope } from '../assert/scope.js';
import { CallSite } from '../assert/site.js';
import { currentContext } from '../load/context.js';
import { outlineOf, usesOf } from '../load/outline.js';
import { containsPlace } from '../model/outline.js';
import type { Place } from '../model/result.js';
import { CLASS_MADE, PREFIX } from '../model/test-files.js';
import { isRecord, ownValue } from '../model/values.js';
import { placeOf } from './class-problems.js';
import type { Class } from './declarations.js';
import type { LoadedFile } from './file-suites.js';
import { mayCallRunClass, type Finding, type RunFacts } from './lost-tests.js';
import { layersOf } from './layers.js';
import { originOf } from './origins.js';
import { isRole } from './roles/test-role.js';
import { isTestClass } from './test-class.js';
import { testMethodsOf } from './test-methods.js';

/** A test class that a function made while a test file loaded. */
export interface MadeClass {
  Class: Class;
  site: CallSite;
}

const EXAMPLE = `export const ${PREFIX}Something = ...`;
const NEARLY_PREFIX = /^tests?_?for/i;
const DEEPEST_EXPORT = 3;
const MOST_ITEMS = 1000;

let made: (MadeClass & { file: string | undefined })[] = [];

Reflect.defineProperty(globalThis, Symbol.for(CLASS_MADE), {
  value(Class: unknown) {
    const scope = startingScope();
    if (scope?.kind !== 'file' || scope.ended || !isTestClass(Class)) return;
    const context = currentContext();
    made.push({
      Class,
      site: new CallSite(),
      file: context.loader.evaluatingFile() ?? context.absolute(scope.owner!.file),
    });
  },
});

/** The test classes that the file's top-level code has just made by calling functions. */
export function takeMadeClasses(file: string): MadeClass[] {
  const own = made.filter((one) => one.file === file);
  made = [];
  return own;
}

function itemsOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return value.slice(0, MOST_ITEMS);
  if (value instanceof Map || value instanceof Set) return value.size > MOST_ITEMS ? [] : [...value.values()];
  const keys = isRecord(value) ? Object.keys(value).slice(0, MOST_ITEMS) : [];
  return keys.map((key) => ownValue(value as object, key));
}

/** The test classes that the static fields of an exported class hold. */
function classesInStatics(value: unknown): Class[] {
  if (typeof value !== 'function') return [];
  return Object.keys(value).flatMap((key) => classesIn(ownValue(value, key), DEEPEST_EXPORT - 1));
}

/** The test classes in an exported value: itself, that of an instance, or those in a list or an object. */
function classesIn(value: unknown, depth = 0): Class[] {
  if (typeof value !== 'object' || value === null) return isTestClass(value) ? [value] : [];
  const maker = ownValue(Reflect.getPrototypeOf(value) ?? {}, 'constructor');
  if (isTestClass(maker)) return [maker];
  return depth < DEEPEST_EXPORT ? itemsOf(value).flatMap((item) => classesIn(item, depth + 1)) : [];
}

/** A name for a class that would make it run. */
export function runnableName(name: string): string {
  const rest = name.replace(/^tests?_?for_?|^tests?(?=[A-Z_])|tests?$/gi, '');
  return PREFIX + rest.charAt(0).toUpperCase() + rest.slice(1);
}

function exportProblem(key: string, value: unknown, Class: Class): string {
  if (value === Class && key === 'default')
    return `The default export has tests, but no name that makes it run. Write: ${EXAMPLE}`;
  if (value === Class)
    return `${key} has tests, but it does not run and no class extends it. Name it ${runnableName(key)}.`;
  const what = key === 'default' ? 'The default export' : `The export ${key}`;
  if (value instanceof Class)
    return `${what} is an instance of a test class, so its tests do not run. Export the class itself.`;
  return `${what} holds a test class that does not run. Export each class by itself (${EXAMPLE}), or use static instances.`;
}

/** Whether the class that an export holds is, or may be, accounted for in another way. */
function isForOthers(
  { file, made = [] }: LoadedFile,
  key: string,
  value: unknown,
  Class: Class,
  run: RunFacts,
): boolean {
  const origin = originOf(Class, file);
  if (origin?.outline.topLevel) {
    const isJudgedByName = value === Class || (origin.file === file && origin.outline.name.startsWith(PREFIX));
    if (isJudgedByName || (origin.file !== file && !run.isComplete)) return true;
  }
  // A base class may be passed on from a helper, or be extended in a file that has not loaded.
  const isPassedOn = value === Class && !made.some((one) => one.Class.prototype === Class.prototype);
  return (isPassedOn && !NEARLY_PREFIX.test(key)) || (!run.isComplete && run.otherFilesWith(key, file).length > 0);
}

/** Whether an export has the name of a test class and nothing else of one, as a factory that is never called has. */
function isMisnamed({ file, made = [] }: LoadedFile, key: string, value: unknown, run: RunFacts): boolean {
  if (!key.startsWith(PREFIX) || isTestClass(value) || isRole(value as Class) || made.length > 0) return false;
  return !outlineOf(file).classes.some(({ name }) => name === key) && run.otherFilesWith(key, file).length === 0;
}

/** Whether the source names a class that a call has made, or one that extends it. That name is then reported. */
function isNamed(file: string, Class: Class, call: Place | undefined, run: RunFacts): boolean {
  return outlineOf(file).classes.some((outline) =>
    outline.topLevel
      ? call !== undefined && containsPlace(outline, call) && !run.runningNames.has(outline.name)
      : outline.local && outline.name === Class.name && !usesOf(file).names.includes(outline.name),
  );
}

/**
 * The test classes that exist once a file has loaded, but that do not run and that its source does not declare by
 * name: those from factories, and those in exported lists or behind exported instances.
 */
export function unnamedClassesIn(loaded: LoadedFile, run: RunFacts): Finding[] {
  const { file, exports, made = [] } = loaded;
  const findings: Finding[] = [];
  const seen = new Set<unknown>();
  const isIdle = (Class: Class): boolean => {
    if (run.prototypesInUse.has(Class.prototype) || seen.has(Class.prototype)) return false;
    for (const layer of [Class, ...layersOf(Class)]) seen.add(layer.prototype);
    return testMethodsOf(Class).size > 0;
  };
  const callOf = (Class: Class): Place | undefined =>
    made
      .find((one) => one.Class === Class)
      ?.site.frames()
      .findLast((frame) => frame.file === file);
  const mayBeSample = (): boolean => mayCallRunClass(file) || usesOf(file).constructsResults === true;

  for (const [key, value] of Object.entries(exports)) {
    if (isMisnamed(loaded, key, value, run)) {
      const message = `${key} is not a test class, so nothing runs for it. If it is a factory, call it and export the result.`;
      findings.push({ failure: failureAt(message, { file }), isSure: false });
    }
    if (key.startsWith('test_') && typeof value === 'function' && run.otherFilesWith(key, file).length === 0) {
      const message = `${key} is not in a class, so it does not run. Make it a method of a ${PREFIX}* class.`;
      findings.push({ failure: failureAt(message, { file }), isSure: false });
    }
    for (const Class of [...classesIn(value), ...classesInStatics(value)]) {
      if (!isIdle(Class) || isForOthers(loaded, key, value, Class, run)) continue;
      if (typeof value === 'function' && value !== Class && usesOf(file).runByHand.includes(key)) continue;
      const isSure = !mayBeSample() && !run.otherFilesWith(key, file).some(mayCallRunClass);
      const failure = failureAt(exportProblem(key, value, Class), callOf(Class) ?? placeOf(Class) ?? { file });
      if (isSure || NEARLY_PREFIX.test(key)) findings.push({ failure, isSure });
    }
  }
  for (const { Class } of made.toReversed()) {
    if (!isIdle(Class) || isNamed(file, Class, callOf(Class), run) || mayBeSample()) continue;
    const message = `This call makes a test class, but nothing exports it, so it does not run. Write: ${EXAMPLE}`;
    findings.push({ failure: failureAt(message, callOf(Class) ?? { file }), isSure: true });
  }
  return findings;
}
