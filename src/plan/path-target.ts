import fs from 'node:fs';
import path from 'node:path';
import type { CaseTest } from '../define/case-tests.js';
import { isFolder } from '../load/files.js';
import { outlineOf } from '../load/outline.js';
import { projectRoot } from '../load/root.js';
import { addToGroup } from '../model/groups.js';
import type { Lines } from '../model/outline.js';
import type { Place } from '../model/result.js';
import { testsIn, type Suite, type Test } from '../model/suite.js';
import { SOURCE_FILE } from '../model/test-files.js';
import { realPath } from './discover.js';

type Node = Suite | Test;

/** A target, read as a folder, a file, or a line of one. */
export interface PathTarget {
  /** Absolute and real. */
  path: string;
  isFolder: boolean;
  line: number | undefined;
}

/** Reads a target as a path from `cwd`, or else from the project's root, if there is such a path. */
export function pathTarget(given: string, cwd: string): PathTarget | undefined {
  const [, name = given, line] = /^(.*?):(\d+)(?::\d+)?$/.exec(given) ?? [];
  const found = [cwd, projectRoot()].map((folder) => path.resolve(folder, name)).find((file) => fs.existsSync(file));
  if (found === undefined || given === '') return undefined;
  return { path: realPath(found), isFolder: isFolder(found), line: line === undefined ? undefined : Number(line) };
}

export function contains(target: PathTarget, file: string): boolean {
  return target.isFolder ? file.startsWith(path.join(target.path, path.sep)) : file === target.path;
}

function everyNode(node: Node): Node[] {
  return node.kind === 'test' ? [node] : [node, ...node.children.flatMap(everyNode)];
}

function rangesAround(file: string, line: number): Lines[] {
  const { classes, blocks } = outlineOf(file);
  return [...classes.flatMap((outline) => [...outline.members, outline]), ...blocks]
    .filter((range) => range.line <= line && line <= range.endLine)
    .sort((a, b) => a.endLine - a.line - (b.endLine - b.line));
}

/** The suites and tests that are written in a source file: all, or those of the innermost declaration around its line. */
export function writtenAt({ path: file, line }: PathTarget, suites: readonly Suite[]): Node[] {
  if (!SOURCE_FILE.test(file)) return [];
  const written = suites.flatMap(everyNode).flatMap((node) => {
    const place = node.locate();
    return place?.file === file ? { node, line: place.line ?? 0 } : [];
  });
  for (const range of line === undefined ? [{ line: 0, endLine: Infinity }] : rangesAround(file, line)) {
    const inside = written.filter((one) => range.line <= one.line && one.line <= range.endLine);
    if (inside.length > 0) return inside.map(({ node }) => node);
  }
  return [];
}

/** The nodes that come from a data file or folder: all, or the one that its line is part of. */
function fromData<T>(target: PathTarget, nodes: readonly T[], sourceOf: (node: T) => Place | undefined): T[] {
  const real = new Map<string, string>();
  const fromTarget = nodes.filter((node) => {
    const file = sourceOf(node)?.file;
    if (file !== undefined && !real.has(file)) real.set(file, realPath(file));
    return file !== undefined && contains(target, real.get(file)!);
  });
  if (target.line === undefined) return fromTarget;
  return fromTarget.filter((node) => (sourceOf(node)!.line ?? 0) <= target.line!).slice(-1);
}

export function instancesFrom(target: PathTarget, instances: readonly Suite[]): Suite[] {
  return fromData(target, instances, (instance) => (instance.dataFile === undefined ? undefined : instance.locate()));
}

/** The cases of `@Each` that a data file or folder gives to each method of a suite. */
export function casesFrom(target: PathTarget, suite: Suite): Test[] {
  const byMethod = new Map<string, CaseTest[]>();
  for (const test of testsIn(suite)) if (test.method !== undefined) addToGroup(byMethod, test.method, test);
  return [...byMethod.values()].flatMap((cases) => fromData(target, cases, ({ source }) => source));
}
