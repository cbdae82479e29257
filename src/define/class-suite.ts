import { failureFromError } from '../assert/failure.js';
import { EMPTY_SUITE, type EachHooks, type Suite, type Test } from '../model/suite.js';
import { eachHooksOf, suiteHooksOf } from './class-hooks.js';
import { placeOf, problemsOf } from './class-problems.js';
import { construct } from './construct.js';
import { classMarks, type Class, type Marks } from './declarations.js';
import { gateFor } from './gates/gates.js';
import { instancesOf, type Instance } from './instances.js';
import { layersOf, staticOf } from './layers.js';
import { callMethod } from './modifiers.js';
import { originOf } from './origins.js';
import { editTags } from './tags.js';
import { NO_MARKS, testMethodsOf, type TestMethod } from './test-methods.js';
import { isRole } from './roles/test-role.js';

/** The marks of something within those of what holds it: tags and requirements add up, and the rest is replaced. */
function within(outer: Marks, inner: Marks): Marks {
  const tags = [...editTags(outer.tags ?? [], inner.tags ?? [])];
  // Two spreads in one literal are several times slower.
  return Object.assign({}, outer, inner, { tags, requires: (outer.requires ?? []).concat(inner.requires ?? []) });
}

/** A role's own marks hold for the tests that it brings; those of a role with no tests hold for the whole class. */
function isForWholeClass(layer: Class): boolean {
  return !isRole(layer) || testMethodsOf(layer).size === 0;
}

function lineIn(file: string, layer: Class, member?: string): number | undefined {
  const origin = originOf(layer);
  if (origin?.file !== file) return undefined;
  return (member === undefined ? origin.outline : origin.outline.members.findLast(({ name }) => name === member))?.line;
}

interface Setting {
  Class: Class;
  file: string;
  hooks: EachHooks;
  marks: Marks;
  roles: readonly Class[];
}

function testFrom(
  { name, layer, firstLayer, marks: own }: TestMethod,
  { Class, file, hooks, marks: outer, roles }: Setting,
): Test {
  let around = outer;
  for (const role of roles) if (layersOf(role).includes(firstLayer)) around = within(around, classMarks(role));
  const marks = own === NO_MARKS ? around : within(around, own);
  return {
    kind: 'test',
    name,
    line: lineIn(file, layer, name),
    locate: () => placeOf(layer, name),
    origin: layer === Class ? undefined : layer.name,
    tags: marks.tags ?? [],
    top: marks.top,
    skip: marks.skip,
    todo: marks.todo,
    timeout: marks.timeout,
    retries: marks.retries,
    gate: marks.requires?.length ? gateFor(marks.requires, file) : undefined,
    hooks,
    body: (subject) => callMethod(subject, name),
  };
}

function instanceSuite(Class: Class, plain: Suite, { name, args, place, problem }: Instance): Suite {
  return {
    ...plain,
    kind: 'instance',
    name,
    gate: undefined,
    problems: args ? [] : [failureFromError(problem, place ?? plain.locate())],
    dataFile: place?.file,
    locate: () => place ?? plain.locate(),
    construct: () => construct(Class, args, place),
  };
}

/** The suite of a test class. `file` is its test file; given `args`, it runs once with those and not its `instances`. */
export function classSuite(Class: Class, name: string, file: string, args?: object): Suite {
  const methods = testMethodsOf(Class);
  const problems = problemsOf(Class, methods, file);
  const layers = layersOf(Class);
  const { skip, requires = [], ...marks } = layers.filter(isForWholeClass).map(classMarks).reduce(within, {});
  const setting = {
    Class,
    file,
    marks,
    hooks: eachHooksOf(Class),
    roles: layers.filter((layer) => !isForWholeClass(layer)),
  };
  const common = {
    kind: 'class',
    name,
    line: lineIn(file, Class),
    locate: () => placeOf(Class),
    problems,
    skip: skip ?? (methods.size === 0 ? 'no test methods' : undefined),
    gate: requires.length > 0 ? gateFor(requires, file) : undefined,
    timeout: marks.timeout,
    children: [...methods.values()].map((method) => testFrom(method, setting)),
  } as const;
  const plain: Suite = {
    ...common,
    ...suiteHooksOf(Class),
    concurrency: Number(staticOf(Class, 'concurrency') ?? 1),
    construct: () => construct(Class, args),
  };
  if (args || !layers.some((layer) => 'instances' in layer)) return plain;
  const instances = async (): Promise<Suite[]> =>
    (await instancesOf(Class)).map((one) => instanceSuite(Class, plain, one));
  return { ...EMPTY_SUITE, ...common, instances };
}
