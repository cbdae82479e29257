import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Frame, Place } from '../model/result.js';
import { ownValue } from '../model/values.js';
import { isOurs, isProjectFile } from './files.js';
import { ask, scriptsIn, withInspector } from './inspect.js';
import { evaluated, sourcePosition } from './positions.js';
import { projectRoot } from './root.js';

const FRAME = /^\s+at (?:async )?(?:(.*?) \()?((?:file:\/\/|\/|[A-Za-z]:\\|\\\\).*):(\d+):(\d+)\)?$/;

function fileOf(where: string): string {
  try {
    return where.startsWith('file:') ? fileURLToPath(where) : where;
  } catch {
    return where;
  }
}

/** The frames of an `error.stack` that are in the user's own files, innermost first. */
export function userFrames(stack: string): Frame[] {
  return stack.split('\n').flatMap((text) => {
    const [, name, where, line, column] = FRAME.exec(text) ?? [];
    const file = where && fileOf(where);
    return file && isProjectFile(file)
      ? [{ file, line: Number(line), column: Number(column), ...(name && { name }) }]
      : [];
  });
}

interface Location {
  scriptId: string;
  lineNumber: number;
  columnNumber: number;
}

const TARGET = Symbol.for('testsfor.located');
/** The URL of each script, by V8's id. */
const scripts = new Map<string, string>();

/** Where V8 says that a function is, in the code that it was given. */
function compiledPlace(fn: Function): Required<Place> | undefined {
  Reflect.defineProperty(globalThis, TARGET, { value: fn, configurable: true });
  const place = withInspector((session) => {
    const expression = `globalThis[Symbol.for('${TARGET.description}')]`;
    const objectId = ask<{ result: { objectId: string } }>(session, 'Runtime.evaluate', { expression })?.result
      .objectId;
    type Properties = { internalProperties?: { name: string; value?: { value?: Location } }[] };
    const { internalProperties } =
      ask<Properties>(session, 'Runtime.getProperties', { objectId, ownProperties: true }) ?? {};
    const location = internalProperties?.find(({ name }) => name === '[[FunctionLocation]]')?.value?.value;
    if (!location) return undefined;
    if (!scripts.has(location.scriptId)) scriptsIn(session).forEach((url, id) => scripts.set(id, url));
    const file = fileOf(scripts.get(location.scriptId) ?? '');
    return file ? { file, line: location.lineNumber + 1, column: location.columnNumber + 1 } : undefined;
  });
  Reflect.deleteProperty(globalThis, TARGET);
  return place;
}

/** Where a function or class is written, with an absolute `file`. It may be slow. */
export function locateFunction(fn: Function): Place | undefined {
  const compiled = compiledPlace(fn);
  if (!compiled) return undefined;
  const { file } = compiled;
  const [line, column] = sourcePosition(file, compiled.line, compiled.column);
  if (!Function.prototype.toString.call(fn).startsWith('class')) return { file, line, column };
  // V8 places a class at its constructor, which may be one that the compiler added.
  const name = ownValue(fn, 'name');
  const named = evaluated.get(file)?.facts.outline?.classes.filter((each) => each.name === name) ?? [];
  const outline = named.findLast((each) => each.line <= line) ?? named[0];
  return outline ? { file, line: outline.line } : { file, line, column };
}

/** Records the caller of `below`. It is cheap, since the stack is parsed only when the result is called. */
export function captureCaller(below: Function): () => Place | undefined {
  const holder = { stack: '' };
  Error.captureStackTrace(holder, below);
  return () => userFrames(holder.stack)[0];
}

/** The files of the calls that led to `below`, innermost first. */
function filesAbove(below: Function, most: number): string[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  Object.assign(Error, { prepareStackTrace: (_: Error, sites: unknown) => sites, stackTraceLimit: most });
  Error.captureStackTrace(holder, below);
  const files = holder.stack!.map((site) => fileOf(site.getFileName() ?? ''));
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  return files;
}

/** The file that called `below`, which may be in a package. If there is none, a path in the project's root. */
export function callerFile(below: Function): string {
  const isCaller = (file: string): boolean => path.isAbsolute(file) && !isOurs(file);
  return filesAbove(below, 10).find(isCaller) ?? path.join(projectRoot(), 'index.js');
}

/** The innermost of the user's own files on the stack. Each frame costs time, so a short look comes first. */
export function projectCaller(): string | undefined {
  return filesAbove(projectCaller, 8).find(isProjectFile) ?? filesAbove(projectCaller, 40).find(isProjectFile);
}
