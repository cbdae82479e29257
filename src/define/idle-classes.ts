import { failureAt } from '../assert/failure.js';
import { outlineOf, usesOf } from '../load/outline.js';
import { safely } from '../model/errors.js';
import type { ClassOutline, Lines, MemberOutline } from '../model/outline.js';
import type { Failure } from '../model/result.js';
import { PREFIX } from '../model/test-files.js';
import type { Class } from './declarations.js';
import { exportedClasses, type LoadedFile } from './file-suites.js';
import { mayCallRunClass, type Finding, type RunFacts } from './lost-tests.js';
import { runnableName, unnamedClassesIn } from './made-classes.js';
import { TestBase } from './test-base.js';
import { isReserved, testMethodsOf } from './test-methods.js';
import { isRole } from './roles/test-role.js';

const TEST_DECORATORS = new Set(['Test', 'Tests', 'Tags', 'TopTest']);

/** Whether a file passes a class to a function or a list, as in `runClass(Sample)`, or constructs it. */
function isHandedOn(name: string, file: string): boolean {
  return safely(() => usesOf(file))?.handedOn.includes(name) ?? true;
}

function isMentioned(name: string, file: string): boolean {
  return safely(() => usesOf(file))?.names.includes(name) ?? true;
}

export function isTestMember({ name, decorators }: MemberOutline): boolean {
  return (name.startsWith('test_') && !isReserved(name)) || decorators.some((one) => TEST_DECORATORS.has(one));
}

function hasTests(outline: ClassOutline, all: readonly ClassOutline[], Class: Class | undefined): boolean {
  if (Class?.prototype instanceof TestBase) return testMethodsOf(Class).size > 0;
  const earlier = all.slice(0, all.indexOf(outline));
  return (
    outline.members.some(isTestMember) ||
    earlier.some((parent) => parent.name === outline.extends && hasTests(parent, earlier, undefined))
  );
}

type Use = 'used' | 'suspect' | 'lost';

/** A class whose name says that it runs is lost unless other code is seen to run it. */
function useOfRunnable({ name, exported }: ClassOutline, file: string, others: () => string[]): Use {
  const uses = [file, ...(exported ? others() : [])].map((each) => ({ file: each, ...usesOf(each) }));
  if (uses.some(({ runByHand }) => runByHand.includes(name))) return 'used';
  if (uses.some(({ extended }) => extended.includes(name))) return exported ? 'used' : 'suspect';
  return uses.some((each) => each.handedOn.includes(name) && mayCallRunClass(each.file)) ? 'suspect' : 'lost';
}

/** Whether a test class or role that was put in a list or passed to a function became part of nothing that runs. */
function isHandedOnInVain({ name, exported, extends: base = '' }: ClassOutline, file: string, run: RunFacts): boolean {
  if (exported || !run.hasLoadedAll || !/^Test(?:Class|Role)\b/.test(base) || mayCallRunClass(file)) return false;
  // A list may be exported to a file that another worker has loaded.
  const lists = safely(() => usesOf(file).exportedNames.filter((one) => !one.startsWith(PREFIX))) ?? [];
  if (lists.some((list) => run.otherFilesWith(list, file).length > 0)) return false;
  const isRunByHand = safely(() => usesOf(file).runByHand.includes(name)) ?? true;
  return !isRunByHand && ![...run.prototypesInUse].some((one) => (one as object).constructor.name === name);
}

function useOf(outline: ClassOutline, Class: Class | undefined, file: string, run: RunFacts): Use {
  const { name, abstract } = outline;
  const others = (): string[] => run.otherFilesWith(name, file);
  if (looksRunnable(outline, Class)) return safely(() => useOfRunnable(outline, file, others)) ?? 'suspect';
  if (safely(() => usesOf(file))?.extended.includes(name)) return 'used';
  if (isHandedOn(name, file)) return isHandedOnInVain(outline, file, run) ? 'suspect' : 'used';
  if (!Class) return 'lost';
  if (!run.isComplete && (abstract || isRole(Class))) return 'used';
  return others().some((other) => (run.isComplete ? isHandedOn : isMentioned)(name, other)) ? 'used' : 'lost';
}

function looksRunnable({ name, abstract }: ClassOutline, Class: Class | undefined): boolean {
  return name.startsWith(PREFIX) && !abstract && !isRole(Class);
}

function adviceOn({ name, abstract, members, extends: base }: ClassOutline, Class: Class | undefined): string {
  if (isRole(Class) && name.startsWith(PREFIX) && !abstract && base && !base.startsWith('TestRole'))
    return `${name} extends a role, so it is a role too and does not run. Write: extends TestClass.with(${base}).`;
  if (isRole(Class) || base?.startsWith('TestRole'))
    return `The role ${name} has tests, but no class uses it. Run it with TestClass.with(${name}).`;
  if (abstract)
    return `${name} has tests, but it is abstract and no class extends it. Extend it, or remove 'abstract'.`;
  if (name === 'default')
    return `The default export has tests, but no name, so it does not run. Name it ${PREFIX}Something.`;
  if (!name.startsWith(PREFIX)) {
    return `${name} has tests, but it does not run and no class extends it. Name it ${runnableName(name)}${Class ? '' : ' and export it'}.`;
  }
  if (!Class)
    return `${name} is not exported, so it does not run. Write: export ${members.length > 0 || base ? 'class' : 'const'} ${name}.`;
  return `${name} does not extend TestClass, so it does not run. Write: class ${name} extends TestClass.`;
}

/** The tests that nothing can reach: those of a class that a function keeps to itself, and #private ones. */
function unreachableIn(file: string): Failure[] {
  const { classes } = outlineOf(file);
  const found: Failure[] = [];
  const say = ({ line }: Lines, message: string): void => void found.push(failureAt(message, { file, line }));
  for (const outline of classes) {
    const { name, local, members } = outline;
    if (local && (name.startsWith(PREFIX) || hasTests(outline, classes, undefined)) && !isMentioned(name, file))
      say(
        outline,
        `${name} is declared inside a function, so it does not run. Export it from the top of the file, and use static instances to run it more than once.`,
      );
    for (const member of members) {
      if (member.name.startsWith('#test_') && !isMentioned(member.name, file))
        say(member, `${name}.${member.name} is private, so it never runs. Remove the #.`);
    }
  }
  return found;
}

/** What in a test file has tests that would silently not run. */
export function idleClassesIn(loaded: LoadedFile, run: RunFacts): Finding[] {
  const { file } = loaded;
  const { classes } = outlineOf(file);
  const exported = exportedClasses(loaded);
  const idle = classes.flatMap((outline) => {
    const Class = exported.find(([exportedAs, { name }]) => name === outline.name || exportedAs === outline.name)?.[1];
    if (!outline.topLevel || (Class && run.prototypesInUse.has(Class.prototype))) return [];
    if (!(looksRunnable(outline, Class) || hasTests(outline, classes, Class))) return [];
    const use = useOf(outline, Class, file, run);
    if (use === 'used') return [];
    const advice = adviceOn(outline, Class) + (use === 'lost' ? '' : ' If it is only a base or a sample, rename it.');
    return { failure: failureAt(advice, { file, line: outline.line }), isSure: use === 'lost' };
  });
  return [
    ...idle,
    ...unreachableIn(file).map((failure) => ({ failure, isSure: true })),
    ...unnamedClassesIn(loaded, run),
  ];
}
