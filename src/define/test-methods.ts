import { memberMarks, type Class, type Marks, type Method } from './declarations.js';
import { layersOf, ownMethod, ownNames } from './layers.js';
import { overrideTags } from './tags.js';
import { TestBase } from './test-base.js';

/** A test of a class, after its overrides. */
export interface TestMethod {
  name: string;
  method: Method;
  /** The class or role that has the last override. */
  layer: Class;
  /** The class or role that first declared it. */
  firstLayer: Class;
  marks: Marks;
}

export const NO_MARKS: Marks = {};

/** Whether the harness owns a member of this name. */
export function isReserved(name: string): boolean {
  return Object.hasOwn(TestBase.prototype, name);
}

// An override is new code, so a parent's reason to skip or to expect failure does not apply to it.
function overriding(parent: Marks, own: Marks): Marks {
  const { skip: _skip, todo: _todo, ...inherited } = parent;
  const requires = [...(parent.requires ?? []), ...(own.requires ?? [])];
  return { ...inherited, ...own, requires, tags: overrideTags(parent.tags ?? [], own.tags) };
}

/** A class's tests as declared: a parent's first, and an override in its parent's place. It never calls a getter. */
export function testMethodsOf(Class: Class): Map<string, TestMethod> {
  const tests = new Map<string, TestMethod>();
  for (const layer of layersOf(Class)) {
    const declared = memberMarks(layer);
    for (const name of ownNames(layer)) {
      const marks = declared.get(name) ?? NO_MARKS;
      const parent = tests.get(name);
      if (!(parent || marks.test || name.startsWith('test_')) || isReserved(name)) continue;
      const method = ownMethod(layer, name);
      if (!method) continue;
      const firstLayer = parent?.firstLayer ?? layer;
      tests.set(name, { name, method, layer, firstLayer, marks: parent ? overriding(parent.marks, marks) : marks });
    }
  }
  return tests;
}
