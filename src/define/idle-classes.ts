import { failureAt } from '../assert/failure.js';
import { tokensOf } from '../compare/tokens.js';
import { outlineOf } from '../load/outline.js';
import type { ClassOutline, Lines } from '../model/outline.js';
import type { Failure } from '../model/result.js';
import { PREFIX } from '../model/test-files.js';
import { escapeRegExp } from '../model/text.js';
import type { Class } from './declarations.js';
import { exportedClasses, type LoadedFile } from './file-suites.js';
import { TestBase } from './test-base.js';
import { isTestClass } from './test-class.js';
import { isReserved, testMethodsOf } from './test-methods.js';
import { isRole } from './roles/test-role.js';

/** What the rest of the run knows. */
export interface Surroundings {
  /** Every class and role that runs, or is part of a class that runs. */
  inUse: ReadonlySet<Class>;
  /** Whether every test file was loaded, so that `inUse` is the whole truth. */
  isComplete: boolean;
  textOf(file: string): string;
  /** The text of every other test file. */
  otherTexts(file: string): Iterable<string>;
}

const TEST_DECORATORS = new Set(['Test', 'Tests', 'Tags', 'TopTest']);

function wordFor(name: string): string {
  return `(?<![\\w$.])${escapeRegExp(name)}(?![\\w$])`;
}

/** A text without its comments and plain strings, which use nothing. */
function codeIn(text: string): string {
  return Array.from(tokensOf(text), (token) => (/^['"]./s.test(token) ? '_' : token)).join('');
}

/** Whether a class is handed to a function or a list, as in `runClass(Sample)`, or constructed by hand. */
function isHandedOn(name: string, text: string): boolean {
  const word = wordFor(name);
  const use = new RegExp(`\\bnew\\s+${word}|[(\\[,]\\s*${word}\\s*(?:[,)\\]]|\\.(?:with|prototype)\\b)`);
  return use.test(text) && use.test(codeIn(text).replace(/\bimport\b[^;(]*?\bfrom\b/g, ''));
}

/** Whether a name stands nowhere but in its own declaration. */
function isNeverUsed(name: string, text: string): boolean {
  return text.split(new RegExp(name.startsWith('#') ? `${escapeRegExp(name)}(?![\\w$])` : wordFor(name))).length === 2;
}

function hasTests(outline: ClassOutline, all: readonly ClassOutline[], Class: Class | undefined): boolean {
  if (Class?.prototype instanceof TestBase) return testMethodsOf(Class).size > 0;
  const isTest = ({ name, decorators }: ClassOutline['members'][number]): boolean =>
    (name.startsWith('test_') && !isReserved(name)) || decorators.some((decorator) => TEST_DECORATORS.has(decorator));
  const earlier = all.slice(0, all.indexOf(outline));
  return (
    outline.members.some(isTest) ||
    earlier.some((parent) => parent.name === outline.extends && hasTests(parent, earlier, undefined))
  );
}

function isUsed(outline: ClassOutline, Class: Class | undefined, file: string, around: Surroundings): boolean {
  if (Class && around.inUse.has(Class)) return true;
  const word = new RegExp(wordFor(outline.name));
  if (outlineOf(file).classes.some((other) => other !== outline && word.test(other.extends ?? ''))) return true;
  if (isHandedOn(outline.name, around.textOf(file))) return true;
  if (!Class) return false;
  if (!around.isComplete && (outline.abstract || isRole(Class))) return true;
  for (const text of around.otherTexts(file)) {
    if (around.isComplete ? isHandedOn(outline.name, text) : word.test(text)) return true;
  }
  return false;
}

function adviceOn({ name, abstract, members, extends: base }: ClassOutline, Class: Class | undefined): string {
  if (isRole(Class)) return `The role ${name} has tests, but no class uses it. Run it with TestClass.with(${name}).`;
  if (abstract)
    return `${name} has tests, but it is abstract and no class extends it. Extend it, or remove 'abstract'.`;
  if (name === 'default')
    return `The default export has tests, but no name, so it does not run. Name it ${PREFIX}Something.`;
  if (!name.startsWith(PREFIX)) {
    const better = PREFIX + name.replace(/^tests?_?for_?|^tests?(?=[A-Z_])|tests?$/gi, '');
    return `${name} has tests, but it does not run and no class extends it. Name it ${better}${Class ? '' : ' and export it'}.`;
  }
  if (!Class)
    return `${name} is not exported, so it does not run. Write: export ${members.length > 0 || base ? 'class' : 'const'} ${name}.`;
  return `${name} does not extend TestClass, so it does not run. Write: class ${name} extends TestClass.`;
}

/** The tests that nothing can reach: those of a class that a function keeps to itself, and #private ones. */
function unreachableIn(file: string, around: Surroundings): Failure[] {
  const { classes } = outlineOf(file);
  const found: Failure[] = [];
  const say = ({ line }: Lines, message: string): void => void found.push(failureAt(message, { file, line }));
  for (const outline of classes) {
    const { name, local, members } = outline;
    if (
      local &&
      (name.startsWith(PREFIX) || hasTests(outline, classes, undefined)) &&
      isNeverUsed(name, around.textOf(file))
    )
      say(
        outline,
        `${name} is declared inside a function, so it does not run. Export it from the top of the file, and use static instances to run it more than once.`,
      );
    for (const member of members) {
      if (member.name.startsWith('#test_') && isNeverUsed(member.name, around.textOf(file)))
        say(member, `${name}.${member.name} is private, so it never runs. Remove the #.`);
    }
  }
  return found;
}

/** What in a test file has tests that would silently not run. */
export function idleClassesIn(loaded: LoadedFile, around: Surroundings): Failure[] {
  const { classes } = outlineOf(loaded.file);
  const exported = exportedClasses(loaded);
  const idle = classes.flatMap((outline) => {
    const Class = exported.find(([exportedAs, { name }]) => name === outline.name || exportedAs === outline.name)?.[1];
    if (!outline.topLevel || (isTestClass(Class) && around.inUse.has(Class))) return [];
    const looksRunnable = outline.name.startsWith(PREFIX) && !outline.abstract && !isRole(Class);
    if (!(looksRunnable || hasTests(outline, classes, Class)) || isUsed(outline, Class, loaded.file, around)) return [];
    return failureAt(adviceOn(outline, Class), { file: loaded.file, line: outline.line });
  });
  return [...idle, ...unreachableIn(loaded.file, around)];
}
