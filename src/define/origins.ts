import { isCompiled } from '../load/files.js';
import { loadedExports } from '../load/loader.js';
import { outlineOf } from '../load/outline.js';
import { locateFunction } from '../load/stack.js';
import type { ClassOutline } from '../model/outline.js';
import type { Class } from './declarations.js';

/** Where a class is written, and what its source says. */
export interface Origin {
  file: string;
  outline: ClassOutline;
}

const origins = new WeakMap<Class, Origin | undefined>();

function exportsValue(exports: unknown, wanted: Class): boolean {
  try {
    return exports === wanted || Object.values(exports as object).includes(wanted);
  } catch {
    // A module that failed to load has bindings that were never initialised.
    return false;
  }
}

function declaredIn(file: string, { name }: Class): Origin | undefined {
  const named = outlineOf(file).classes.filter((outline) => outline.name === name);
  const outline = named.find(({ topLevel }) => topLevel) ?? named[0];
  return outline && { file, outline };
}

function findExported(Class: Class): Origin | undefined {
  for (const [file, exports] of loadedExports()) {
    const origin = exportsValue(exports, Class) ? declaredIn(file, Class) : undefined;
    if (origin) return origin;
  }
  return undefined;
}

/** The source of a class that is in `likelyFile`, or that a project file exports. A package's classes have none. */
export function originOf(Class: Class, likelyFile?: string): Origin | undefined {
  if (!origins.has(Class)) {
    const near = likelyFile === undefined ? undefined : declaredIn(likelyFile, Class);
    origins.set(Class, near ?? findExported(Class));
  }
  return origins.get(Class);
}

/** The same for a class that nothing exports, which V8 is asked for. That is slow the first time. */
export function locatedOriginOf(Class: Class): Origin | undefined {
  const file = origins.has(Class) ? undefined : locateFunction(Class)?.file;
  return originOf(Class, file !== undefined && isCompiled(file) ? file : undefined);
}

/** Whether this very class or role has the member. Only the source shows a field that is not given a value. */
export function declares(layer: Class, name: string): boolean {
  if (Object.hasOwn(layer.prototype, name)) return true;
  const { members = [], declaredMembers = [] } = originOf(layer)?.outline ?? {};
  return members.some((member) => member.name === name && !member.static) || declaredMembers.includes(name);
}
