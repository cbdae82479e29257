import { readText } from '../load/files.js';
import { withImports } from '../load/modules/graph.js';
import { usesOf } from '../load/outline.js';
import { safely } from '../model/errors.js';
import type { Failure } from '../model/result.js';

/** What the rest of the run knows, for deciding whether a file's tests are lost. */
export interface RunFacts {
  /** Of every class and role that runs, or is part of a class that runs. A decorator's proxy shares its prototype. */
  prototypesInUse: ReadonlySet<unknown>;
  /** The names of the classes that run. */
  runningNames: ReadonlySet<string>;
  /** Whether every test file was loaded, so that `prototypesInUse` is the whole truth. */
  isComplete: boolean;
  /** Whether every test file was loaded, even if each has its own copies of the classes. */
  hasLoadedAll: boolean;
  /** The other test files whose text has a name in it. */
  otherFilesWith(name: string, file: string): string[];
}

/** Tests that do not run. If that may be meant, it is only a warning. */
export interface Finding {
  failure: Failure;
  isSure: boolean;
}

/** Whether a file, or a helper that it imports, could run a class that is not exported. */
export function mayCallRunClass(file: string): boolean {
  return [...withImports([file])].some((each) =>
    safely(() => readText(each).includes('runClass') && usesOf(each).names.includes('runClass')),
  );
}
