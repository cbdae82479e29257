import { relativeToRoot } from '../load/root.js';
import type { Suite } from '../model/suite.js';
import { PREFIX } from '../model/test-files.js';
import { topBlocksOf } from './block-model.js';
import { blockSuite } from './block-suite.js';
import { classSuite } from './class-suite.js';
import type { Class } from './declarations.js';
import { originOf } from './origins.js';
import { isTestClass } from './test-class.js';

/** A test file that has loaded. */
export interface LoadedFile {
  /** Absolute. */
  file: string;
  exports: Record<string, unknown>;
}

/** Each function that a file exports, with a name that it is exported under. */
export function exportedClasses({ exports }: LoadedFile): [exportedAs: string, Class][] {
  // CommonJS files may export one class, and Node gives their exports as `default`.
  const inDefault = typeof exports.default === 'object' && exports.default ? Object.entries(exports.default) : [];
  const all = [...Object.entries(exports), ...inDefault, ['default', exports]];
  return all.filter((entry): entry is [string, Class] => typeof entry[1] === 'function');
}

/** The classes that run from a file, with their names. One that another test file declares runs from there. */
export function runningClasses(loaded: LoadedFile, isTestFile: (file: string) => boolean): Map<Class, string> {
  const running = new Map<Class, string>();
  for (const [exportedAs, Class] of exportedClasses(loaded)) {
    if (!isTestClass(Class)) continue;
    const origin = originOf(Class, loaded.file);
    const hasOwnName = Class.name.startsWith(PREFIX);
    // A function may make several classes of one name, which their exports tell apart.
    const isMade = !origin?.outline.topLevel;
    const name = exportedAs.startsWith(PREFIX) && (isMade || !hasOwnName) ? exportedAs : Class.name;
    const runsElsewhere = hasOwnName && !isMade && origin.file !== loaded.file && isTestFile(origin.file);
    if (name.startsWith(PREFIX) && !origin?.outline.abstract && !runsElsewhere) running.set(Class, name);
  }
  return running;
}

/** The suites of a file's classes and top-level blocks. */
export function suitesOf(file: string, classes: ReadonlyMap<Class, string>): Suite[] {
  return [
    ...[...classes].map(([Class, name]) => classSuite(Class, name, file)),
    ...topBlocksOf(relativeToRoot(file)).map((block) => blockSuite(block, file)),
  ];
}
