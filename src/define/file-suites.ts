import type { CallSite } from '../assert/site.js';
import { outlineOf } from '../load/outline.js';
import { currentContext } from '../load/context.js';
import type { Suite } from '../model/suite.js';
import { PREFIX } from '../model/test-files.js';
import { topBlocksOf } from './blocks/model.js';
import { blockSuite } from './blocks/suite.js';
import { classSuite } from './class-suite.js';
import type { Class } from './declarations.js';
import { mocksOfFile } from './file-mocks.js';
import { originOf } from './origins.js';
import { isTestClass } from './test-class.js';

/** A test file that has loaded. */
export interface LoadedFile {
  /** Absolute. */
  file: string;
  exports: Record<string, unknown>;
  /** The test classes that its top-level code made by calling functions. */
  made?: { Class: Class; site: CallSite }[];
}

/** A class may have a static member called `name`. */
function hasTestName({ name }: Class): boolean {
  return typeof name === 'string' && name.startsWith(PREFIX);
}

/** The name in the source of a default export that a decorator has replaced, or that has a `name` of its own. */
function defaultName(file: string, all: readonly [string, Class][]): string {
  const isTaken = (wanted: string): boolean => all.some(([key, { name }]) => key === wanted || name === wanted);
  const left = outlineOf(file).classes.find(
    ({ name, exported }) => exported && name.startsWith(PREFIX) && !isTaken(name),
  );
  return left?.name ?? 'default';
}

/** Each function that a file exports, with a name that it is exported under. */
export function exportedClasses({ file, exports }: LoadedFile): [exportedAs: string, Class][] {
  const classes: [string, Class][] = [];
  const addFrom = (holder: Record<string, unknown>): void => {
    for (const key of Object.keys(holder))
      if (typeof holder[key] === 'function') classes.push([key, holder[key] as Class]);
  };
  addFrom(exports);
  // CommonJS files may export one class, and Node gives their exports as `default`.
  if (typeof exports.default === 'object' && exports.default) addFrom(exports.default as Record<string, unknown>);
  if (typeof exports === 'function') classes.push(['default', exports]);
  return classes.map((entry) =>
    entry[0] === 'default' && !hasTestName(entry[1]) ? [defaultName(file, classes), entry[1]] : entry,
  );
}

/** The classes that run from a file, with their names. One that another test file declares runs from there. */
export function runningClasses(loaded: LoadedFile, isTestFile: (file: string) => boolean): Map<Class, string> {
  const running = new Map<Class, string>();
  for (const [exportedAs, Class] of exportedClasses(loaded)) {
    if (!isTestClass(Class)) continue;
    const origin = originOf(Class, loaded.file);
    const hasOwnName = hasTestName(Class);
    // A factory may make several classes of one name, so those are named by their exports.
    const isFromFactory = !origin?.outline.topLevel;
    const name = exportedAs.startsWith(PREFIX) && (isFromFactory || !hasOwnName) ? exportedAs : String(Class.name);
    const runsElsewhere = hasOwnName && !isFromFactory && origin.file !== loaded.file && isTestFile(origin.file);
    const outline = origin?.outline ?? outlineOf(loaded.file).classes.find((one) => one.name === exportedAs);
    if (name.startsWith(PREFIX) && !outline?.abstract && !runsElsewhere) running.set(Class, name);
  }
  return running;
}

/** The suites of a file's classes and top-level blocks. */
export function suitesOf(file: string, classes: ReadonlyMap<Class, string>): Suite[] {
  const suites = [
    ...[...classes].map(([Class, name]) => classSuite(Class, name, file)),
    ...topBlocksOf(currentContext().relative(file)).map((block) => blockSuite(block, file)),
  ];
  const mocks = mocksOfFile(file);
  return mocks.length === 0 ? suites : suites.map((suite) => ({ ...suite, mocks: [...mocks, ...(suite.mocks ?? [])] }));
}
