import { currentContext } from '../load/context.js';
import { isCompiled } from '../load/files.js';
import { outlineOf } from '../load/outline.js';
import { locateFunction } from '../load/stack.js';
import { infoOf, type Class, type ClassOrigin } from './declarations.js';

function exportsValue(exports: unknown, wanted: Class): boolean {
  try {
    return exports === wanted || Object.values(exports as object).includes(wanted);
  } catch {
    // A module that failed to load has bindings that were never initialised.
    return false;
  }
}

function declaredIn(file: string, { name }: Class): ClassOrigin | undefined {
  const named = outlineOf(file).classes.filter((outline) => outline.name === name);
  const outline = named.find(({ topLevel }) => topLevel) ?? named[0];
  return outline && { file, outline };
}

function findExported(Class: Class): ClassOrigin | null {
  for (const [file, exports] of currentContext().loader.loadedExports()) {
    const origin = exportsValue(exports, Class) ? declaredIn(file, Class) : undefined;
    if (origin) return origin;
  }
  return null;
}

/** The source of a class that is in `likelyFile`, or that a project file exports. A package's classes have none. */
export function originOf(Class: Class, likelyFile?: string): ClassOrigin | undefined {
  const info = infoOf(Class);
  if (info.origin === undefined) info.origin = (likelyFile && declaredIn(likelyFile, Class)) || findExported(Class);
  return info.origin ?? undefined;
}

/** Like `originOf`, but it asks V8, so it also finds a class that nothing exports. The first call is slow. */
export function locatedOriginOf(Class: Class): ClassOrigin | undefined {
  const file = infoOf(Class).origin === undefined ? locateFunction(Class)?.file : undefined;
  return originOf(Class, file !== undefined && isCompiled(file) ? file : undefined);
}

/** Whether the layer itself declares the member. A field with no value shows only in the source. */
export function declares(layer: Class, name: string): boolean {
  if (Object.hasOwn(layer.prototype, name)) return true;
  const { members = [], declaredMembers = [] } = originOf(layer)?.outline ?? {};
  return members.some((member) => member.name === name && !member.static) || declaredMembers.includes(name);
}
